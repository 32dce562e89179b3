package io.churnline.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.churnline.cli.Shell;
import io.churnline.model.card.ModelCard;
import io.churnline.model.data.NothingToLearnException;
import io.churnline.model.data.Sample;
import io.churnline.model.metrics.ScoreCounts;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.spec.Metric;
import io.churnline.pipeline.yaml.PipelineFile;
import io.churnline.testing.PublicData;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A company so young that no model can be validated on dates later than those it learnt from. */
@Tag("slow")
class ShortHistoryTest {
  private static final String PIPELINE =
      "name: p\nsources: {s: {path: s, id: id, time: at}}\nchurn: {horizon: 60}";

  @Test
  void aLeadWithinNoiseDoesNotBuyAFreerModel() throws NothingToLearnException {
    ModelCard card = trainOn(Simulated.customers(1500, 71), PIPELINE).card();

    assertThat(card.examples().validatedOverTime()).isFalse();
    assertThat(card.chosen().name()).isEqualTo("logistic_regression");
    assertThat(card.chosen().settings()).containsEntry("scale", "log");
    assertThat(Double.parseDouble(card.chosen().settings().get("reg_param")))
        .isGreaterThanOrEqualTo(0.1);
  }

  @Test
  void treesStillWinWhereNoLineCanTellWhoLeaves() throws NothingToLearnException {
    String leaves =
        "cast(((complaints > 2) = (plan = 'basic')) and " + Simulated.ROW + " % 2 = 0 as double)";
    ModelCard card =
        trainOn(Simulated.customers(1500, 72).with(Columns.LABEL, leaves), PIPELINE).card();

    // The best that there is: all who leave are in a group of which half do.
    assertThat(card.chosen().validation().value(Metric.ROC_AUC)).isCloseTo(5 / 6.0, within(0.03));
  }

  @Test
  void aSilenceLongerThanAnySeenRaisesTheOddsInStep() throws NothingToLearnException {
    // Up to 5 silent days in the examples.
    Simulated customers = Simulated.customers(1500, 73).with(Sample.RECENCY, "complaints");
    Simulated silences = new Simulated(true, customers.rows(), customers.features().subList(4, 5));
    Model model = trainOn(silences, PIPELINE);
    Model ofCancellations = trainOn(silences, PIPELINE.replace("60}", "60, event: cancelled}"));

    assertThat(odds(model, 11) / odds(model, 5)).isCloseTo(2, within(1e-3));
    assertThat(odds(model, 23) / odds(model, 5)).isCloseTo(4, within(1e-3));
    // Someone who is silent may never get round to cancelling.
    assertThat(odds(ofCancellations, 23)).isEqualTo(odds(ofCancellations, 5));
  }

  @Test
  void aLineThatWasAskedForByNameDoesNotRunOnEither() throws NothingToLearnException {
    Simulated customers = Simulated.customers(1500, 74);
    Simulated complaints =
        new Simulated(true, customers.rows(), customers.features().subList(0, 1));
    Model model = trainOn(complaints, PIPELINE + "\ntrain: {models: [logistic_regression]}");

    double[] raw = model.ensemble().raw(new double[][] {{4}, {5}, {50}});
    assertThat(raw[1]).isGreaterThan(raw[0]).isEqualTo(raw[2]);
  }

  @Test
  void cdnowsYoungCustomersAreRankedBetterThanByRecency(@TempDir Path folder) throws IOException {
    Path purchases = PublicData.path("cdnow/purchases.csv.gz");
    Shell shell =
        new Shell(folder)
            .define(
                """
        sources: {purchases: {path: '%s', id: customer_id, time: date}}
        churn: {horizon: 181}
        cohort: {active_within: 365}
        """
                    .formatted(purchases));
    shell.expect(0, "run --date 1997-12-31");

    Set<String> buyers = buyersOf1998(purchases);
    List<Map<String, String>> list = shell.export("");
    double[] risks =
        list.stream().mapToDouble(row -> Double.parseDouble(row.get("prediction"))).toArray();
    double[] left =
        list.stream().mapToDouble(row -> buyers.contains(row.get("entity_id")) ? 0 : 1).toArray();
    assertThat(list).hasSize(23_570);
    // Recency alone has 0.796.
    assertThat(ScoreCounts.of(risks, left).rocAuc()).isGreaterThan(0.80);
  }

  private static Set<String> buyersOf1998(Path purchases) throws IOException {
    try (InputStream text = new GZIPInputStream(Files.newInputStream(purchases))) {
      return new String(text.readAllBytes(), StandardCharsets.UTF_8)
          .lines()
          .filter(line -> line.contains(",1998-"))
          .map(line -> line.substring(0, line.indexOf(',')))
          .collect(Collectors.toSet());
    }
  }

  private static double odds(Model model, int silentDays) {
    Simulated customer =
        Simulated.customers(1, 1).with(Sample.RECENCY, "double(" + silentDays + ")");
    double risk =
        Simulated.mean(customer.rankedBy(Model.fromFiles(model.toFiles())), Model.PREDICTION);
    return risk / (1 - risk);
  }

  private static Model trainOn(Simulated customers, String yaml) throws NothingToLearnException {
    return customers
        .with("as_of_date", "explode(array(as_of_date, as_of_date + 7))")
        .train(new PipelineFile("/p.yaml", yaml, Map.of()).pipeline());
  }
}
