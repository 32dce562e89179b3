package io.churnline.job.report.sections;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.columns.ReasonWording;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FeatureNamesTest {
  private static final FeatureNames NAMES =
      new FeatureNames(
          List.of(
              new FeatureInfo("overdue", "days silent over the usual gap", false),
              new FeatureInfo("plays_7d", "songs in the last 7 days", false),
              new FeatureInfo("state_last", "latest state", true),
              new FeatureInfo("status_last", "latest status", true)
                  .worded(ReasonWording.of("status", ReasonWording.Unit.CODE))));

  @ParameterizedTest
  @CsvSource({
    "log plays_7d above 3, log Songs in the last 7 days above 3",
    "plays_7d + overdue, Songs in the last 7 days + Days silent over the usual gap",
    "state_last = overdue, Latest state = overdue",
    "status_last = 200.0, Latest status = 200",
    "plays_70d, plays_70d"
  })
  void aTermNamesItsFeatureInWords(String term, String words) {
    assertThat(NAMES.inTerm(term)).isEqualTo(words);
  }

  @Test
  void aWarningIsChangedOnlyBetweenItsQuotes() {
    assertThat(NAMES.inMessage("'plays_7d' is overdue"))
        .isEqualTo("'Songs in the last 7 days' is overdue");
  }
}
