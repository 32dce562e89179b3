package io.churnline.job.ingest;

import io.churnline.connector.spi.TableRead.Continuity;
import io.churnline.connector.spi.Watermark;
import io.churnline.job.JobContext;
import io.churnline.job.ingest.RowPairs.Pair;
import io.churnline.job.ingest.TableCheckpoint.Kept;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.spec.SourceSpec.RemovedFiles;
import io.churnline.support.DataException;
import io.churnline.support.Words;
import java.io.Serializable;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.spark.api.java.JavaRDD;

/**
 * Decides, after a read of a whole table, which of the lake's rows stay beside the table's.
 *
 * @param table its name in words
 * @param earlier what the last read kept
 * @param unchanged how many rows are as they were, and so among no pairs, by their day or by {@link
 *     LocalDate#MAX}
 * @param archived the slices of which the table had no row at the last read
 * @param newest the time of the table's newest row
 */
record TableComparison(
    JobContext context,
    String name,
    String table,
    Continuity continuity,
    Kept earlier,
    Map<LocalDate, Long> unchanged,
    Set<String> archived,
    long newest) {

  /**
   * @param through the time up to which rows are kept for good; null for none
   * @param held how many later rows are kept in doubt
   * @param deleted how many go
   */
  record Verdict(
      JavaRDD<TableRow> kept, Long through, boolean keysReused, long held, long deleted) {}

  /**
   * @param keyNamesCustomer such a key never passes to another row
   * @throws DataException if more rows are absent than a purge and a few deletions explain
   */
  Verdict of(RowPairs byKey, boolean keyNamesCustomer, boolean hasKey, boolean empty) {
    SourceSpec source = context.pipeline().source(name);
    long same = unchanged.values().stream().mapToLong(rows -> rows).sum();
    boolean reused = hasKey && !keyNamesCustomer && byKey.keysAreReused(same);
    RowPairs pairs =
        (reused ? byKey.withoutReusedKeys() : (keyNamesCustomer ? byKey : byKey.withoutStrangers()))
            .andAlike();

    boolean drops = source.removedFiles() == RemovedFiles.DROP;
    AbsentRows newlyAbsent = absentAfter(earlier.through(), pairs);
    AbsentRows absent = newlyAbsent;
    Long purged = earlier.through();
    if (absent.count() > 0 && source.dated()) {
      Long further = empty ? Long.valueOf(Long.MAX_VALUE) : absent.purgedThrough();
      Long thinned = absent.thinnedThrough(purged != null);
      if (thinned != null && (further == null || thinned > further)) {
        further = thinned;
      }
      if (further != null) {
        purged = further;
        absent = absentAfter(purged, pairs);
      }
    }

    // Without an id, a changed row could not be told from a new one, and would count twice.
    boolean keeps = source.removedFiles() == RemovedFiles.KEEP && source.id() != null;
    boolean accepted = context.pipeline().quality().accept().contains(context.dates().to());
    boolean doubtful =
        continuity == Continuity.REWRITTEN
            || (absent.endsEarly() && continuity != Continuity.INTACT);
    boolean tooMany = absent.areTooMany(continuity);
    if (tooMany && !keeps && !accepted && (!drops || doubtful || absent.endsEarly())) {
      throw refusal(newlyAbsent);
    }
    boolean replaced = !tooMany && absent.wereReplaced(continuity);
    boolean waited = earlier.heldOn() != null && context.dates().to().isAfter(earlier.heldOn());
    // A load that broke off must unblock nobody, however long it stays as it is.
    boolean unsure =
        !context.pipeline().role(name).has(Trait.MUST_LOSE_NO_ROW)
            ? doubtful && !replaced && !waited
            : (continuity == Continuity.INTACT ? earlier.heldOn() != null : !waited);
    boolean holds = unsure && source.id() != null && !(keeps || drops || accepted);
    boolean all = holds || (keeps && !replaced);

    RowPairs.Counts counts = pairs.counts();
    Rule rule =
        new Rule(
            drops ? null : purged,
            earlier.through(),
            drops ? Set.of() : archived,
            !drops,
            all,
            counts.matched + same >= counts.alike,
            continuity == Continuity.REWRITTEN,
            context.pipeline().timezone());
    return new Verdict(
        pairs.pairs().filter(rule::keeps).map(Pair::stored),
        keeps && all ? Long.valueOf(Long.MAX_VALUE) : rule.through,
        reused,
        holds ? absent.count() : 0,
        all ? 0 : absent.count());
  }

  /**
   * @param all whether every absent row stays
   * @param recognises whether most rows were known by their key or text
   */
  private record Rule(
      Long through,
      Long throughBefore,
      Set<String> archived,
      boolean keepsEnded,
      boolean all,
      boolean recognises,
      boolean reloaded,
      ZoneId zone)
      implements Serializable {

    boolean keeps(Pair pair) {
      TableRow row = pair.stored();
      if (row == null) {
        return false;
      }
      boolean wasGone = archived.contains(row.slice());
      boolean purged = wasGone || row.isAtOrBefore(through);
      if (pair.fetched() == null) {
        return all || purged || (keepsEnded && row.ended());
      }
      // A refund may well have the customer and the time of a purged order. But among the rows
      // that an earlier purge spared, a like row is the same one, changed.
      boolean justPurged = !row.isAtOrBefore(throughBefore);
      return pair.alike()
          && purged
          && recognises
          && (row.key() != null || (!reloaded && (wasGone || (justPurged && isBareDate(row)))));
    }

    private boolean isBareDate(TableRow row) {
      return row.time() != null && at(row.time(), zone).toLocalTime().equals(LocalTime.MIDNIGHT);
    }
  }

  /** Counts the rows that are later than this time. */
  private AbsentRows absentAfter(Long through, RowPairs pairs) {
    ZoneId zone = context.pipeline().timezone();
    Set<String> gone = archived;
    long end = newest;
    AbsentRows absent =
        pairs
            .pairs()
            .aggregate(
                new AbsentRows(),
                (counts, pair) -> {
                  TableRow row = pair.stored() != null ? pair.stored() : pair.fetched();
                  if (row.isAtOrBefore(through)) {
                    return counts;
                  }
                  long time = Objects.requireNonNullElse(row.time(), Long.MIN_VALUE);
                  long day =
                      row.time() == null
                          ? AbsentRows.NO_DAY
                          : at(time, zone).toLocalDate().toEpochDay();
                  if (pair.stored() == null) {
                    return counts.arrived(day, time);
                  }
                  if (pair.isMatch()) {
                    return counts.found(day, time, 1);
                  }
                  return gone.contains(row.slice()) || row.ended()
                      ? counts
                      : counts.absent(day, time, 1, time > end);
                },
                AbsentRows::merge);
    unchanged.forEach(
        (day, rows) -> {
          if (day.equals(LocalDate.MAX)) {
            absent.found(AbsentRows.NO_DAY, Long.MIN_VALUE, rows);
          } else if (through == null || startOf(day, zone) > through) {
            absent.found(day.toEpochDay(), startOf(day, zone), rows);
          }
        });
    return absent;
  }

  private DataException refusal(AbsentRows absent) {
    return new DataException(
        """
        The source %s has lost %s of its %s: %s no longer has them%s. The lake is as it was.
          If the table is being loaded, run again once it is whole.
          If they were deleted on purpose, list %s under quality.accept, and the lake drops them too.
          If they were archived, set removed_files: keep under the source, and the lake keeps them."""
            .formatted(
                name,
                Words.number(absent.count()),
                Words.counted(absent.stored(), "row"),
                table,
                continuity == Continuity.REWRITTEN
                    ? ", and was emptied or rewritten since the last read"
                    : "",
                context.dates().to()));
  }

  static long startOf(LocalDate day, ZoneId zone) {
    return Watermark.micros(day.atStartOfDay(zone).toInstant());
  }

  static ZonedDateTime at(long time, ZoneId zone) {
    return Watermark.time(time).atOffset(ZoneOffset.UTC).atZoneSameInstant(zone);
  }
}
