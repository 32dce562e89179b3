package io.churnline.job.clean;

import io.churnline.connector.schema.PeriodColumns;
import io.churnline.connector.schema.SourceColumn;
import io.churnline.connector.schema.SourceSchema;
import io.churnline.connector.spi.ColumnNames;
import io.churnline.lake.Stamps;
import io.churnline.pipeline.UserSql;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.time.PeriodDays;
import io.churnline.support.spark.XxHash;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.commons.lang3.ObjectUtils;

/**
 * Hashes a billing export by the day on which each fact became known. Its rows are rewritten every
 * night, and yet only the as-of dates from a changed fact on become stale.
 */
final class PeriodFacts {
  /** What one slice's periods add up to. */
  static final class Tally implements Serializable {
    private final PeriodDays days = new PeriodDays();
    private final Map<Integer, Long> facts = new TreeMap<>();
    private final Map<Integer, Long> causes = new TreeMap<>();

    void addAll(Tally other) {
      days.addAll(other.days);
      other.facts.forEach((day, hash) -> facts.merge(day, hash, Long::sum));
      other.causes.forEach((day, hash) -> causes.merge(day, hash, Long::sum));
    }

    /**
     * @param exported the export's date, if it has one
     */
    Stamps.Periods stamp(Optional<LocalDate> exported) {
      if (days.isEmpty()) {
        return null;
      }
      return new Stamps.Periods(
          days.firstStart(),
          exported.orElseGet(days::reach),
          days.lapseAfter(exported.orElseGet(days::lastChange)).orElse(null),
          exported.isPresent() ? null : facts,
          exported.isPresent() || causes.isEmpty() ? null : causes);
    }

    private void add(LocalDate day, long hash, int kind) {
      if (day != null) {
        facts.merge((int) day.toEpochDay(), XxHash.of(hash, kind), Long::sum);
      }
    }
  }

  private final PeriodColumns columns;
  private final RowHashes hashes;
  private final int[] knownAtStart;
  private final int[] knownAtStop;

  PeriodFacts(RawSource raw, SourceSchema schema, RowHashes hashes) {
    SourceSpec source = raw.source();
    this.columns = new PeriodColumns(source, schema, raw.pipeline().timezone());
    this.hashes = hashes;
    List<String> atStart = new ArrayList<>(source.periodColumns());
    atStart.removeAll(Arrays.asList(source.end(), source.notice()));
    this.knownAtStart = placesOf(atStart, schema);
    this.knownAtStop =
        placesOf(raw.pipeline().except().map(UserSql::namesIn).orElse(List.of()), schema);
  }

  void add(CleanRow row, Tally tally) {
    LocalDate start = columns.start(row.typed());
    LocalDate end = columns.end(row.typed());
    LocalDate expires = columns.expires(row.typed());
    LocalDate notice = columns.notice(row.typed());
    tally.days.add(start, end, expires, notice);
    long period = hashes.of(row, knownAtStart);
    tally.add(start, period, 0);
    tally.add(notice, period, 1);
    // It may have stopped on any day since its start.
    tally.add(columns.stoppedWithoutEnd(row.typed()) ? start : null, period, 3);
    tally.add(ObjectUtils.min(end, expires), period ^ hashes.of(row, knownAtStop), 2);
    if (notice != null && knownAtStop.length > 0) {
      tally.causes.merge(
          (int) notice.toEpochDay(), period ^ hashes.of(row, knownAtStop), Long::sum);
    }
  }

  // By key, since SQL names a column in any case.
  private static int[] placesOf(List<String> names, SourceSchema schema) {
    List<String> keys = schema.columns().stream().map(SourceColumn::key).toList();
    return names.stream()
        .map(ColumnNames::key)
        .sorted()
        .mapToInt(keys::indexOf)
        .filter(place -> place >= 0)
        .toArray();
  }
}
