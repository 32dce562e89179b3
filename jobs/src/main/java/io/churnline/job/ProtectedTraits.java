package io.churnline.job;

import static io.churnline.connector.spi.ColumnNames.setOf;

import io.churnline.connector.schema.Category;
import io.churnline.connector.schema.SourceColumn;
import io.churnline.connector.spi.ColumnNames;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** Tells the columns that look like a customer's sex, ethnicity, religion or health. */
public final class ProtectedTraits {
  private static final Map<String, Set<String>> WORDS =
      Map.of(
          "sex",
          setOf("sex gender male female transgender sexuality geschlecht sexe sexo sesso"),
          "ethnicity",
          setOf("race racial ethnic ethnicity hispanic latino indigenous caste"),
          "religion",
          setOf("religion religious faith creed konfession"),
          "health",
          setOf(
              "health medical diagnosis disease illness disability disabilities handicap pregnant"
                  + " pregnancy smoker bmi hiv diabetes diabetic"));
  // An account's health score is not a person's health, nor is a race time an ethnicity.
  private static final Map<String, Set<String>> OTHER_SENSES =
      Map.of(
          "health", setOf("score account check device battery system server network app"),
          "ethnicity", setOf("id time count date track car lap laps result"));
  private static final Map<String, Set<String>> VALUES =
      Map.of(
          "sex", setOf("male female man woman m f"),
          "ethnicity", setOf("asian hispanic caucasian latino african-american"),
          "religion", setOf("christian muslim jewish hindu buddhist catholic protestant sikh"));

  private ProtectedTraits() {}

  /** The trait that the column's name suggests, or else its values. */
  public static Optional<String> of(SourceColumn column) {
    return named(column.name()).or(() -> held(column));
  }

  /** Which of sex, ethnicity, religion and health the name suggests. */
  public static Optional<String> named(String column) {
    List<String> words = ColumnNames.words(column);
    return WORDS.keySet().stream()
        .sorted()
        .filter(trait -> !Collections.disjoint(words, WORDS.get(trait)))
        .filter(trait -> Collections.disjoint(words, OTHER_SENSES.getOrDefault(trait, Set.of())))
        .findFirst();
  }

  /** At least two of the categories, and a third, must tell. */
  private static Optional<String> held(SourceColumn column) {
    List<Category> all = Objects.requireNonNullElse(column.categories(), List.of());
    // M and F are also among sizes, weekdays and grades.
    boolean letters = all.size() > 3 && all.stream().allMatch(each -> each.shape().length() < 3);
    return VALUES.keySet().stream()
        .sorted()
        .filter(
            trait -> {
              long telling = VALUES.get(trait).stream().filter(column::hasCategory).count();
              return telling >= 2 && 3 * telling >= all.size() && !letters;
            })
        .findFirst();
  }
}
