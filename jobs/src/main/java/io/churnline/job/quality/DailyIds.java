package io.churnline.job.quality;

import static org.apache.spark.sql.functions.broadcast;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.collect_set;
import static org.apache.spark.sql.functions.count;
import static org.apache.spark.sql.functions.count_if;
import static org.apache.spark.sql.functions.exists;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.to_date;

import io.churnline.lake.CleanSlices;
import io.churnline.lake.Stamps;
import io.churnline.lake.Stamps.MatchedDay;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.columns.Columns;
import java.time.LocalDate;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import scala.Tuple2;

/**
 * Counts, for each day of a source, the ids that were customers before that day.
 *
 * @param start the column of {@code customers} that says since when they are, if it has one
 */
record DailyIds(
    SparkSession spark,
    Snapshot<Stamps.Cleaned> own,
    Snapshot<Stamps.Cleaned> customers,
    Optional<String> start) {
  private static final String FROM = "from";
  private static final String SEEN = "seen";

  static NavigableMap<LocalDate, MatchedDay> byDate(Map<String, MatchedDay> days) {
    NavigableMap<LocalDate, MatchedDay> dated = new TreeMap<>();
    days.forEach((slice, day) -> dated.put(LocalDate.parse(slice), day));
    return dated;
  }

  /**
   * Counts the days that are new or changed, and those of a late break, which may have been mended.
   */
  Map<String, MatchedDay> update(Map<String, MatchedDay> stored, Collection<LocalDate> accepted) {
    Map<String, MatchedDay> days = new TreeMap<>(stored);
    days.entrySet()
        .removeIf(
            day ->
                own.rows(day.getKey()) == 0
                    || !own.stamps().get(day.getKey()).digest().equals(day.getValue().digest()));
    LocalDate held =
        days.isEmpty() ? LocalDate.MAX : byDate(days).lastKey().minusDays(Gates.DAYS_HELD_BACK);
    IdBreak.in(byDate(days), accepted).stream()
        .filter(each -> !accepted.contains(each.first()))
        .filter(each -> each.ongoing() || each.last().isAfter(held))
        .forEach(each -> each.days().forEach(day -> days.remove(day.toString())));
    Set<String> due =
        IdsGate.withRows(own).stream()
            .filter(slice -> CleanSlices.day(slice).isPresent() && !days.containsKey(slice))
            .collect(Collectors.toSet());
    for (Row row : counted(due, false)) {
      String slice = row.getString(0);
      days.put(
          slice,
          new MatchedDay(own.stamps().get(slice).digest(), row.getLong(1), row.getLong(2), null));
    }
    // Customers may be missing from the main source's recent records. All are read only to be sure.
    for (Set<String> unsure = unsure(days, accepted);
        !unsure.isEmpty();
        unsure = unsure(days, accepted)) {
      for (Row row : counted(unsure, true)) {
        MatchedDay day = days.get(row.getString(0));
        days.put(
            row.getString(0), new MatchedDay(day.digest(), day.ids(), day.known(), row.getLong(2)));
      }
    }
    return days;
  }

  private static Set<String> unsure(Map<String, MatchedDay> days, Collection<LocalDate> accepted) {
    return IdBreak.in(byDate(days), accepted).stream()
        .flatMap(each -> each.days().stream().map(LocalDate::toString))
        .filter(slice -> days.get(slice).ever() == null)
        .collect(Collectors.toSet());
  }

  /** Rows of a slice, its ids, and the known among them. */
  private List<Row> counted(Set<String> slices, boolean whole) {
    if (slices.isEmpty()) {
      return List.of();
    }
    List<String> all = IdsGate.withRows(customers);
    Set<String> read = new TreeSet<>(whole ? all : List.of());
    Set<Tuple2<String, String>> windows = new HashSet<>();
    for (String slice : slices) {
      // Any export of periods says since when someone is a customer. A log says so day by day.
      List<String> recent =
          IdsGate.newest(
              customers,
              all.stream().filter(day -> start.isPresent() || day.compareTo(slice) < 0).toList());
      read.addAll(recent);
      boolean bounded = !whole && start.isEmpty() && !recent.isEmpty();
      windows.add(new Tuple2<>(slice, bounded ? recent.get(recent.size() - 1) : ""));
    }
    Column id = col(LakeColumns.CLEAN_ID);
    Column slice = col(LakeColumns.SLICE);
    Column since = start.map(column -> to_date(Columns.named(column)).cast("string")).orElse(slice);
    Dataset<Row> seen = customers.read(spark, read).groupBy(id).agg(collect_set(since).as(SEEN));
    Dataset<Row> from =
        spark
            .createDataset(
                List.copyOf(windows), Encoders.tuple(Encoders.STRING(), Encoders.STRING()))
            .toDF(LakeColumns.SLICE, FROM);
    return own.read(spark, slices)
        .select(id, slice)
        .distinct()
        .join(broadcast(from), LakeColumns.SLICE)
        .join(seen, LakeColumns.CLEAN_ID, "left")
        .withColumn(SEEN, exists(col(SEEN), day -> day.lt(slice).and(day.geq(col(FROM)))))
        .groupBy(slice)
        .agg(count(lit(1)), count_if(col(SEEN)))
        .collectAsList();
  }
}
