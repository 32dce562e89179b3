package io.churnline.model;

import static org.junit.jupiter.api.Assertions.assertAll;

import io.churnline.cli.simulate.World;
import io.churnline.model.data.Example;
import io.churnline.model.metrics.Metrics;
import io.churnline.pipeline.spec.Metric;
import io.churnline.testing.Audit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Real trainings, before and after an edit that swaps one feature for another. */
@Tag("audit")
@Tag("long")
class EditAuditTest {
  private static final long SEED = 260_000;
  private static final String FIGURE = "Clearly worse after an edit";
  private static final int WEEKS = 8;

  private record Edit(Audit audit, int first, int second) {
    /** A row has the signal and then three values that mean nothing. */
    List<Example> applyTo(List<Example> rows) {
      return rows.stream()
          .map(
              row ->
                  new Example(
                      row.customer(),
                      row.key(),
                      row.day(),
                      row.label(),
                      new double[] {row.values()[first], row.values()[second]},
                      1))
          .toList();
    }
  }

  private static final Edit NONE = new Edit(null, 0, 1);

  /** The old model had other customers, so chance has the most room. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      a table of churn         | churn: {label: left}            | 1
      a table of amounts, MAE  | amount: {target: x}             | 1
      a table of amounts, mean | amount: {target: x, goal: mean} | 1
      churn over time          | churn: {horizon: 7}             | 4
      spend over time          | amount: {sum: x, horizon: 7}    | 4
      """)
  void byValidationFigures(String name, String target, int weeks) {
    String yaml = (weeks > 1 ? Cohorts.LOG : Cohorts.TABLE) + target + "\n" + Cohorts.TWO_DEPTHS;
    Cohorts cohorts = new Cohorts(yaml, "a", "b");
    Metric metric = new Problem(Cohorts.pipeline(yaml)).labels().usualMetric();
    List<Edit> edits = edits("by validation, " + name);

    Audit.repeat(
        SEED,
        seed -> {
          Model old = cohorts.train(NONE.applyTo(rows(target, weeks, -seed))).orElseThrow();
          List<Example> rows = rows(target, weeks, seed);
          for (Edit edit : edits) {
            Model model = cohorts.train(edit.applyTo(rows)).orElseThrow();
            edit.audit()
                .claim(
                    ValidationGap.of(metric, figures(model), model.validated(), figures(old))
                        .orElseThrow()
                        .isClearlyWorse());
          }
        });

    assertRates(edits);
  }

  /** Each list is by a model of its own week, which has learnt more than the validated one. */
  @ParameterizedTest
  @ValueSource(strings = {"churn: {horizon: 7}", "amount: {sum: x, horizon: 7}"})
  void byStoredLists(String target) {
    String yaml = Cohorts.LOG + target + "\n" + Cohorts.TWO_DEPTHS.replace("[1, 2]", "2");
    Cohorts cohorts = new Cohorts(yaml, "a", "b");
    Metric metric = new Problem(Cohorts.pipeline(yaml)).labels().usualMetric();
    List<Edit> edits = edits("by lists, " + (target.startsWith("churn") ? "churn" : "spend"));

    Audit.repeat(
        SEED + 1000,
        seed -> {
          List<Example> rows = rows(target, WEEKS, seed);
          Map<Long, Double> listed = lastTwoLists(cohorts, NONE.applyTo(rows));
          for (Edit edit : edits) {
            Validated validated = cohorts.train(edit.applyTo(rows)).orElseThrow().validated();
            edit.audit().claim(validated.against(listed, metric).orElseThrow().isClearlyWorse());
          }
        });

    assertRates(edits);
  }

  private static Map<Long, Double> lastTwoLists(Cohorts cohorts, List<Example> rows) {
    Map<Long, Double> listed = new HashMap<>();
    for (int day : Arrays.copyOfRange(Example.days(rows), WEEKS - 2, WEEKS)) {
      Model old =
          cohorts.train(rows.stream().filter(row -> row.day() < day).toList()).orElseThrow();
      List<Example> cohort = rows.stream().filter(row -> row.day() == day).toList();
      double[] predictions = old.outcome().predictAll(Cohorts.raw(old, cohort));
      IntStream.range(0, cohort.size())
          .forEach(i -> listed.put(cohort.get(i).key(), predictions[i]));
    }
    return listed;
  }

  private static List<Edit> edits(String world) {
    return List.of(
        new Edit(Audit.of(FIGURE, world + ": noise for noise"), 0, 2),
        new Edit(Audit.of(FIGURE, world + ": noise for the signal"), 3, 1));
  }

  private static void assertRates(List<Edit> edits) {
    assertAll(
        () -> edits.get(0).audit().assertClaimedAtMost(0.05),
        () -> edits.get(1).audit().assertClaimedAtLeast(0.9));
  }

  private static Metrics figures(Model model) {
    return model.card().chosen().validation();
  }

  private static List<Example> rows(String target, int weeks, long seed) {
    World world = World.of(600, seed).churn(0.15, 7).orders(0.5);
    boolean churn = target.startsWith("churn");
    Function<World.Member, double[]> known =
        member ->
            new double[] {
              churn ? member.signal() : member.trueSpend(7),
              member.noise(1),
              member.noise(2),
              member.noise(3)
            };
    List<Example> rows = new ArrayList<>();
    for (int week = 0; week < weeks; week++) {
      rows.addAll(churn ? Cohorts.leavers(world, 7, known) : Cohorts.spend(world, 7, known));
    }
    return rows;
  }
}
