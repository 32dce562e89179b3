package io.churnline.job.clean;

import io.churnline.connector.schema.SourceSchema;
import io.churnline.job.clean.ReplacedRows.Cause;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.support.Counts;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.commons.lang3.stream.Streams;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.SparkSession;

/**
 * Finds the rows that a later export has corrected, in a log with no key. Say Tuesday's file has
 * most of the rows that Monday's had on their common days, but another amount for one customer and
 * time. Monday's row for that customer and time is then out.
 *
 * <p>A verdict rests on those two files alone, and both are read whenever its day is rebuilt.
 */
final class RollingExports {

  private static final int FEWEST_REPEATS = 3;
  private static final double MOSTLY = 0.8;

  private record FilePair(String earlier, String later) implements Serializable {}

  private RollingExports() {}

  /** False for a day's file, which may have a few late records but repeats no other. */
  static boolean spansDays(Collection<Long> rowsByDay) {
    long all = rowsByDay.stream().mapToLong(rows -> rows).sum();
    return rowsByDay.stream().allMatch(rows -> rows < MOSTLY * all);
  }

  /**
   * @param source with only the files that may overlap
   */
  static ReplacedRows of(
      SparkSession spark, Snapshot<Stamps.RawFile> raw, RawSource source, SourceSchema schema) {
    Version.Key sameMoment =
        (row, typer) -> row.reason() == null ? List.of(row.typed().time() + row.entityId()) : null;
    JavaRDD<Iterable<Version>> moments = Version.grouped(spark, raw, source, schema, sameMoment);
    Map<String, Map<String, Long>> rowsByFile = new HashMap<>();
    moments
        .flatMap(Iterable::iterator)
        .map(version -> List.of(version.fileId(), version.slice()))
        .countByValue()
        .forEach(
            (place, count) ->
                rowsByFile
                    .computeIfAbsent(place.get(0), id -> new HashMap<>())
                    .put(place.get(1), count));
    Set<FilePair> restating = new HashSet<>();
    moments
        .flatMap(RollingExports::repeats)
        .countByValue()
        .forEach(
            (pair, repeats) -> {
              if (restates(rowsByFile.get(pair.later()), rowsByFile.get(pair.earlier()), repeats)) {
                restating.add(pair);
              }
            });
    return restating.isEmpty()
        ? new ReplacedRows()
        : moments.aggregate(
            new ReplacedRows(),
            (replaced, moment) -> judge(moment, restating, replaced),
            ReplacedRows::merge);
  }

  /** One pair for each row of an earlier file that a later one has too. */
  private static Iterator<FilePair> repeats(Iterable<Version> moment) {
    Map<String, Set<Long>> contents = contentsByFile(moment);
    List<String> files = List.copyOf(contents.keySet());
    List<FilePair> pairs = new ArrayList<>();
    for (Version version : moment) {
      for (String later : files.subList(files.indexOf(version.fileId()) + 1, files.size())) {
        if (contents.get(later).contains(version.content())) {
          pairs.add(new FilePair(version.fileId(), later));
        }
      }
    }
    return pairs.iterator();
  }

  private static boolean restates(
      Map<String, Long> later, Map<String, Long> earlier, long repeats) {
    Map<String, Long> common = new HashMap<>(earlier);
    common.keySet().retainAll(later.keySet());
    return spansDays(later.values())
        && spansDays(earlier.values())
        && repeats >= FEWEST_REPEATS
        && 3 * repeats >= 2 * Counts.total(common);
  }

  private static ReplacedRows judge(
      Iterable<Version> moment, Set<FilePair> restating, ReplacedRows replaced) {
    Map<String, Set<Long>> contents = contentsByFile(moment);
    for (Version version : moment) {
      Set<Long> own = contents.get(version.fileId());
      // A row that is merely left out stays: only one in its place corrects it.
      if (contents.entrySet().stream()
          .anyMatch(
              later ->
                  restating.contains(new FilePair(version.fileId(), later.getKey()))
                      && !later.getValue().contains(version.content())
                      && !own.containsAll(later.getValue()))) {
        replaced.add(version, Cause.UPDATED);
      }
    }
    return replaced;
  }

  /** The oldest file first. */
  private static Map<String, Set<Long>> contentsByFile(Iterable<Version> moment) {
    Map<String, Set<Long>> contents = new LinkedHashMap<>();
    Streams.of(moment)
        .sorted(Version.OLDEST_FIRST)
        .forEachOrdered(
            version ->
                contents
                    .computeIfAbsent(version.fileId(), id -> new HashSet<>())
                    .add(version.content()));
    return contents;
  }
}
