package io.churnline.cli;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.sum;

import io.churnline.cli.simulate.SubscriptionBusiness;
import io.churnline.job.Stage;
import io.churnline.job.periods.ValueAtRisk;
import io.churnline.model.Evaluation;
import io.churnline.model.Model;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.time.Dates;
import io.churnline.run.Runner;
import io.churnline.support.Words;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.EnumSet;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** {@code demo --subscriptions}: churn from a simulated billing export. */
final class SubscriptionDemo {
  private static final LocalDate FOUNDED = LocalDate.of(2023, 7, 1);
  private static final LocalDate FIRST_LOGGED = LocalDate.of(2025, 1, 1);
  private static final LocalDate LAST_DAY = LocalDate.of(2025, 6, 30);
  private static final int JOINING_EACH_DAY = 7;
  private static final String PIPELINE =
      """
      # A simulated subscription business. 'churnline demo --subscriptions' writes this file and its data.
      name: subscriptions
      lake: lake
      sources:
        billing:
          kind: periods
          path: subscriptions/billing.csv
          id: customer
          key: subscription
          start: start_date
          end: ended_at
          notice: canceled_at
          amount: mrr
          fixed: [plan, channel]
        usage: {path: subscriptions/usage.csv, id: customer, time: day}
        payments: {path: subscriptions/payments.csv, id: customer, time: paid_at, activity: false}
      churn: {subscription: billing, horizon: 30, grace: 7}
      train: {every: 60}
      """;

  private SubscriptionDemo() {}

  /**
   * @param lake null for the one in the folder
   */
  static void run(Path folder, String lake, Terminal terminal) throws IOException {
    terminal.progress("Simulating a subscription business");
    int subscriptions =
        new SubscriptionBusiness(
                folder.resolve("subscriptions"), JOINING_EACH_DAY, FOUNDED, FIRST_LOGGED, 1)
            .exportOn(LAST_DAY);
    terminal.say(
        Words.format(
            "Simulated %,d subscriptions from %s to %s, with logs of usage and payments.%n",
            subscriptions, FOUNDED, LAST_DAY));
    Path file = Files.writeString(folder.resolve("subscriptions.yaml"), PIPELINE);
    Workspace.use(
        file.toString(),
        lake,
        terminal,
        workspace -> {
          // The scores of this date can be judged on the last.
          LocalDate judged = workspace.pipeline().window().newestMature(LAST_DAY);
          Runner.run(
              workspace.buildingJob(Dates.of(judged)),
              List.copyOf(EnumSet.range(Stage.INGEST, Stage.SCORE)));
          terminal.say("");
          Runner.run(workspace.buildingJob(Dates.of(LAST_DAY)), List.of(Stage.values()));
          printQuality(workspace, judged);
          new DemoResults(workspace)
              .printOutputs(file, folder.resolve("subscription-scores.csv"), LAST_DAY);
        });
  }

  private static void printQuality(Workspace workspace, LocalDate date) {
    DemoResults results = new DemoResults(workspace);
    Dataset<Row> labels = results.rows(workspace.lake().labels(), date);
    Dataset<Row> judged =
        results.rows(workspace.lake().scores(), date).join(labels, Columns.idAndDate());
    Row totals =
        judged
            .agg(
                sum(Columns.LABEL),
                sum(Model.PREDICTION),
                sum(col(Columns.LABEL).multiply(col(ValueAtRisk.VALUE))),
                sum(ValueAtRisk.VALUE_AT_RISK))
            .first();
    Evaluation model = Evaluation.of(judged, workspace.pipeline());
    workspace.say(
        Words.format(
            "%nOn later data: of the %,d subscribers scored on %s, %,.0f left or gave notice; %,.0f were expected to.%n"
                + "  ROC AUC of those scores:  %.3f%n"
                + "  Their monthly revenue:    %,.0f, of %,.0f that was put at risk",
            model.rows(),
            date,
            totals.getDouble(0),
            totals.getDouble(1),
            model.quality(),
            totals.getDouble(2),
            totals.getDouble(3)));
  }
}
