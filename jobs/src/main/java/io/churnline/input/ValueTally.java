package io.churnline.input;

import io.churnline.input.Fields.Field;
import io.churnline.input.values.Numbers;
import io.churnline.input.values.Texts;
import io.churnline.input.values.Times;
import io.churnline.pipeline.ColumnType;
import java.io.Serializable;
import java.util.HashSet;
import java.util.Set;

/** Counts what some values of a column look like, and tells its type from that. */
final class ValueTally implements Serializable {
  private static final double NEARLY_ALL = 0.95;
  private static final int DISTINCT_KEPT = 16;
  private static final int NUMBERS_PER_ODD_TEXT = 4;
  private static final int NUMBERS_PER_SLIP = 50;
  private static final int LONGEST_CODE = 5;
  private long total;
  private long placeholders;
  private long numbers;
  private long fractions;
  private long digitCodes;
  private long dateNumbers;
  private long times;
  private long booleans;
  private long letterCodes;
  private int shortestNumber = Integer.MAX_VALUE;
  private int longestNumber;
  // Only their sizes count, which are the same in whatever order values are met.
  private final Set<Integer> distinctNumbers = new HashSet<>();
  private final Set<Integer> distinctOthers = new HashSet<>();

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
      shortestNumber = Math.min(shortestNumber, text.length());
      longestNumber = Math.max(longestNumber, text.length());
      dateNumbers += dated && isDate(text, reader) ? 1 : 0;
      keep(distinctNumbers, number);
    } else if (Texts.trueOrFalse(text) != null) {
      booleans++;
    } else if (reader.written(text, field.dateOrder) != null) {
      times++;
    } else if (Texts.isPlaceholder(text)) {
      placeholders++;
    } else {
      letterCodes += isLetterCode(text) ? 1 : 0;
      keep(distinctOthers, text);
    }
  }

  void addAll(ValueTally other) {
    total += other.total;
    placeholders += other.placeholders;
    numbers += other.numbers;
    fractions += other.fractions;
    digitCodes += other.digitCodes;
    shortestNumber = Math.min(shortestNumber, other.shortestNumber);
    longestNumber = Math.max(longestNumber, other.longestNumber);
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
    // One count that was typed as 07 makes no postcodes of the rest.
    boolean padded = shortestNumber == longestNumber || digitCodes * NUMBERS_PER_SLIP >= numbers;
    if (digitCodes > 0 && fractions == 0 && padded) {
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

  private static boolean isDate(String number, Times reader) {
    return reader.parse(number, null) != null;
  }

  private static void keep(Set<Integer> hashes, Object value) {
    if (hashes.size() < DISTINCT_KEPT) {
      hashes.add(value.hashCode());
    }
  }
}
