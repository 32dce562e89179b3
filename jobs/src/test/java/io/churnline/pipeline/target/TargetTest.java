package io.churnline.pipeline.target;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.pipeline.time.LabelWindow;
import io.churnline.pipeline.time.Timing;
import io.churnline.testing.Targets;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class TargetTest {
  @ParameterizedTest
  @MethodSource("io.churnline.testing.Targets#all")
  void everyTargetCanBeAskedForInAPipelineFile(Class<?> kind) {
    assertThat(Targets.of(kind)).isInstanceOf(kind);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      TableChurn      | PROBABILITY | NONE  | 0 | left |             | Who is likely to leave
      TableAmount     | AMOUNT      | NONE  | 0 | cost |             | Predicted cost
      EventChurn      | PROBABILITY | AHEAD | 3 |      | amount > 44 | Who will leave in the next 3 days
      InactivityChurn | PROBABILITY | AHEAD | 3 |      |             | Who will leave in the next 3 days
      PastChurn       | PROBABILITY | PAST  | 0 |      | amount > 44 | Who resembles those who have left
      """)
  void whatEachTargetSaysOfItself(
      String name,
      Prediction prediction,
      Timing looks,
      int days,
      String column,
      String event,
      String title) {
    Target target =
        Targets.of(
            Targets.all()
                .filter(kind -> kind.getSimpleName().equals(name))
                .findFirst()
                .orElseThrow());

    assertThat(target)
        .extracting(
            Target::prediction,
            Target::window,
            it -> it.column().map(LabelColumn::name),
            it -> it.sql().map(LabelSql::text),
            Target::title)
        .containsExactly(
            prediction,
            new LabelWindow(looks, days, 0),
            Optional.ofNullable(column),
            Optional.ofNullable(event),
            title);
  }
}
