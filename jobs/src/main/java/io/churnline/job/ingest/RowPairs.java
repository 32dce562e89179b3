package io.churnline.job.ingest;

import io.churnline.job.ingest.TableRow.Digest;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function;
import scala.Tuple2;

/**
 * Which of the lake's rows the table still has. A row is known by its key, or without one by its
 * text, and failing that by its customer and time.
 *
 * @param gone the slices whose rows the table is known to have lost
 */
record RowPairs(JavaRDD<Pair> pairs, Set<String> gone) {

  /**
   * @param stored null for a row that is new in the table
   * @param fetched null for a row that is absent from the table
   * @param alike true if the two share only their customer and time
   */
  record Pair(TableRow stored, TableRow fetched, boolean alike) implements Serializable {
    static Pair alone(TableRow row) {
      return row.slice() == null ? new Pair(null, row, false) : new Pair(row, null, false);
    }

    boolean isMatch() {
      return stored != null && fetched != null;
    }

    /** A key that has passed to another row, and so no correction. */
    private boolean areStrangers(Set<String> gone) {
      return isMatch()
          && !stored.hasTimeOf(fetched)
          && (stored.customer() != fetched.customer() || gone.contains(stored.slice()));
    }

    private boolean agrees() {
      return stored.customer() == fetched.customer() && stored.hasTimeOf(fetched);
    }
  }

  /** Counts over all pairs. */
  static final class Counts implements Serializable {
    long matched;
    long alike;
    long arrived;

    /** Of the matches by key or text, those with the same customer and time. */
    long agreeing;

    long strangers;
    private long lowestStoredKey = Long.MAX_VALUE;
    private long highestFetchedKey = Long.MIN_VALUE;
    private long newestStored = Long.MIN_VALUE;
    private long oldestMatched = Long.MAX_VALUE;

    private Counts add(Pair pair, Set<String> gone) {
      TableRow stored = pair.stored;
      TableRow fetched = pair.fetched;
      if (stored == null) {
        arrived++;
      } else {
        newestStored =
            Math.max(newestStored, Objects.requireNonNullElse(stored.time(), Long.MIN_VALUE));
        lowestStoredKey =
            Math.min(lowestStoredKey, Objects.requireNonNullElse(stored.key(), Long.MAX_VALUE));
      }
      if (fetched != null && fetched.key() != null) {
        highestFetchedKey = Math.max(highestFetchedKey, fetched.key());
      }
      if (pair.alike) {
        alike++;
      } else if (pair.isMatch()) {
        matched++;
        agreeing += pair.agrees() ? 1 : 0;
        strangers += pair.areStrangers(gone) ? 1 : 0;
        oldestMatched =
            Math.min(oldestMatched, Objects.requireNonNullElse(fetched.time(), Long.MIN_VALUE));
      }
      return this;
    }

    private Counts merge(Counts other) {
      matched += other.matched;
      alike += other.alike;
      arrived += other.arrived;
      agreeing += other.agreeing;
      strangers += other.strangers;
      lowestStoredKey = Math.min(lowestStoredKey, other.lowestStoredKey);
      highestFetchedKey = Math.max(highestFetchedKey, other.highestFetchedKey);
      newestStored = Math.max(newestStored, other.newestStored);
      oldestMatched = Math.min(oldestMatched, other.oldestMatched);
      return this;
    }
  }

  /**
   * @param reusedThrough up to this time, the lake's keys have since been given to other rows
   */
  static RowPairs byKey(JavaRDD<TableRow> rows, Long reusedThrough, Set<String> gone, int tasks) {
    return new RowPairs(
        rows.groupBy(row -> row.key() != null ? row.key() : row.hashA(), tasks)
            .values()
            .flatMap(
                group ->
                    group.iterator().next().key() == null
                        ? oneToOne(group, false)
                        : ofOneKey(group, reusedThrough)),
        gone);
  }

  /** Pairs those that are still alone by their customer and time. */
  RowPairs andAlike() {
    JavaRDD<Pair> alike =
        pairs
            .filter(pair -> !pair.isMatch())
            .map(pair -> pair.stored != null ? pair.stored : pair.fetched)
            .groupBy(row -> new Tuple2<>(row.customer(), row.time()), pairs.getNumPartitions())
            .values()
            .flatMap(group -> oneToOne(group, true));
    return new RowPairs(pairs.filter(Pair::isMatch).union(alike), gone);
  }

  /** Parts the pairs that have little but their key in common. */
  RowPairs withoutReusedKeys() {
    return parted(pair -> pair.isMatch() && !pair.agrees());
  }

  RowPairs withoutStrangers() {
    Set<String> lost = gone;
    return parted(pair -> pair.areStrangers(lost));
  }

  private RowPairs parted(Function<Pair, Boolean> which) {
    return new RowPairs(
        pairs.flatMap(
            pair ->
                (which.call(pair)
                        ? Stream.of(Pair.alone(pair.stored), Pair.alone(pair.fetched))
                        : Stream.of(pair))
                    .iterator()),
        gone);
  }

  /** Of the lake's rows, by slice. */
  Map<String, Digest> storedDigests() {
    return pairs
        .filter(pair -> pair.stored != null)
        .mapToPair(pair -> new Tuple2<>(pair.stored.slice(), pair.stored.digest()))
        .reduceByKeyLocally(Digest::plus);
  }

  Counts counts() {
    Set<String> lost = gone;
    return pairs.aggregate(new Counts(), (counts, pair) -> counts.add(pair, lost), Counts::merge);
  }

  /**
   * Whether the table's keys now name other rows, as they do once its ids have started again. Most
   * rows would then have changed their time or customer. That is taken for a correction only if
   * they kept one of the two, stayed among the lake's times, and are not there under other keys.
   *
   * @param unchanged how many rows were left out of the pairs, since they are as they were
   */
  boolean keysAreReused(long unchanged) {
    Counts keys = counts();
    if (keys.matched + unchanged == 0) {
      return keys.highestFetchedKey < keys.lowestStoredKey;
    }
    if (2 * keys.strangers > keys.matched - keys.agreeing) {
      return true;
    }
    // A few rows that moved, among new ones with keys of their own, were only corrected.
    boolean beginsAnew =
        keys.oldestMatched > keys.newestStored
            && (keys.matched > AbsentRows.FEW || keys.arrived == 0);
    return 2 * (keys.agreeing + unchanged) < keys.matched + unchanged
        && (beginsAnew
            || 2 * withoutReusedKeys().andAlike().counts().alike > keys.matched - keys.agreeing);
  }

  /** The table's row takes the place of every earlier version. */
  private static Iterator<Pair> ofOneKey(Iterable<TableRow> group, Long reusedThrough) {
    List<TableRow> stored = new ArrayList<>();
    List<TableRow> fetched = new ArrayList<>();
    group.forEach(row -> (row.slice() == null ? fetched : stored).add(row));
    List<Pair> pairs = new ArrayList<>();
    int matches = 0;
    for (TableRow row : stored) {
      TableRow now =
          fetched.stream()
              .filter(row::hasTimeOf)
              .findFirst()
              .orElse(fetched.isEmpty() || row.isAtOrBefore(reusedThrough) ? null : fetched.get(0));
      pairs.add(new Pair(row, now, false));
      matches += now == null ? 0 : 1;
    }
    fetched.stream().skip(matches).map(Pair::alone).forEach(pairs::add);
    return pairs.iterator();
  }

  private static Iterator<Pair> oneToOne(Iterable<TableRow> group, boolean alike) {
    Deque<TableRow> stored = new ArrayDeque<>();
    Deque<TableRow> fetched = new ArrayDeque<>();
    group.forEach(row -> (row.slice() == null ? fetched : stored).add(row));
    List<Pair> pairs = new ArrayList<>();
    while (!stored.isEmpty() || !fetched.isEmpty()) {
      boolean both = !stored.isEmpty() && !fetched.isEmpty();
      pairs.add(new Pair(stored.poll(), fetched.poll(), alike && both));
    }
    return pairs.iterator();
  }
}
