package io.churnline.input;

import io.churnline.input.values.Texts;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * How a column's categories are spelt. A category takes its commonest spelling on the first day
 * that it appears, so that no later record changes an earlier row.
 */
final class Spellings implements Serializable {
  private static final int MOST_CATEGORIES = 200;
  private static final int MOST_KEPT = 2 * MOST_CATEGORIES;
  private static final int LONGEST = 60;

  private static final class Spelling implements Comparable<Spelling>, Serializable {
    final String text;
    final long day;
    long count;

    Spelling(String text, long day) {
      this.text = text;
      this.day = day;
    }

    @Override
    public int compareTo(Spelling other) {
      return day != other.day ? Long.compare(day, other.day) : text.compareTo(other.text);
    }
  }

  private final Map<String, Spelling> byText = new HashMap<>();
  private final TreeSet<Spelling> earliest = new TreeSet<>();
  private Spelling lastKept;

  /** True for text that has a case, and does not look like an id or an address of someone. */
  static boolean mayBeCategory(String text) {
    if (!startsOrEndsWithLetter(text) || text.length() > LONGEST || text.indexOf('@') >= 0) {
      return false;
    }
    int digits = 0;
    for (int i = 0; i < text.length(); i++) {
      digits += Character.isDigit(text.charAt(i)) ? 1 : 0;
    }
    return digits < 2;
  }

  void add(String text, long day, long count) {
    if ((lastKept != null && day > lastKept.day) || !startsOrEndsWithLetter(text)) {
      return;
    }
    Spelling known = byText.get(text);
    if (known != null && known.day <= day) {
      known.count += known.day == day ? count : 0;
      return;
    }
    Spelling added = new Spelling(text, day);
    if ((lastKept != null && added.compareTo(lastKept) > 0) || !mayBeCategory(text)) {
      return;
    }
    if (known != null) {
      earliest.remove(known);
    }
    added.count = count;
    byText.put(text, added);
    earliest.add(added);
    if (earliest.size() > MOST_KEPT) {
      byText.remove(earliest.pollLast().text);
    }
    lastKept = earliest.size() == MOST_KEPT ? earliest.last() : null;
  }

  void addAll(Spellings other) {
    other.earliest.forEach(spelling -> add(spelling.text, spelling.day, spelling.count));
  }

  /** True if few texts made up the given number of values, up to and including the day. */
  boolean areCategories(long lastDay, long values) {
    List<Spelling> early = earliest.stream().filter(spelling -> spelling.day <= lastDay).toList();
    long distinct =
        early.stream().map(spelling -> Texts.labelKey(spelling.text)).distinct().count();
    return distinct > 0
        && early.size() < MOST_KEPT
        && distinct <= MOST_CATEGORIES
        && distinct * 3 <= values * 2;
  }

  /** The settled spellings, and after them one for each new category. */
  List<String> extend(List<String> settled) {
    List<String> all = new ArrayList<>(settled);
    Set<String> keys = settled.stream().map(Texts::labelKey).collect(Collectors.toSet());
    earliest.stream()
        .sorted(
            Comparator.<Spelling>comparingLong(spelling -> spelling.day)
                .thenComparingLong(spelling -> -spelling.count)
                .thenComparingInt(spelling -> oddness(spelling.text)))
        .forEachOrdered(
            spelling -> {
              if (all.size() < MOST_CATEGORIES && keys.add(Texts.labelKey(spelling.text))) {
                all.add(Texts.composed(spelling.text));
              }
            });
    return all;
  }

  /** Among equally common spellings, "Gold" goes before "gold", and that before "GOLD". */
  private static int oddness(String text) {
    boolean lower = text.chars().anyMatch(Character::isLowerCase);
    boolean upper = text.chars().anyMatch(Character::isUpperCase);
    return (lower ? (upper ? 0 : 1) : 2) + (text.contains("  ") ? 1 : 0);
  }

  private static boolean startsOrEndsWithLetter(String text) {
    return Character.isLetter(text.charAt(0)) || Character.isLetter(text.charAt(text.length() - 1));
  }
}
