package io.churnline.pipeline.time;

import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class LabelWindowTest {
  @Test
  void fourteenDaysAheadOfMarchTheFirstEndOnTheFifteenth() {
    assertThat(LabelWindow.ahead(14).lastDay(march(1))).isEqualTo(march(15));
  }

  @Test
  void aLabelIsFirstKnownOnItsLastDay() {
    assertThat(LabelWindow.ahead(14).newestMature(march(15))).isEqualTo(march(1));
  }

  @Test
  void aLabelThatDoesNotLookAheadEndsOnItsOwnDate() {
    assertThat(List.of(LabelWindow.NONE.lastDay(march(1)), LabelWindow.PAST.lastDay(march(1))))
        .containsOnly(march(1));
  }
}
