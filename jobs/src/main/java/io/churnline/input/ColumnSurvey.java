package io.churnline.input;

import io.churnline.input.Fields.Field;
import io.churnline.input.values.Times;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** One column of one file: where it first stood, and the values of its earliest days. */
final class ColumnSurvey implements Serializable {
  /** Days count whole, from the first, until they hold this many values. */
  private static final int ENOUGH_VALUES = 100;

  private final boolean mayHoldDates;
  private final boolean mayHoldCategories;
  private final boolean namesPlaces;
  private final TreeMap<Long, ValueTally> days = new TreeMap<>();
  private final Spellings spellings = new Spellings();
  private String name;
  private long firstSeen = Long.MAX_VALUE;
  private int position = Integer.MAX_VALUE;
  private long lastDayWanted = Long.MAX_VALUE;
  private long filled;
  private transient ValueTally lastTally;

  ColumnSurvey(Field field, SourceRules rules) {
    name = field.name;
    mayHoldDates = field.key.equals(rules.timeKey) || ColumnNames.looksLikeDate(name);
    mayHoldCategories = rules.unifiesCase(name);
    namesPlaces = ColumnNames.namesPlace(name);
  }

  String name() {
    return name;
  }

  int position() {
    return position;
  }

  boolean namesPlaces() {
    return namesPlaces;
  }

  /** How many records have a value, on any day. */
  long filled() {
    return filled;
  }

  void seen(String spelling, int at, long day) {
    if (day < firstSeen || (day == firstSeen && at < position)) {
      name = spelling;
      firstSeen = day;
      position = at;
    }
  }

  void add(Field field, long day, Times times) {
    filled++;
    if (mayHoldCategories && !field.literal()) {
      spellings.add(field.text, day, 1);
    }
    if (day == lastDayWanted && lastTally != null) {
      lastTally.add(field, times, mayHoldDates);
    } else if (day <= lastDayWanted) {
      days.computeIfAbsent(day, unused -> new ValueTally()).add(field, times, mayHoldDates);
      dropLaterDays();
    }
  }

  ColumnSurvey merge(ColumnSurvey other) {
    seen(other.name, other.position, other.firstSeen);
    filled += other.filled;
    spellings.addAll(other.spellings);
    other.days.forEach(
        (day, tally) -> days.computeIfAbsent(day, unused -> new ValueTally()).addAll(tally));
    dropLaterDays();
    return this;
  }

  Origin origin(String file) {
    int values = (int) Math.min(filled, Origin.TELLING_VALUES);
    return new Origin(days.isEmpty() ? firstSeen : days.firstKey(), values, file, position);
  }

  boolean holdsCategories() {
    return spellings.areCategories(lastDayWanted, values().total());
  }

  List<Category> categories() {
    return spellings.categories();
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
        lastTally = day.getValue();
        days.tailMap(lastDayWanted, false).clear();
        return;
      }
    }
  }
}
