package io.churnline.connector.schema;

import io.churnline.connector.values.Texts;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;

/** The earliest texts of one column in one file, in case they are categories. */
final class Spellings implements Serializable {
  private static final int MOST_KEPT = 2 * Category.MOST;
  private static final int FEW = 12;
  private static final int FEWEST_CUSTOMERS = 5;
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

  /**
   * True if few texts made up the values up to and including the day, and customers share them. A
   * name is on each of a customer's records, and is no category for all that.
   */
  boolean areCategories(long lastDay, ValueTally values) {
    List<Spelling> early = earliest.stream().filter(spelling -> spelling.day <= lastDay).toList();
    long distinct =
        early.stream()
            .map(spelling -> spelling.text)
            .filter(text -> !Texts.isPlaceholder(text))
            .map(Texts::labelKey)
            .distinct()
            .count();
    boolean ownToEach =
        values.customers() >= FEWEST_CUSTOMERS && distinct * 10 > values.pairs() * 9L;
    return !early.isEmpty()
        && !ownToEach
        && early.size() < MOST_KEPT
        && distinct <= Math.min(Category.MOST, Math.max(FEW, values.total() * 2 / 3));
  }

  List<Category> categories() {
    return Category.chosen(
        earliest.stream().map(each -> Category.of(each.text, each.day, each.count)).toList());
  }

  private static boolean startsOrEndsWithLetter(String text) {
    return Character.isLetter(text.charAt(0)) || Character.isLetter(text.charAt(text.length() - 1));
  }
}
