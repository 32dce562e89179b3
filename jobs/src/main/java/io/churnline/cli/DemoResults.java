package io.churnline.cli;

import static org.apache.spark.sql.functions.col;

import io.churnline.connector.Connectors;
import io.churnline.job.campaign.CampaignHistory;
import io.churnline.job.campaign.CampaignResults;
import io.churnline.job.campaign.Group;
import io.churnline.job.campaign.UntreatedExamples;
import io.churnline.job.publish.ExportedTable;
import io.churnline.lake.table.Table;
import io.churnline.model.Evaluation;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.time.Dates;
import io.churnline.support.Console;
import io.churnline.support.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;

/** What the demo shows once its pipeline has run. */
final class DemoResults {
  private final Workspace workspace;
  private final Console console;

  DemoResults(Workspace workspace) {
    this.workspace = workspace;
    this.console = workspace.console();
  }

  /**
   * @param trueRisks what the simulation knew of each customer on that date
   */
  void printQuality(LocalDate date, Map<String, Double> trueRisks) {
    Dataset<Row> labels =
        new UntreatedExamples(workspace.view())
            .toJudgeBy(rows(workspace.lake().labels(), date), List.of(date))
            .drop(Columns.AS_OF_DATE);
    List<Row> risks = new ArrayList<>();
    trueRisks.forEach((id, risk) -> risks.add(RowFactory.create(id, risk)));
    StructType schema = new StructType().add(Columns.ENTITY_ID, "string").add("truth", "double");
    Dataset<Row> truth = workspace.spark().createDataFrame(risks, schema);
    Dataset<Row> judged =
        scores(date).join(labels, Columns.ENTITY_ID).join(truth, Columns.ENTITY_ID).persist();
    Evaluation model = Evaluation.of(judged, workspace.pipeline());
    Evaluation best =
        Evaluation.of(judged.withColumn("prediction", col("truth")), workspace.pipeline());

    console.say(
        Words.format(
            "%nThe scores of %s, against what those who were left alone went on to do:%n"
                + "  ROC AUC of those scores:               %.3f%n"
                + "  Best that the hidden truth allows:     %.3f%n"
                + "  Guessing:                              0.500",
            date, model.quality(), best.quality()));
  }

  Set<String> toContact(LocalDate date) {
    return Set.copyOf(
        rows(workspace.lake().contacts(), date)
            .where(Group.CONTACT.rows())
            .select(Columns.ENTITY_ID)
            .as(Encoders.STRING())
            .collectAsList());
  }

  /**
   * @param trueSaves what the simulation knows that the offers did
   */
  void printSaves(LocalDate today, int trueSaves) {
    CampaignResults results =
        new CampaignHistory(today, workspace.view()).results(Optional.empty()).orElseThrow();
    console.say(
        Words.format(
            "Departures put off by the offer:         %.0f (95%% interval: %s)%n"
                + "  By the hidden truth:                   %d",
            results.saved(),
            CampaignResults.range(results.savedLow(), results.savedHigh()),
            trueSaves));
  }

  void printOutputs(Path pipelineFile, Path list, LocalDate date) throws IOException {
    Connectors.sink(list, workspace.pipeline().timezone(), false).replace(scores(date));
    console.say("\nReport:            " + workspace.lake().reports().location(date));
    console.say("Ranked list:       " + list);
    console.say("Pipeline file:     " + pipelineFile);
    console.say("Tables and model:  " + workspace.lake());
    console.say("For your own data: churnline init --help");
  }

  Dataset<Row> rows(Table<?> table, LocalDate date) {
    return table.snapshot().readOn(workspace.spark(), date);
  }

  private Dataset<Row> scores(LocalDate date) {
    return ExportedTable.SCORES.rows(
        workspace.pipeline(), workspace.lake(), Dates.of(date), null, workspace::spark);
  }
}
