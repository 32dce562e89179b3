package io.churnline.job.ingest;

import io.churnline.connector.schema.RecordTyper;
import io.churnline.connector.schema.SourceSchema;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.RecordStream;
import io.churnline.connector.spi.Watermark;
import io.churnline.lake.RawRow;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.SliceWriter;
import io.churnline.lake.table.Staging;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.DataException;
import io.churnline.support.Fingerprint;
import io.churnline.support.Words;
import java.io.Serializable;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.SerializableConfiguration;

/**
 * An export of the last so many days that is overwritten under one name. The records that have
 * dropped off its old end stay in {@code raw} under a name of their own, as an expired file's do.
 *
 * @param was the file as {@code raw} has it
 */
record RollingExport(
    Pipeline pipeline, String source, Stamps.RawFile was, Broadcast<SerializableConfiguration> conf)
    implements Serializable {
  /** Records that lie further before the new export were misdated, and have been corrected. */
  private static final long LONGEST_GAP = TimeUnit.DAYS.toMicros(31);

  private static final String EARLIER = " (earlier records, ";

  private record Day(long records, long first, long last) implements Serializable {
    static final Day NONE = new Day(0, Long.MAX_VALUE, Long.MIN_VALUE);

    /**
     * @param earlier the same day in the last export, or null
     */
    boolean areLateFor(Day earlier) {
      return earlier == null
          || 10 * records < earlier.records
          || (records <= AbsentRows.FEW && 2 * records < earlier.records);
    }

    Day plus(Day other) {
      return new Day(
          records + other.records, Math.min(first, other.first), Math.max(last, other.last));
    }
  }

  /** A file that is named for a day is only ever corrected. */
  static boolean mayBe(SourceSpec source, Stamps.RawFile was, SourceFile now, boolean force) {
    return was != null
        && source.dated()
        && source.time() != null
        && source.keepsRemovedFiles()
        && was.namedDay() == null
        && (force || !was.version().equals(now.file().version()));
  }

  /**
   * The time before which the earlier records stay; empty if the file was only corrected or grew.
   *
   * @param alone whether no other file of the source stayed as it was, or this one has rolled
   *     before. Only then is an export that shares no day with the last one its sequel
   * @param date the run's
   * @throws DataException if such an export has lost its newest days, as one that broke off has
   */
  Optional<Long> begins(
      JavaRDD<RawRow> earlier, JavaRDD<CopyTask> file, boolean alone, LocalDate date) {
    NavigableMap<Long, Day> before =
        merged(
            earlier
                .map(RawRow::text)
                .mapPartitions(texts -> List.of(days(texts, was.layout())).iterator()));
    NavigableMap<Long, Day> now = merged(file.map(this::days));
    if (before.isEmpty() || now.isEmpty()) {
      return Optional.empty();
    }
    long lost =
        before.tailMap(now.lastKey(), false).values().stream().mapToLong(Day::records).sum();
    if (alone && lost > AbsentRows.FEW && now.lastKey() >= before.firstKey() && !accepts(date)) {
      throw new DataException(
          "%s has lost its newest %s, as an export does that broke off. The lake is as it was. Run again once it is whole, or if it is right, list %s under quality.accept."
              .formatted(was.name(), Words.counted(lost, "record"), date));
    }
    boolean overlaps = !Collections.disjoint(before.keySet(), now.keySet());
    boolean rolledOn = now.lastKey() > before.lastKey();
    // Late records of a day do not make the export hold that day.
    now.entrySet()
        .removeIf(
            day ->
                day.getKey() <= before.lastKey()
                    && day.getValue().areLateFor(before.get(day.getKey())));
    AbsentRows absent = new AbsentRows();
    before.forEach(
        (day, old) -> {
          Day fresh = now.getOrDefault(day, Day.NONE);
          if (fresh.records > 0) {
            absent.found(day, fresh.first, Math.min(old.records, fresh.records));
          }
          absent.absent(day, old.last, Math.max(0, old.records - fresh.records), false);
        });
    now.forEach((day, fresh) -> absent.arrived(day, fresh.first));
    Long through = absent.purgedThrough();
    if (through == null) {
      return Optional.empty();
    }
    long firstDay = now.ceilingKey(dayOf(through));
    long start = now.get(firstDay).first;
    Day cut = before.headMap(firstDay).values().stream().reduce(Day.NONE, Day::plus);
    boolean rolling =
        cut.records > (rolledOn ? 0 : AbsentRows.FEW)
            && (overlaps || alone)
            && start - cut.last <= LONGEST_GAP;
    return rolling ? Optional.of(start) : Optional.empty();
  }

  boolean accepts(LocalDate date) {
    return pipeline.quality().accept().contains(date);
  }

  boolean hasRolledBefore(Collection<Stamps.RawFile> files) {
    return files.stream().anyMatch(file -> file.name().startsWith(was.name() + EARLIER));
  }

  /** For an export that is empty for now: its records stay, to be compared with the next one. */
  Stamps.RawFile stampAt(String version) {
    return new Stamps.RawFile(
        was.name(), false, null, version, was.reading(), was.layout(), was.digest(), null);
  }

  /** That of the records that stay. Its folder is the file's, since folders may give columns. */
  Stamps.RawFile stampBefore(long start) {
    String digest = Fingerprint.of(was.digest(), start);
    String name = was.name() + EARLIER + digest.substring(0, 7) + ")";
    return new Stamps.RawFile(
        name, false, null, was.version(), was.reading(), was.layout(), digest, List.of());
  }

  List<SliceWriter.Written> keepBefore(
      long start,
      JavaRDD<RawRow> earlier,
      JavaRDD<CopyTask> file,
      ForgottenRecords forgotten,
      Staging raw) {
    String name = stampBefore(start).name();
    String id = SourceFile.id(name, false);
    Set<String> again =
        new HashSet<>(file.flatMap(task -> textsBefore(start, task).iterator()).collect());
    return earlier
        .mapPartitions(
            rows -> {
              RecordTyper typer = typer(was.layout());
              var theirs = forgotten.in(was.layout(), null);
              try (SliceWriter out = new SliceWriter(raw, conf.value().value())) {
                rows.forEachRemaining(
                    row -> {
                      Instant time = typer.type(row.text()).time();
                      if (time != null
                          && Watermark.micros(time) < start
                          && !again.contains(Fingerprint.of(row.text()))
                          && !theirs.test(row.text())) {
                        out.write(id, new Object[] {id, name, row.line(), row.row(), row.text()});
                      }
                    });
                return List.of(out.written()).iterator();
              }
            })
        .collect();
  }

  /** Fingerprints of the late and backdated records, which the last export may have had too. */
  private List<String> textsBefore(long start, CopyTask task) {
    List<String> texts = new ArrayList<>();
    try (RecordStream records = task.split().open(conf.value().value())) {
      RecordTyper typer = typer(records.layout());
      records.forEachRemaining(
          record -> {
            Instant time = typer.type(record.text()).time();
            if (time != null && Watermark.micros(time) < start) {
              texts.add(Fingerprint.of(record.text()));
            }
          });
    }
    return texts;
  }

  private NavigableMap<Long, Day> days(CopyTask task) {
    try (RecordStream records = task.split().open(conf.value().value())) {
      return days(
          IteratorUtils.transformedIterator(records, each -> each.text()), records.layout());
    }
  }

  private NavigableMap<Long, Day> days(Iterator<String> texts, FileLayout layout) {
    NavigableMap<Long, Day> days = new TreeMap<>();
    RecordTyper typer = texts.hasNext() ? typer(layout) : null;
    while (texts.hasNext()) {
      Instant time = typer.type(texts.next()).time();
      if (time != null) {
        long micros = Watermark.micros(time);
        days.merge(dayOf(micros), new Day(1, micros, micros), Day::plus);
      }
    }
    return days;
  }

  private static NavigableMap<Long, Day> merged(JavaRDD<NavigableMap<Long, Day>> parts) {
    NavigableMap<Long, Day> days = new TreeMap<>();
    parts.collect().forEach(part -> part.forEach((day, some) -> days.merge(day, some, Day::plus)));
    return days;
  }

  private long dayOf(long micros) {
    return LocalDate.from(TableComparison.at(micros, pipeline.timezone())).toEpochDay();
  }

  private RecordTyper typer(FileLayout layout) {
    return new RecordTyper(pipeline, source, SourceSchema.EMPTY, layout, null);
  }
}
