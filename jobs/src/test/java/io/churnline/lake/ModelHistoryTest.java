package io.churnline.lake;

import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.support.UsageException;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ModelHistoryTest {
  /** From entries such as "accepted a1", where the model a1 has the as-of date March 1. */
  private static ModelHistory history(String entries) {
    return new ModelHistory(
        Stream.of(entries.split(", ", -1)).map(ModelHistoryTest::entry).toList());
  }

  private static RegistryEntry entry(String text) {
    String[] words = text.split(" ", -1);
    RegistryEntry.Action action = RegistryEntry.Action.valueOf(words[0].toUpperCase(Locale.ROOT));
    boolean trained =
        action == RegistryEntry.Action.ACCEPTED || action == RegistryEntry.Action.REJECTED;
    RegistryEntry.Training training =
        new RegistryEntry.Training(
            "meaning",
            "recipe",
            "examples",
            null,
            List.of(),
            null,
            text.endsWith("too good") ? true : null,
            text.endsWith("of old") ? null : (Boolean) text.endsWith("too weak"),
            null,
            null);
    return new RegistryEntry(
        action,
        words[1],
        march(Integer.parseInt(words[1].substring(1))),
        "",
        Instant.EPOCH,
        trained ? training : null);
  }

  @ParameterizedTest(name = "after {0}, {2} is live on day {1}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      accepted a1, accepted b5                              | 5 | b5
      accepted a1, accepted b5                              | 4 | a1
      accepted a1, accepted b5                              | 0 |
      accepted b5, accepted a1                              | 9 | b5
      accepted a1, rejected b5                              | 9 | a1
      accepted a1, rejected b5, promoted b5                 | 9 | b5
      accepted a1, accepted b5, rolled_back b5              | 9 | a1
      accepted a1, accepted b5, promoted a1                 | 9 | a1
      accepted a1, accepted b5, promoted a1, rolled_back a1 | 9 | b5
      accepted a1, accepted b5, promoted a1, accepted c7    | 9 | c7
      accepted a1, accepted b5, accepted c5                 | 9 | c5
      accepted a1, accepted b5, rejected c5                 | 9 | a1
      accepted a1, accepted b5, accepted c5, rolled_back c5 | 9 | b5
      accepted a1, accepted b5, rejected c5 too weak        | 9 | a1
      accepted b5 of old, rejected c5 too weak              | 9 | b5
      accepted b5 of old, rejected b5 too weak              | 9 | b5
      """)
  void whichModelIsLive(String entries, int day, String live) {
    assertThat(history(entries).liveOn(march(day), any -> true).map(RegistryEntry::modelId))
        .isEqualTo(Optional.ofNullable(live));
  }

  @Test
  void aModelThatCannotScoreGivesWayToTheOneBefore() {
    assertThat(
            history("accepted a1, accepted b5")
                .liveOn(march(9), model -> !model.modelId().equals("b5")))
        .map(RegistryEntry::modelId)
        .contains("a1");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      rejected a1 too good, promoted a1 | meaning | true
      rejected a1 too good, promoted a1 | another | false
      rejected a1 too good              | meaning | false
      rejected a1, promoted a1          | meaning | false
      rejected a1 too weak, promoted a1 | meaning | false
      """)
  void promotingAModelThatWasTooGoodVouchesForItsMeaning(
      String entries, String meaning, boolean vouched) {
    assertThat(history(entries).vouchesFor(meaning)).isEqualTo(vouched);
  }

  @Test
  void anUnknownModelIsRefusedWithTheChoices() {
    assertThatThrownBy(() -> history("accepted a1, rejected b5").require("b6"))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining("Choices: a1, b5.");
  }
}
