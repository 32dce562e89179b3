package io.churnline.model;

import io.churnline.cli.simulate.World;
import io.churnline.model.data.Example;
import io.churnline.testing.Audit;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How often a model goes without the warning that it is no better than chance or its baseline. */
@Tag("audit")
@Tag("long")
class ClaimsAuditTest {
  private static final long SEED = 220_000;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      a table of churn   | churn: {label: left}            | 1
      a table of amounts | amount: {target: x, goal: mean} | 1
      churn over time    | churn: {horizon: 7}             | 6
      spend over time    | amount: {sum: x, horizon: 7}    | 6
      """)
  void noiseIsSeldomBetterThanChance(String name, String target, int weeks) {
    Cohorts cohorts = cohorts(target, weeks, "a", "b", "c");
    Audit audit = Audit.of("Clearly better than chance", name + ", features that mean nothing");

    Audit.repeat(
        SEED,
        seed ->
            audit.claim(
                cohorts
                    .train(rows(target, weeks, seed, ClaimsAuditTest::noise))
                    .filter(model -> model.doubts().likeChance().isEmpty())
                    .isPresent()));

    audit.assertClaimedAtMost(0.05);
  }

  @Test
  void norAfterTheWholeSearch() {
    String target = "churn: {label: left}";
    Cohorts cohorts = new Cohorts(Cohorts.TABLE + target, "a", "b", "c");
    Audit audit =
        Audit.of(
            "Clearly better than chance",
            "a table of churn, features that mean nothing, models: auto");

    Audit.repeat(
        SEED + 500,
        seed ->
            audit.claim(
                cohorts
                    .train(rows(target, 1, seed, ClaimsAuditTest::noise))
                    .filter(model -> model.doubts().likeChance().isEmpty())
                    .isPresent()));

    audit.assertClaimedAtMost(0.05);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void onlyAModelThatKnowsMoreIsBetterThanRecency(boolean knowsMore) {
    String target = "churn: {horizon: 7}";
    Cohorts cohorts = cohorts(target, 10, "days_since_last_event", "other");
    Audit audit =
        Audit.of(
            "Better than recency alone",
            knowsMore
                ? "recency means nothing, and another feature much"
                : "only recency means anything");

    Audit.repeat(
        SEED + 1000,
        seed ->
            audit.claim(
                cohorts
                    .train(
                        rows(
                            target,
                            10,
                            seed,
                            (member, week) ->
                                new double[] {
                                  Math.exp(3 + (knowsMore ? member.noise(1) : member.signal())),
                                  knowsMore ? member.signal() : member.noise(1)
                                }))
                    .filter(
                        model ->
                            model.card().warnings().stream()
                                .noneMatch(text -> text.contains("better than")))
                    .isPresent()));

    if (knowsMore) {
      audit.assertClaimedAtLeast(0.9);
    } else {
      audit.assertClaimedAtMost(0.05);
    }
  }

  /**
   * It changes weekly. Lasting noise names a customer, whose lasting risk a model can truly learn.
   */
  private static double[] noise(World.Member member, int week) {
    return new double[] {
      member.noise(3 * week), member.noise(3 * week + 1), member.noise(3 * week + 2)
    };
  }

  private static Cohorts cohorts(String target, int weeks, String... features) {
    return new Cohorts(
        (weeks > 1 ? Cohorts.LOG : Cohorts.TABLE) + target + "\n" + Cohorts.TWO_DEPTHS, features);
  }

  private static List<Example> rows(
      String target, int weeks, long seed, BiFunction<World.Member, Integer, double[]> values) {
    World world = World.of(400, seed).churn(0.15, 7).orders(0.2);
    List<Example> rows = new ArrayList<>();
    for (int week = 0; week < weeks; week++) {
      int now = week;
      Function<World.Member, double[]> known = member -> values.apply(member, now);
      rows.addAll(
          target.startsWith("churn")
              ? Cohorts.leavers(world, 7, known)
              : Cohorts.spend(world, 7, known));
    }
    return rows;
  }
}
