package io.churnline.job.report.facts;

import io.churnline.cli.simulate.World;
import io.churnline.cli.simulate.World.Member;
import io.churnline.job.monitor.Bins;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.testing.Audit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the report says of segments, protected groups and features that are alike. */
@Tag("audit")
class ComparisonsAuditTest {
  private static final long SEEDS = 731_000;
  private static final int HORIZON = 14;
  // Of a standard normal feature: four small groups of 2% to 3%, and two large ones.
  private static final Bins GROUPS = Bins.ofNumbers(-2, -1.65, 0, 1.65, 2);

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void noiseSeldomShowsASegment(boolean churn) {
    Audit shown =
        Audit.of("A segment differs", what(churn) + ", and 20 features that mean nothing");
    Audit.repeat(
        SEEDS,
        seed -> {
          Survey survey =
              survey(lived(seed), 20, Member::noise, member -> List.of(actual(member, churn)));
          shown.claim(!Segmentation.of(survey.spreads(), survey.weight(0), scale(churn)).isEmpty());
        });
    shown.assertClaimedAtMost(0.05);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aFeatureThatMattersShowsItsSegments(boolean churn) {
    Audit shown = Audit.of("A segment differs", what(churn) + ", by the feature that decides it");
    Audit.repeat(
        SEEDS,
        seed -> {
          Survey survey =
              survey(
                  lived(seed),
                  1,
                  (member, i) -> churn ? member.signal() : Math.log(member.value() / 20) / 1.5,
                  member -> List.of(actual(member, churn)));
          shown.claim(!Segmentation.of(survey.spreads(), survey.weight(0), scale(churn)).isEmpty());
        });
    shown.assertClaimedAtLeast(0.9);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void groupsThatAreAlikeAreSeldomSaidToDiffer(boolean churn) {
    Audit said =
        Audit.of("A protected group differs", what(churn) + ", in 18 groups that are alike");
    double meanSpend =
        world(100_000, 1).customers().stream().mapToDouble(it -> it.trueSpend(HORIZON)).sum()
            / 100_000;
    Audit.repeat(
        SEEDS,
        seed -> {
          // The model of spend does not know who the large customers are.
          GroupComparison groups =
              groups(
                  scale(churn),
                  survey(
                      lived(seed),
                      3,
                      Member::noise,
                      member ->
                          weights(
                              member,
                              churn
                                  ? member.trueRisk(HORIZON)
                                  : meanSpend * Math.exp(0.1 * member.noise(9)),
                              churn)));
          said.claim(
              groups.listed().spreads().stream()
                  .flatMap(spread -> spread.bands().stream())
                  .filter(band -> band.rows() >= 20)
                  .anyMatch(band -> groups.listedDiffers(band) || groups.judgedDiffers(band)));
        });
    said.assertClaimedAtMost(0.05);
  }

  @Test
  void aGroupWhoseRisksAreTooLowIsSaidToBe() {
    Audit said =
        Audit.of("A protected group differs", "One group's risks are a quarter of the truth");
    Audit.repeat(
        SEEDS,
        seed -> {
          GroupComparison groups =
              groups(
                  ScoreScale.RATE,
                  survey(
                      lived(seed),
                      1,
                      (member, i) -> Math.signum(member.noise(0)),
                      member ->
                          weights(
                              member,
                              member.trueRisk(HORIZON) / (member.noise(0) < 0 ? 4 : 1),
                              true)));
          Histogram.Band group = groups.listed().spreads().get(0).bands().get(0);
          said.claim(groups.judgedDiffers(group) && groups.miss(group) > 0);
        });
    said.assertClaimedAtLeast(0.9);
  }

  @Test
  void featuresThatAreSeldomFilledAreNoNearDuplicatesByChance() {
    Audit said = Audit.of("Near-duplicate columns", "20 unrelated features, mostly missing");
    Audit.repeat(
        SEEDS,
        seed -> {
          List<Member> customers = World.of(300, seed).customers();
          Map<String, double[]> columns = new LinkedHashMap<>();
          for (int feature = 0; feature < 20; feature++) {
            int i = feature;
            columns.put(
                "f" + i,
                customers.stream()
                    .mapToDouble(
                        it ->
                            it.noise(100 + i) > 1.5 - 0.1 * i ? Math.exp(it.noise(i)) : Double.NaN)
                    .toArray());
          }
          said.claim(!Correlations.of(columns, customers.size()).nearDuplicates().isEmpty());
        });
    said.assertClaimedAtMost(0.05);
  }

  private static String what(boolean churn) {
    return (churn ? "Churn of 5%" : "Log-normal spend") + " among 1,000 customers";
  }

  private static World world(int customers, long seed) {
    return World.of(customers, seed).churn(0.05, HORIZON).orders(0.1).valueSigma(1.5);
  }

  private static List<Member> lived(long seed) {
    World world = world(1000, seed);
    List<Member> cohort = world.customers();
    world.run(HORIZON);
    return cohort;
  }

  private static double actual(Member member, boolean churn) {
    return churn ? (member.hasLeft() ? 1 : 0) : member.spent();
  }

  /** In the order of {@link GroupComparison}'s constants. */
  private static List<Double> weights(Member member, double predicted, boolean churn) {
    double actual = actual(member, churn);
    double flagged = churn && predicted > 0.1 ? 1 : 0;
    double variance = churn ? predicted * (1 - predicted) : Math.pow(actual - predicted, 2);
    return List.of(predicted, flagged, actual, flagged * actual, variance);
  }

  private static ScoreScale scale(boolean churn) {
    return churn ? ScoreScale.RATE : ScoreScale.AMOUNT;
  }

  private static GroupComparison groups(ScoreScale scale, Survey survey) {
    return new GroupComparison(scale, survey, Optional.of(survey), null);
  }

  private static Survey survey(
      List<Member> customers,
      int features,
      ToDoubleBiFunction<Member, Integer> feature,
      Function<Member, List<Double>> weights) {
    Map<FeatureInfo, Bins> columns = new LinkedHashMap<>();
    IntStream.range(0, features)
        .forEach(i -> columns.put(new FeatureInfo("f" + i, "f" + i, false), GROUPS));
    Survey survey = new Survey(columns, weights.apply(customers.get(0)).size());
    for (Member member : customers) {
      List<Double> cells = new ArrayList<>();
      IntStream.range(0, features).forEach(i -> cells.add(feature.applyAsDouble(member, i)));
      cells.addAll(weights.apply(member));
      survey.add(RowFactory.create(cells.toArray()));
    }
    return survey;
  }
}
