package io.churnline.input;

import io.churnline.input.Fields.Field;
import io.churnline.input.values.Numbers;
import io.churnline.input.values.Texts;
import io.churnline.input.values.Times;
import io.churnline.pipeline.ColumnType;
import java.io.Serializable;
import java.util.Locale;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;

/** Counts what some values of a column look like, and tells its type from that. */
final class ValueTally implements Serializable {
  private static final double NEARLY_ALL = 0.95;
  private static final int DISTINCT_KEPT = 16;
  private static final int NUMBERS_PER_ODD_TEXT = 4;
  private static final int LONGEST_CODE = 5;
  // They say "no value" in a column of any type, so they do not make it text.
  private static final Set<String> PLACEHOLDERS =
      Set.of(
          "-",
          "--",
          "–",
          "—",
          "?",
          ".",
          "none",
          "nil",
          "na",
          "n.a.",
          "unknown",
          "missing",
          "inf",
          "-inf",
          "infinity",
          "-infinity",
          "#div/0!",
          "#value!",
          "#ref!",
          "#num!",
          "0000-00-00");

  private long total;
  private long placeholders;
  private long numbers;
  private long fractions;
  private long digitCodes;
  private long dateNumbers;
  private long times;
  private long booleans;
  private long letterCodes;
  // The smallest few hashes, which come out the same in whatever order values are met.
  private final TreeSet<Integer> distinctNumbers = new TreeSet<>();
  private final TreeSet<Integer> distinctOthers = new TreeSet<>();

  /**
   * @param dated whether the column's name or role says that its numbers may be dates
   */
  void add(Field field, Times reader, boolean dated) {
    String text = field.text;
    total++;
    double number = Numbers.parse(text, field.decimal());
    if (!Double.isNaN(number)) {
      numbers++;
      fractions += number != Math.rint(number) ? 1 : 0;
      digitCodes += Numbers.isCode(text) ? 1 : 0;
      dateNumbers +=
          dated && (reader.dateNumber(text) != null || reader.written(text, null) != null) ? 1 : 0;
      keep(distinctNumbers, Double.hashCode(number));
    } else if (Texts.trueOrFalse(text) != null) {
      booleans++;
    } else if (reader.written(text, field.dateOrder) != null) {
      times++;
    } else if (text.length() <= 10 && PLACEHOLDERS.contains(text.toLowerCase(Locale.ROOT))) {
      placeholders++;
    } else {
      letterCodes += isLetterCode(text) ? 1 : 0;
      keep(distinctOthers, text.hashCode());
    }
  }

  void addAll(ValueTally other) {
    total += other.total;
    placeholders += other.placeholders;
    numbers += other.numbers;
    fractions += other.fractions;
    digitCodes += other.digitCodes;
    dateNumbers += other.dateNumbers;
    times += other.times;
    booleans += other.booleans;
    letterCodes += other.letterCodes;
    other.distinctNumbers.forEach(hash -> keep(distinctNumbers, hash));
    other.distinctOthers.forEach(hash -> keep(distinctOthers, hash));
  }

  long total() {
    return total;
  }

  /** The type of the column that dates the records: an epoch stays a number. */
  ColumnType timeType() {
    return numbers - dateNumbers > times + dateNumbers ? ColumnType.NUMBER : ColumnType.TIME;
  }

  ColumnType type() {
    long telling = total - placeholders;
    if (telling == 0) {
      return ColumnType.TEXT;
    }
    if (booleans >= NEARLY_ALL * telling) {
      return ColumnType.BOOLEAN;
    }
    long dates = times + dateNumbers;
    if (dates >= NEARLY_ALL * telling || (times * 2 > telling && distinctOthers.size() <= 2)) {
      return ColumnType.TIME;
    }
    if (digitCodes > 0 && fractions == 0) {
      return ColumnType.TEXT;
    }
    // Amounts with a stray word are numbers; 0, 1, 2 and 3+ are categories.
    boolean fewOddTexts =
        numbers * 2 >= telling
            && distinctNumbers.size() >= NUMBERS_PER_ODD_TEXT * Math.max(1, distinctOthers.size());
    return numbers >= NEARLY_ALL * telling || fewOddTexts ? ColumnType.NUMBER : ColumnType.TEXT;
  }

  /** True for short codes in capitals, such as DE or EMEA. */
  boolean holdsLetterCodes() {
    return letterCodes * 2 > total;
  }

  private static boolean isLetterCode(String text) {
    if (text.length() < 2 || text.length() > LONGEST_CODE) {
      return false;
    }
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) < 'A' || text.charAt(i) > 'Z') {
        return false;
      }
    }
    return Texts.yesOrNo(text) == null || text.equals("NO");
  }

  private static void keep(NavigableSet<Integer> smallest, int hash) {
    if ((smallest.size() < DISTINCT_KEPT || hash < smallest.last())
        && smallest.add(hash)
        && smallest.size() > DISTINCT_KEPT) {
      smallest.pollLast();
    }
  }
}
