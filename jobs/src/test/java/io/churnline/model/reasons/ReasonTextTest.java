package io.churnline.model.reasons;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.model.card.Distribution;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.columns.ReasonWording;
import io.churnline.pipeline.columns.ReasonWording.Unit;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReasonTextTest {
  private static final Distribution PLANS =
      new Distribution(null, List.of("plus", "basic"), List.of(0.7, 0.29, 0.0), 0.01);

  private static ReasonText around(double median, Unit unit) {
    FeatureInfo feature = new FeatureInfo("x", "x", false, ReasonWording.of("x", unit));
    return new ReasonText(
        feature, new Distribution(List.of(median), null, List.of(0.6, 0.4), 0), "customers");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          SHARE  | 0.1429  | 0.031 | x is 14% (usually 3%)
          SHARE  | 0.004   | 0     | x is 0.4% (usually 0%)
          DAYS   | 1       | 12.4  | x is 1 day (usually 12)
          TIMES  | 1       | 1     | x is once (as is usual)
          NUMBER | 12345.6 | 29.85 | x is 12,346 (usually 29.85)
          NUMBER | -1e-13  | 0.002 | x is 0 (usually 0.002)
          CHANGE | -5      | 0     | x is down 5 (usually unchanged)
          YES_NO | 1       | 0     | x is yes (usually no)
          CODE   | 4040    | 2000  | x is 4040 (usually 2000)
          DAYS   | NaN     | 3     | x is missing (usually 3)
          """)
  void aNumberIsInItsUnit(Unit unit, double value, double median, String words) {
    assertThat(around(median, unit).ofNumber(value)).isEqualTo(words);
  }

  @Test
  void anUncommonLevelStandsBesideTheUsualOne() {
    assertThat(
            new ReasonText(new FeatureInfo("plan", "plan", true), PLANS, "rows").ofLevel("basic"))
        .isEqualTo("plan is basic (usually plus)");
  }

  @Test
  void theUsualLevelSaysHowCommonItIs() {
    assertThat(new ReasonText(new FeatureInfo("plan", "plan", true), PLANS, "rows").ofLevel("plus"))
        .isEqualTo("plan is plus (as for 70% of rows)");
  }

  @Test
  void aCodeIsNoAmount() {
    FeatureInfo status = new FeatureInfo("s", "status", true, ReasonWording.of("s", Unit.CODE));
    Distribution codes = new Distribution(null, List.of("200.0"), List.of(0.9, 0.1), 0);

    assertThat(new ReasonText(status, codes, "rows").ofLevel("404.0"))
        .isEqualTo("status is 404 (usually 200)");
  }
}
