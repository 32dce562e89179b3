package io.churnline.input;

import io.churnline.input.Fields.Field;
import io.churnline.input.values.Times;
import java.io.Serializable;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;

/** What is known of one column: where it first stood, and the values of its earliest days. */
final class ColumnSurvey implements Serializable {
  /** Days count whole, from the first, until they hold this many values. */
  private static final int ENOUGH_VALUES = 100;

  /** Earlier days first, then the order of the file. */
  static final Comparator<ColumnSurvey> ORDER =
      Comparator.<ColumnSurvey>comparingLong(column -> column.firstDay)
          .thenComparingInt(column -> column.position)
          .thenComparing(column -> column.name);

  private final boolean mayHoldDates;
  private final TreeMap<Long, ValueTally> days = new TreeMap<>();
  private final Spellings spellings = new Spellings();
  private String name;
  private long firstDay = Long.MAX_VALUE;
  private int position = Integer.MAX_VALUE;
  private long lastDayWanted = Long.MAX_VALUE;

  ColumnSurvey(String name, boolean mayHoldDates) {
    this.name = name;
    this.mayHoldDates = mayHoldDates;
  }

  String name() {
    return name;
  }

  void seen(String spelling, long day, int at) {
    if (day < firstDay
        || (day == firstDay
            && (at < position || (at == position && spelling.compareTo(name) < 0)))) {
      name = spelling;
      firstDay = day;
      position = at;
    }
  }

  boolean wants(long day) {
    return day <= lastDayWanted;
  }

  void add(Field field, long day, Times times) {
    days.computeIfAbsent(day, unused -> new ValueTally()).add(field, times, mayHoldDates);
    if (day != lastDayWanted || days.size() > 1) {
      dropLaterDays();
    }
  }

  void addAll(ColumnSurvey other) {
    seen(other.name, other.firstDay, other.position);
    spellings.addAll(other.spellings);
    other.days.forEach(
        (day, tally) -> days.computeIfAbsent(day, unused -> new ValueTally()).addAll(tally));
    dropLaterDays();
  }

  Spellings spellings() {
    return spellings;
  }

  boolean holdsCategories() {
    return spellings.areCategories(lastDayWanted, values().total());
  }

  ValueTally values() {
    ValueTally all = new ValueTally();
    days.values().forEach(all::addAll);
    return all;
  }

  private void dropLaterDays() {
    long values = 0;
    for (Map.Entry<Long, ValueTally> day : days.entrySet()) {
      values += day.getValue().total();
      if (values >= ENOUGH_VALUES) {
        lastDayWanted = day.getKey();
        days.tailMap(lastDayWanted, false).clear();
        return;
      }
    }
  }
}
