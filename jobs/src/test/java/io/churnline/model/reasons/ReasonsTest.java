package io.churnline.model.reasons;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.model.card.Distribution;
import io.churnline.model.card.RedundantFeature;
import io.churnline.model.data.Inputs;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.columns.ReasonWording;
import io.churnline.pipeline.columns.ReasonWording.Unit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class ReasonsTest {
  private static final Distribution ABOUT_ONE =
      new Distribution(List.of(1.0), null, List.of(0.6, 0.4), 0);
  private static final ReasonWording THUMBS = ReasonWording.of("thumbs", Unit.TIMES);

  private final List<Inputs.Input> stored = new ArrayList<>();
  private final List<FeatureInfo> current = new ArrayList<>();
  private final List<RedundantFeature> twins = new ArrayList<>();
  private final List<double[]> valuesAndShares = new ArrayList<>();

  /** The model knows no wording, as those of the first release do not. */
  private void given(String name, ReasonWording wording, double value, double contribution) {
    FeatureInfo feature = new FeatureInfo(name, name, false);
    stored.add(new Inputs.Input(feature, List.of(), List.of()));
    current.add(feature.worded(wording));
    valuesAndShares.add(new double[] {value, contribution});
  }

  private List<String> reasons() {
    Map<String, Distribution> usual =
        current.stream().collect(Collectors.toMap(FeatureInfo::name, feature -> ABOUT_ONE));
    return new Reasons(new Inputs(stored), usual, twins, current, true)
        .of(
            valuesAndShares.stream().mapToDouble(each -> each[0]).toArray(),
            input -> null,
            valuesAndShares.stream().mapToDouble(each -> each[1]).toArray(),
            3);
  }

  @Test
  void theFeaturesOfOneThingAddUpToOneReason() {
    given("age", null, 30, -0.5);
    given("thumbs_7d", THUMBS.around("Thumbs Down ", " this week"), 4, 0.4);
    given("thumbs_28d", THUMBS, 9, 0.3);

    assertThat(reasons())
        .containsExactly(
            "Thumbs Down 4 times this week (usually 1) (raises risk)",
            "age is 30 (usually 1) (lowers risk)");
  }

  @Test
  void aFeatureThatPullsTheOtherWayDoesNotSpeak() {
    given("a", THUMBS, 2, -0.5);
    given("b", THUMBS, 3, 0.4);
    given("c", THUMBS, 4, 0.3);

    assertThat(reasons()).containsExactly("b is 3 times (usually 1) (raises risk)");
  }

  @Test
  void aPlainFeatureSpeaksForAPuzzlingOne() {
    given("trend", THUMBS.asLastResort(), 2, 0.5);
    given("count", THUMBS, 3, 0.2);

    assertThat(reasons()).singleElement().asString().startsWith("count is");
  }

  @Test
  void windowsThatSilenceEmptiedAreTheSilence() {
    given("silent", ReasonWording.of(ReasonWording.RECENCY, Unit.DAYS), 7, 0.1);
    given("spend_7d", ReasonWording.of("spend", Unit.NUMBER).ofActivityIn(7), 0, 0.5);
    given("thumbs_8d", THUMBS.ofActivityIn(8), 2, 0.2);

    assertThat(reasons())
        .containsExactly(
            "silent is 7 days (usually 1) (raises risk)",
            "thumbs_8d is 2 times (usually 1) (raises risk)");
  }

  @Test
  void aTwinCountsForItsOriginal() {
    given("minutes", null, 300, 0.1);
    given("charge", null, 51, 0.5);
    twins.add(new RedundantFeature("charge", null, "minutes", null));

    assertThat(reasons()).containsExactly("minutes is 300 (usually 1) (raises risk)");
  }

  @Test
  void aTotalCountsForThePartThatMadeItLarge() {
    given("day", null, 9, 0);
    given("night", null, 0, 0);
    stored.add(new Inputs.Input(new FeatureInfo("sum", "sum", false), List.of(), List.of(0, 1)));
    valuesAndShares.add(new double[] {9, 0.5});

    assertThat(reasons()).containsExactly("day is 9 (usually 1) (raises risk)");
  }

  @Test
  void neverHavingBeenActiveIsOneReason() {
    given("silent", ReasonWording.of(ReasonWording.RECENCY, Unit.DAYS), Double.NaN, 0.1);
    given("thumbs", THUMBS.ofActivityIn(Integer.MAX_VALUE), 0, 0.2);

    assertThat(reasons()).containsExactly("never active (as for few customers) (raises risk)");
  }

  @Test
  void theDaysOfSilenceSpeakForARatioThatAgreesWithThem() {
    given("silent", ReasonWording.of(ReasonWording.RECENCY, Unit.DAYS), 40, 0);
    given("overdue", ReasonWording.of(ReasonWording.RECENCY, Unit.NUMBER).asLastResort(), 8, 0.9);

    assertThat(reasons()).containsExactly("silent is 40 days (usually 1) (raises risk)");
  }

  @Test
  void aSingleVisitIsNotBothTenureAndSilence() {
    given("tenure", ReasonWording.of(ReasonWording.TENURE, Unit.DAYS), 227, -0.1);
    given("silent", ReasonWording.of(ReasonWording.RECENCY, Unit.DAYS), 227, 0.9);

    assertThat(reasons()).containsExactly("silent is 227 days (usually 1) (raises risk)");
  }
}
