package io.churnline.input;

import io.churnline.input.values.Texts;
import java.io.Serializable;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * One spelling of a category. A category takes its commonest spelling on the first day that it
 * appears, so that no later record changes an earlier row.
 *
 * @param day when it first appeared, as {@link Origin#dayOf} counts
 * @param count how often one file had it on that day
 */
public record Category(String text, long day, long count) implements Serializable {
  static final int MOST = 200;

  private static final Comparator<Category> BEST_FIRST =
      Comparator.comparingLong(Category::day)
          .thenComparingLong(spelling -> -spelling.count)
          .thenComparingInt(Category::oddness)
          .thenComparing(Category::text);

  /** The best spelling of each of the earliest categories. */
  static List<Category> chosen(Collection<Category> spellings) {
    Map<String, Category> byKey = new TreeMap<>();
    spellings.stream()
        .sorted(BEST_FIRST)
        .forEachOrdered(spelling -> byKey.putIfAbsent(Texts.labelKey(spelling.text), spelling));
    return byKey.values().stream()
        .sorted(Comparator.comparingLong(Category::day))
        .limit(MOST)
        .toList();
  }

  /** Among equally common spellings, "Gold" goes before "gold", and that before "GOLD". */
  private int oddness() {
    boolean lower = text.chars().anyMatch(Character::isLowerCase);
    boolean upper = text.chars().anyMatch(Character::isUpperCase);
    return (lower ? (upper ? 0 : 1) : 2) + (text.contains("  ") ? 1 : 0);
  }
}
