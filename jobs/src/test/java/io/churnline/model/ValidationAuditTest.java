package io.churnline.model;

import io.churnline.cli.simulate.World;
import io.churnline.model.data.Example;
import io.churnline.model.metrics.AmountMetrics;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.pipeline.spec.Metric;
import io.churnline.testing.Audit;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A card's figures against what the same model achieves on fresh customers or later dates. */
@Tag("audit")
@Tag("long")
class ValidationAuditTest {
  private static final long SEED = 210_000;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void churnFiguresDoNotFlatter(boolean overTime) {
    Cohorts cohorts =
        new Cohorts(
            (overTime
                    ? Cohorts.LOG + "churn: {horizon: 7}\n"
                    : Cohorts.TABLE + "churn: {label: left}\n")
                + Cohorts.TWO_DEPTHS,
            "signal",
            "noise1",
            "noise2");
    String name =
        overTime
            ? "300 customers for 10 weeks, against the next 4"
            : "a table of 1,200, against fresh customers";
    Map<Metric, Audit> figures =
        new EnumMap<>(
            Map.of(
                Metric.ROC_AUC, Audit.of("Validation AUC", name),
                Metric.PRECISION, Audit.of("Validation precision", name),
                Metric.RECALL, Audit.of("Validation recall", name),
                Metric.F1, Audit.of("Validation F1", name),
                Metric.LIFT, Audit.of("Validation lift", name)));
    Audit calibration = Audit.of("Validation calibration error, negated", name);
    Audit level = Audit.of("Mean risk", name);

    Audit.repeat(
        SEED,
        seed -> {
          World world = World.of(overTime ? 300 : 1200, seed).churn(0.1, 7);
          Model model = cohorts.train(weeks(world, overTime ? 10 : 1)).orElseThrow();
          List<Example> fresh =
              overTime ? weeks(world, 4) : weeks(World.of(1200, -seed).churn(0.1, 7), 1);
          double[] raw = Cohorts.raw(model, fresh);
          ChurnMetrics said = (ChurnMetrics) model.card().chosen().validation();
          ChurnMetrics got = (ChurnMetrics) model.outcome().measure(raw, fresh);
          figures.forEach((metric, audit) -> audit.estimate(said.value(metric), got.value(metric)));
          calibration.estimate(-said.calibrationError(), -got.calibrationError());
          level.estimate(StatUtils.mean(model.outcome().predictAll(raw)), Example.meanLabel(fresh));
        });

    figures.values().forEach(Audit::assertNotAbove);
    calibration.assertNotAbove();
    level.assertUnbiased();
  }

  private static List<Example> weeks(World world, int count) {
    List<Example> rows = new ArrayList<>();
    for (int week = 0; week < count; week++) {
      rows.addAll(
          Cohorts.leavers(
              world,
              7,
              member -> new double[] {member.signal(), member.noise(1), member.noise(2)}));
    }
    return rows;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      claims, none of them 0    | 0.9  | mae  | transform: log
      spend, a third of it 0    | 0.15 | mean | loss: tweedie
      spend, two thirds of it 0 | 0.04 | mean | loss: tweedie
      """)
  void amountsHoldOnFreshRows(String name, double orders, String goal, String grid) {
    Cohorts cohorts =
        new Cohorts(
            Cohorts.TABLE
                + "amount: {target: x, goal: "
                + goal
                + "}\n"
                + Cohorts.TWO_DEPTHS
                    .replace("train: {", "train: {folds: 3, ")
                    .replace("max_depth: [1, 2]", "max_depth: 2, " + grid),
            "value",
            "spent",
            "noise");
    Audit interval = Audit.of("The 80% interval, low to high", name);
    Audit error = Audit.of("Validation MAE, negated", name);
    Audit coverage = Audit.of("Inside the interval, in validation", name);
    Audit total = Audit.of("Predicted over true total", name);

    Audit.repeat(
        SEED + 1000,
        seed -> {
          Function<Long, List<Example>> draw =
              own ->
                  Cohorts.spend(
                      World.of(1000, own).churn(0, 7).orders(orders).run(7),
                      7,
                      member -> new double[] {member.value(), member.spent(), member.noise(1)});
          Model model = cohorts.train(draw.apply(seed)).orElseThrow();
          List<Example> fresh = draw.apply(-seed);
          AmountMetrics said = (AmountMetrics) model.card().chosen().validation();
          AmountMetrics got =
              (AmountMetrics) model.outcome().measure(Cohorts.raw(model, fresh), fresh);
          interval.heldShare(got.coverage());
          error.estimate(-said.mae(), -got.mae());
          coverage.estimate(said.coverage(), got.coverage());
          total.estimate(said.totalRatio(), got.totalRatio());
        });

    interval.assertCovers80();
    error.assertNotAbove();
    coverage.assertNotAbove();
    total.assertNotAbove();
  }
}
