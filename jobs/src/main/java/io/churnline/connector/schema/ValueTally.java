package io.churnline.connector.schema;

import io.churnline.connector.text.Fields.Field;
import io.churnline.connector.values.NumberParser;
import io.churnline.connector.values.Texts;
import io.churnline.connector.values.Times;
import io.churnline.pipeline.spec.ColumnType;
import io.churnline.pipeline.spec.FormatSpec.TimeUnit;
import java.io.Serializable;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Counts what some values of a column look like, and tells its type from that. */
final class ValueTally implements Serializable {
  private static final double NEARLY_ALL = 0.95;
  private static final int DISTINCT_KEPT = 16;
  private static final int NUMBERS_PER_ODD_TEXT = 4;
  private static final int NUMBERS_PER_SLIP = 50;
  private static final int LONGEST_CODE = 5;
  private static final int PAIRS_KEPT = 256;

  private long total;
  private long numbers;
  private long fractions;
  private long digitCodes;
  private long dateNumbers;
  private long dayCounts;
  private long serials;
  private long times;
  private long answers;
  private long booleans;
  private long letterCodes;
  private int shortestNumber = Integer.MAX_VALUE;
  private int longestNumber;
  // Only their sizes count, which are the same in whatever order values are met.
  private final Set<Integer> distinctNumbers = new HashSet<>();
  private final Set<Integer> distinctOthers = new HashSet<>();
  private final Set<Integer> customers = new HashSet<>();
  private final Set<Integer> pairs = new HashSet<>();
  private final TreeSet<String> yeses = new TreeSet<>();
  private final TreeSet<String> noes = new TreeSet<>();
  private IdTally ids;

  /**
   * Counts a value, unless it stands for no date.
   *
   * @param dated whether the column's name or role says that its numbers may be dates
   * @return false if it was not counted
   */
  boolean add(Field field, Times reader, boolean dated) {
    String text = field.text;
    double number = NumberParser.parse(text, field.decimal());
    boolean numeric = !Double.isNaN(number);
    Instant time = dated || !numeric ? reader.parse(text, field.dateOrder) : null;
    if (time == null && (dated || !numeric) && reader.meansNoDate(text, field.dateOrder)) {
      return false;
    }
    total++;
    if (!numeric || number == 0 || number == 1) {
      countAnswer(text);
    }
    if (numeric) {
      numbers++;
      fractions += number != Math.rint(number) ? 1 : 0;
      digitCodes += NumberParser.isCode(text) ? 1 : 0;
      shortestNumber = Math.min(shortestNumber, text.length());
      longestNumber = Math.max(longestNumber, text.length());
      keep(distinctNumbers, number, DISTINCT_KEPT);
      if (time != null) {
        TimeUnit unit = reader.unitOf(text);
        dateNumbers++;
        dayCounts += unit == TimeUnit.DAYS ? 1 : 0;
        serials += unit == TimeUnit.SPREADSHEET ? 1 : 0;
      }
    } else if (Texts.trueOrFalse(text) != null) {
      booleans++;
    } else if (time != null) {
      times++;
    } else {
      letterCodes += isLetterCode(text) ? 1 : 0;
      keep(distinctOthers, text, DISTINCT_KEPT);
    }
    return true;
  }

  /** Counts a value of the column of customers' ids. */
  void addId(String id) {
    total++;
    ids = ids == null ? new IdTally() : ids;
    ids.add(id);
  }

  /** Notes whose value a text is. */
  void addOwner(String text, String customer) {
    keep(customers, customer, DISTINCT_KEPT);
    if (pairs.size() < PAIRS_KEPT) {
      pairs.add((text + "\n" + customer).hashCode());
    }
  }

  private void countAnswer(String text) {
    Boolean answer = text.length() > "verdadero.".length() ? null : Texts.yesOrNo(text);
    if (answer != null) {
      answers++;
      (answer ? yeses : noes).add(Texts.labelKey(text));
    }
  }

  void addAll(ValueTally other) {
    total += other.total;
    numbers += other.numbers;
    fractions += other.fractions;
    digitCodes += other.digitCodes;
    shortestNumber = Math.min(shortestNumber, other.shortestNumber);
    longestNumber = Math.max(longestNumber, other.longestNumber);
    dateNumbers += other.dateNumbers;
    dayCounts += other.dayCounts;
    serials += other.serials;
    times += other.times;
    answers += other.answers;
    booleans += other.booleans;
    letterCodes += other.letterCodes;
    other.distinctNumbers.forEach(hash -> keep(distinctNumbers, hash, DISTINCT_KEPT));
    other.distinctOthers.forEach(hash -> keep(distinctOthers, hash, DISTINCT_KEPT));
    other.customers.forEach(hash -> keep(customers, hash, DISTINCT_KEPT));
    other.pairs.forEach(hash -> keep(pairs, hash, PAIRS_KEPT));
    yeses.addAll(other.yeses);
    noes.addAll(other.noes);
    if (other.ids != null) {
      ids = ids == null ? new IdTally() : ids;
      ids.addAll(other.ids);
    }
  }

  /** How many customers have a value, counted up to a few. */
  int customers() {
    return customers.size();
  }

  /** How many values there are if each customer's count once, up to more than any categories. */
  int pairs() {
    return pairs.size();
  }

  long total() {
    return total;
  }

  ColumnType type() {
    if (total == 0) {
      return ColumnType.TEXT;
    }
    boolean letters = noes.contains("f") && yeses.contains("t");
    if (nearlyAll(answers) && (booleans > 0 || letters)) {
      return ColumnType.BOOLEAN;
    }
    if (nearlyAll(times + dateNumbers) || (times * 2 > total && distinctOthers.size() <= 2)) {
      return ColumnType.TIME;
    }
    // One count that was typed as 07, or one huge number, makes no codes of the rest.
    boolean padded =
        shortestNumber == longestNumber
            || (digitCodes * NUMBERS_PER_SLIP >= numbers && !allButOne(total - digitCodes));
    if (digitCodes > 0 && fractions == 0 && padded) {
      return ColumnType.TEXT;
    }
    // Amounts with a stray word are numbers; 0, 1, 2 and 3+ are categories.
    boolean fewOddTexts =
        numbers * 2 >= total
            && distinctNumbers.size() >= NUMBERS_PER_ODD_TEXT * Math.max(1, distinctOthers.size());
    return nearlyAll(numbers) || fewOddTexts ? ColumnType.NUMBER : ColumnType.TEXT;
  }

  /** True if the dates of five digits would nearly all lie before 1970 in a spreadsheet. */
  boolean countsDays() {
    return dayCounts > 0
        && dayCounts >= Math.floor(NEARLY_ALL * (dayCounts + serials))
        && dayCounts > serials;
  }

  /** The words for no and yes if there are no others; else null. */
  List<String> answers(ColumnType type) {
    if (answers == 0 || answers < total) {
      return null;
    }
    if (type == ColumnType.NUMBER) {
      return List.of("0", "1");
    }
    boolean words = type == ColumnType.TEXT && numbers < total && !isOneSided();
    return words ? List.of(noes.last(), yeses.last()) : null;
  }

  /** True for nothing but "f", say, which may be false or female. */
  boolean isOneSided() {
    return total > 0
        && answers == total
        && numbers + booleans == 0
        && (noes.isEmpty() || yeses.isEmpty());
  }

  boolean zeroIsNobody() {
    return ids != null && ids.zeroIsNobody();
  }

  private boolean nearlyAll(long count) {
    return count >= NEARLY_ALL * total || allButOne(count);
  }

  private boolean allButOne(long count) {
    return count >= NUMBERS_PER_ODD_TEXT && count == total - 1;
  }

  /** True for short codes in capitals, such as DE or EMEA. */
  boolean holdsLetterCodes() {
    return letterCodes * 2 > total;
  }

  private static boolean isLetterCode(String text) {
    return text.length() >= 2
        && text.length() <= LONGEST_CODE
        && text.chars().allMatch(c -> c >= 'A' && c <= 'Z')
        && (Texts.yesOrNo(text) == null || text.equals("NO"));
  }

  private static void keep(Set<Integer> hashes, Object value, int most) {
    if (hashes.size() < most) {
      hashes.add(value.hashCode());
    }
  }
}
