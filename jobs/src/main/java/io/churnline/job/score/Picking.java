package io.churnline.job.score;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.concat_ws;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.when;

import io.churnline.job.JobContext;
import io.churnline.job.JobResult;
import io.churnline.job.campaign.CampaignHistory;
import io.churnline.job.campaign.Group;
import io.churnline.job.campaign.Ledger;
import io.churnline.job.campaign.PickValues;
import io.churnline.job.campaign.RandomAssignment;
import io.churnline.job.lists.BlockList;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.ConcurrentChangeException;
import io.churnline.lake.table.LakeColumns;
import io.churnline.model.Model;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.spec.CampaignSpec;
import io.churnline.pipeline.spec.Flag;
import io.churnline.support.Fingerprint;
import io.churnline.support.Partitions;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** Adds a date's picks to the ledger. */
final class Picking {
  private static final StructType PICKS =
      new StructType()
          .add(Columns.ENTITY_ID, DataTypes.StringType)
          .add(Columns.AS_OF_DATE, DataTypes.DateType)
          .add(LakeColumns.GROUP, DataTypes.StringType);

  private final JobContext context;
  private final Ledger ledger;
  private final CampaignSpec campaign;
  private final Integer budget;

  Picking(JobContext context, Ledger ledger) {
    Flag flag = context.pipeline().train().flag();
    this.context = context;
    this.ledger = ledger;
    this.campaign = context.pipeline().campaign();
    this.budget = flag == null ? null : flag.budget();
  }

  /**
   * Commits all of the picks or none, and returns how many.
   *
   * @throws ConcurrentChangeException if a rival has picked for any date meanwhile
   */
  JobResult commit(Dataset<Row> scores, LocalDate date, String modelId) {
    boolean byEffect = context.view().model(modelId).ranksByEffect();
    Dataset<Row> features = context.view().features().readOn(context.spark(), date);
    Change<Stamps.Picked> change = ledger.table().change("SCORE");
    change.dependsOnAllSlices();
    String draw =
        Fingerprint.of(context.pipeline().name(), context.pipeline().train().seed(), date);
    Map<String, Group> groups =
        RandomAssignment.deal(choose(scores, date, byEffect), campaign.control(), draw);
    List<Row> picks = new ArrayList<>();
    groups.forEach((id, group) -> picks.add(RowFactory.create(id, date, group.word())));
    // A pick keeps its value, as it does its label, if its customer leaves the cohort.
    Optional<Dataset<Row>> values = PickValues.of(features, context.pipeline());
    change.put(date.toString(), ledger.newStamp(modelId, values.isPresent()));
    Dataset<Row> rows =
        scores
            .join(context.spark().createDataFrame(picks, PICKS), Columns.idAndDate())
            .select(
                col(Columns.ENTITY_ID),
                col(Columns.AS_OF_DATE),
                col(LakeColumns.GROUP),
                col(Model.RANK),
                col(Model.PREDICTION),
                concat_ws("; ", Model.REASONS.stream().map(Columns::named).toArray(Column[]::new))
                    .as(LakeColumns.REASONS),
                col(LakeColumns.MODEL_ID),
                lit(campaign.control()).as(LakeColumns.CONTROL_SHARE));
    change.write(
        values
            .map(known -> rows.join(known, Columns.idAndDate()))
            .orElse(rows)
            .repartition(Partitions.forRows(context.spark(), picks.size())));
    change.commit();
    describe(groups, date, byEffect);
    return JobResult.of("picks", picks.size());
  }

  /** On the campaign's dates, only those who were picked for contact are flagged. */
  Dataset<Row> flag(Dataset<Row> scores, List<LocalDate> dates) {
    if (dates.isEmpty()) {
      return scores;
    }
    Dataset<Row> groups =
        new Ledger(context.lookingAgain().view())
            .read(scores.sparkSession(), dates)
            .select(Columns.ENTITY_ID, Columns.AS_OF_DATE, LakeColumns.GROUP);
    return scores
        .join(groups, Columns.idAndDate(), "left")
        .withColumn(
            Model.FLAGGED,
            when(
                    col(Columns.AS_OF_DATE).isInCollection(dates),
                    Group.CONTACT.rows().eqNullSafe(true))
                .otherwise(col(Model.FLAGGED)));
  }

  private List<String> choose(Dataset<Row> scores, LocalDate date, boolean byEffect) {
    Dataset<Row> free =
        new BlockList(context.view())
            .now(scores.where(col(Columns.AS_OF_DATE).equalTo(lit(date))), date)
            .join(ledger.restingOn(context.spark(), date), Columns.ENTITY_ID, "left_anti");
    Column wanted =
        budget == null ? col(Model.FLAGGED) : byEffect ? col(Model.EFFECT).gt(0) : lit(true);
    Dataset<Row> ranked =
        free.where(wanted).select(Columns.ENTITY_ID, Model.RANK).orderBy(Model.RANK);
    return (budget == null ? ranked : ranked.limit(budget))
        .collectAsList().stream().map(row -> row.getString(0)).toList();
  }

  private void describe(Map<String, Group> groups, LocalDate date, boolean byEffect) {
    int controls = Collections.frequency(groups.values(), Group.CONTROL);
    context.say(
        Words.format(
            "score: picked by %s as of %s: %,d to contact, and %,d to leave alone as controls.",
            byEffect ? "effect" : "risk", date, groups.size() - controls, controls));
    if (campaign.control() == 0) {
      context
          .console()
          .warn(
              "campaign.control is 0, so no saves can be measured, and later models will understate the risk.");
    }
    int horizon = context.pipeline().window().days();
    if (campaign.restDays(horizon) < horizon) {
      context.console().warn(CampaignHistory.SHORT_REST);
    }
  }
}
