package io.churnline.job.campaign;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.when;

import io.churnline.job.Models;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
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
public record PolicyFlags(Ledger ledger, Snapshot<Stamps.Scored> scores, Models models) {
  /**
   * @param rows the scores of these dates
   */
  public Dataset<Row> restore(Dataset<Row> rows, Collection<LocalDate> dates) {
    Map<String, List<LocalDate>> byModel =
        dates.stream()
            .filter(ledger::runsOn)
            .collect(Collectors.groupingBy(date -> scores.stamps().get(date.toString()).modelId()));
    Column flagged = col(Model.FLAGGED);
    for (Map.Entry<String, List<LocalDate>> each : byModel.entrySet()) {
      Column policy = models.load(each.getKey()).flagsByRisk();
      flagged =
          when(col(Columns.AS_OF_DATE).isInCollection(each.getValue()), policy).otherwise(flagged);
    }
    return byModel.isEmpty() ? rows : rows.withColumn(Model.FLAGGED, flagged);
  }
}
