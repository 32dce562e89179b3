package io.churnline.job.campaign;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.when;

import io.churnline.job.LakeView;
import io.churnline.lake.Stamps;
import io.churnline.model.Model;
import io.churnline.pipeline.columns.Columns;
import java.time.LocalDate;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * The flags that lists would have had without the campaign, by which their models are judged. A
 * leaver who was resting, or left after a date without picks, was not missed by the model.
 */
public final class PolicyFlags {
  private PolicyFlags() {}

  /**
   * @param rows the scores of these dates
   */
  public static Dataset<Row> restore(
      Dataset<Row> rows, Collection<LocalDate> dates, LakeView view) {
    Map<String, Stamps.Scored> lists = view.scores().stamps();
    Map<String, List<LocalDate>> byModel =
        dates.stream()
            .filter(new Ledger(view)::runsOn)
            .collect(Collectors.groupingBy(date -> lists.get(date.toString()).modelId()));
    Column flagged = col(Model.FLAGGED);
    for (Map.Entry<String, List<LocalDate>> each : byModel.entrySet()) {
      Column policy = view.model(each.getKey()).flagsByRisk();
      flagged =
          when(col(Columns.AS_OF_DATE).isInCollection(each.getValue()), policy).otherwise(flagged);
    }
    return byModel.isEmpty() ? rows : rows.withColumn(Model.FLAGGED, flagged);
  }
}
