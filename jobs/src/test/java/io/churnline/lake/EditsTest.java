package io.churnline.lake;

import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EditsTest {
  /**
   * From entries such as "worse b5 B r after a1": the model b5 of March 5, with the meaning B and
   * the recipe r, was held back against a1.
   */
  private static ModelHistory history(String entries) {
    return new ModelHistory(Stream.of(entries.split(", ", -1)).map(EditsTest::entry).toList());
  }

  private static RegistryEntry entry(String text) {
    String[] words = text.split(" ", -1);
    boolean worse = words[0].equals("worse");
    RegistryEntry.Training training =
        words.length == 2
            ? null
            : new RegistryEntry.Training(
                words[2],
                words[3],
                "",
                null,
                List.of(),
                null,
                null,
                false,
                null,
                new RegistryEntry.Succession(
                    "label", "", words.length > 4 ? words[5] : null, worse));
    return new RegistryEntry(
        worse
            ? RegistryEntry.Action.REJECTED
            : RegistryEntry.Action.valueOf(words[0].toUpperCase(Locale.ROOT)),
        words[1],
        march(Integer.parseInt(words[1].substring(1))),
        "",
        Instant.EPOCH,
        training);
  }

  @ParameterizedTest(name = "after {0}, {3} is live for {1} on day {2}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      accepted a5 A r, worse b5 A s after a5                          | A | 5 | a5
      accepted a5 A r, worse b5 A s after a5, promoted b5             | A | 5 | b5
      accepted a5 A r, worse b5 B r after a5                          | B | 5 |
      accepted a5 A r, worse b5 B r after a5, promoted b5             | B | 5 | b5
      accepted a5 A r, worse b5 B r after a5, promoted b5             | A | 5 | a5
      accepted a5 A r, accepted b1 B r                                | B | 4 | b1
      accepted a5 A r, accepted b1 B r                                | B | 5 |
      accepted a5 A r, accepted b1 B r, promoted b1                   | B | 5 | b1
      accepted a5 A r, accepted c9 B r after a5, accepted b1 B r      | B | 5 | b1
      accepted a1 A r, accepted b5 B r after a1                       | A | 9 | a1
      accepted a1 A r, worse c5 B r after a1, accepted b3 B r after a1 | B | 4 | b3
      accepted a1 A r, worse c5 B r after a1, accepted b3 B r after a1 | B | 5 |
      """)
  void whichModelIsLive(String entries, String meaning, int day, String live) {
    assertThat(
            history(entries)
                .liveOn(march(day), model -> model.training().meaning().equals(meaning))
                .map(RegistryEntry::modelId))
        .isEqualTo(Optional.ofNullable(live));
  }

  @ParameterizedTest
  @CsvSource({"promoted a1, false", "promoted b5, true", "'promoted b5, rolled_back b5', false"})
  void aPromotionAcceptsAnEditUntilItIsRolledBack(String choices, boolean accepted) {
    ModelHistory history = history("accepted a1 A r, worse b5 A s after a1, " + choices);

    assertThat(history.edits().isAccepted("A", "s")).isEqualTo(accepted);
  }
}
