package io.churnline.job.score;

import static org.apache.spark.sql.functions.col;

import io.churnline.job.CleanSnapshot;
import io.churnline.job.JobContext;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.model.Evaluation;
import io.churnline.pipeline.Pipeline;
import io.churnline.support.Columns;
import io.churnline.support.Console;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Tells the user what has been published. */
final class ScoreSummary {
  private ScoreSummary() {}

  static void print(JobContext context, CleanSnapshot clean, List<LocalDate> dates) {
    Pipeline pipeline = context.pipeline();
    Console console = context.console();
    LocalDate last = dates.get(dates.size() - 1);
    String slice = last.toString();
    Snapshot<Stamps.Scored> scores = context.lake().scores().snapshot();
    String scored = "score: " + (dates.size() == 1 ? "" : Words.dates(dates) + " scored; ");
    if (scores.rows(slice) == 0) {
      console.say(scored + "no one is in the cohort as of " + last + ", so its list is empty.");
      return;
    }
    Dataset<Row> rows = scores.read(context.spark(), List.of(slice));
    String flagged =
        pipeline.amount() == null
            ? ", " + Words.number(rows.where(col("flagged")).count()) + " flagged,"
            : "";
    console.say(
        scored
            + Words.counted(scores.rows(slice), pipeline.amount() == null ? "customer" : "row")
            + " scored"
            + flagged
            + " as of "
            + last
            + " by model "
            + scores.stamps().get(slice).modelId()
            + ".");

    if (pipeline.churn() != null && pipeline.churn().retrospective()) {
      console.warn(
          "The label is retrospective: these scores describe the past and do not predict.");
      return;
    }
    Snapshot<Stamps.Built> labels = context.lake().labels().snapshot();
    if (pipeline.tabular()
        && labels.rows(slice) > 0
        && labels.stamps().get(slice).from().equals(clean.labelsFrom(last))) {
      Dataset<Row> labelled =
          rows.join(
              labels.read(context.spark(), List.of(slice)),
              new String[] {Columns.ENTITY_ID, Columns.AS_OF_DATE});
      console.say("  Against the labels of the scored rows, which the model never saw:");
      console.say(Evaluation.of(labelled, pipeline).describe().indent(2).stripTrailing());
    }
  }
}
