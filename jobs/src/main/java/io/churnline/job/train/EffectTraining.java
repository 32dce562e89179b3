package io.churnline.job.train;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import io.churnline.job.JobContext;
import io.churnline.job.campaign.Group;
import io.churnline.job.campaign.Ledger;
import io.churnline.lake.table.LakeColumns;
import io.churnline.model.Model;
import io.churnline.model.Problem;
import io.churnline.model.data.NothingToLearnException;
import io.churnline.model.effect.Comparison;
import io.churnline.model.effect.EffectModel;
import io.churnline.model.effect.EffectTrainer;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.columns.FeatureInfo;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Learns what contact does, from a table's past experiment or from the campaign's ledger. */
final class EffectTraining {
  private static final String[] KEY = {Columns.ENTITY_ID, Columns.AS_OF_DATE};
  private static final int FEWEST_PICKS = 1_000;
  // Of the controls, this many must have left, and as many stayed.
  private static final int FEWEST_OF_AN_OUTCOME = 30;

  private final JobContext context;
  private final List<FeatureInfo> features;

  EffectTraining(JobContext context, List<FeatureInfo> features) {
    this.context = context;
    this.features = features;
  }

  /** Empty until the campaign has enough picks whose label is known. */
  Optional<EffectModel> ofCampaign(ForecastExamples examples) {
    Ledger ledger = new Ledger(context.view());
    List<LocalDate> dates =
        examples.labelledAmong(ledger.dates()).stream().filter(ledger::hasTodaysIds).toList();
    if (dates.stream().mapToLong(ledger::picks).sum() < FEWEST_PICKS) {
      return Optional.empty();
    }
    Dataset<Row> picks =
        ledger
            .read(context.spark(), dates)
            .where(col(LakeColumns.CONTROL_SHARE).gt(0))
            .select(
                col(Columns.ENTITY_ID),
                col(Columns.AS_OF_DATE),
                Group.CONTACT.rows().as(EffectTrainer.CONTACTED),
                lit(1).minus(col(LakeColumns.CONTROL_SHARE)).as(EffectTrainer.CHANCE),
                col(Model.PREDICTION).as(EffectTrainer.RISK));
    try {
      Dataset<Row> labels = examples.read(context.view().labels(), dates);
      return learn(
          PickAttrition.evenedOut(examples.rowsOf(dates).join(picks, KEY), labels.join(picks, KEY)),
          overall -> isLargeEnough(overall.control()));
    } catch (NothingToLearnException e) {
      // The campaign goes on by risk.
      context.say("train: " + e.getMessage() + ".");
      return Optional.empty();
    }
  }

  Optional<EffectModel> learn(Dataset<Row> all, Predicate<Comparison> enough)
      throws NothingToLearnException {
    context.console().progress("Learning the effect of contact");
    Dataset<Row> rows = all.where(col(Columns.LABEL).isNotNull()).persist();
    try {
      Comparison overall = EffectTrainer.compare(rows);
      return enough.test(overall)
          ? Optional.of(
              new EffectTrainer(context.pipeline(), new Problem(context.pipeline()).timeAxis())
                  .train(rows, features, overall))
          : Optional.empty();
    } finally {
      rows.unpersist();
    }
  }

  private static boolean isLargeEnough(Comparison.Arm control) {
    return Math.min(control.churned(), control.customers() - control.churned())
        >= FEWEST_OF_AN_OUTCOME;
  }
}
