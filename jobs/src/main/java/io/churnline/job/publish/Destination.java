package io.churnline.job.publish;

import static org.apache.spark.sql.functions.not;

import io.churnline.connector.Connectors;
import io.churnline.connector.spi.ListHead;
import io.churnline.connector.spi.Sink;
import io.churnline.job.LakeView;
import io.churnline.job.campaign.Ledger;
import io.churnline.job.lists.BlockList;
import io.churnline.job.lists.Lists;
import io.churnline.lake.Lake;
import io.churnline.lake.table.ConcurrentChangeException;
import io.churnline.lake.table.ErasedIds;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.PublishSpec;
import io.churnline.support.Fingerprint;
import io.churnline.support.Json;
import io.churnline.support.StoreFaults;
import io.churnline.support.UsageException;
import io.churnline.support.Words;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOSupplier;
import org.apache.commons.io.function.Uncheck;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** One table or file under {@code publish}, and what the lake knows it to hold. */
final class Destination {
  private final Pipeline pipeline;
  private final Lake lake;
  private final PublishSpec spec;
  private final Sink sink;

  Destination(Pipeline pipeline, Lake lake, PublishSpec spec) {
    this.pipeline = pipeline;
    this.lake = lake;
    this.spec = spec;
    this.sink = Connectors.sink(spec, pipeline.timezone(), lake.configuration());
  }

  static List<Destination> all(Pipeline pipeline, Lake lake) {
    return pipeline.publish().stream().map(spec -> new Destination(pipeline, lake, spec)).toList();
  }

  String place() {
    return spec.place();
  }

  String what() {
    return Words.lowerCase(spec.what());
  }

  String noteName() {
    return Fingerprint.of(spec.identity()) + ".json";
  }

  /** The date of the list that went there last, or was on its way. */
  Optional<LocalDate> date() {
    return note().map(PublishNote::date);
  }

  /** The date of the list that belongs there: the newest, or a later one that is there. */
  Optional<LocalDate> newest(Lists lists) {
    return Stream.concat(
            lists.newestFirst().filter(date -> has(lists, date)).findFirst().stream(),
            date().filter(date -> !lists.isRetracted(date)).stream())
        .max(Comparator.naturalOrder());
  }

  /** Whether the lake has rows of this date for the place. */
  boolean has(Lists lists, LocalDate date) {
    return lists.isScored(date)
        && (spec.what() == PublishSpec.What.SCORES || lists.ledger().dates().contains(date));
  }

  /** The newest date, unless its list has been delivered. The place itself is not asked. */
  Optional<LocalDate> unpublished(Lists lists) {
    return newest(lists).filter(date -> !wasGiven(date));
  }

  boolean wasGiven(LocalDate date) {
    return noteOf(date).isPresent();
  }

  /** A place may have been published to under another name. */
  boolean mayHaveBeenUsed() {
    return !lake.published().names().isEmpty();
  }

  /** Empty if there is no such table or file. */
  Optional<ListHead> head() {
    return ask(sink::head);
  }

  /** Someone may have emptied, edited or deleted the place since. */
  boolean holds(LocalDate date, ListHead head) {
    return noteOf(date).filter(note -> note.isWholeIn(head, spec.url() != null)).isPresent();
  }

  /** Empty if what the place holds is this lake's to replace. */
  Optional<String> whyNotOurs(Optional<ListHead> head) {
    return head.flatMap(held -> Ownership.whyNot(lake, noteName(), held));
  }

  /** The pipeline file's own check sees neither links nor patterns. */
  void requireNoInput() {

    Optional.ofNullable(spec.path())
        .flatMap(file -> Connectors.sourceReading(file, pipeline))
        .ifPresent(
            source -> {
              throw new UsageException(
                  "%s is input of the source %s, so the list would be read as data. Publish to another file."
                      .formatted(place(), source));
            });
  }

  boolean holdsAny(ErasedIds customers) {
    return ask(() -> sink.holdsAny(customers::includes));
  }

  void deleteDrafts() {
    Uncheck.run(sink::deleteDrafts);
  }

  /**
   * Returns the number of rows.
   *
   * @param old the head that the place has, if it is this lake's
   * @throws ConcurrentChangeException if the list has changed meanwhile, or a later one has come
   */
  long deliver(LocalDate date, Optional<ListHead> old, Supplier<SparkSession> spark) {
    requireNoInput();
    String from = from(date);
    Runnable stillWanted =
        () -> {
          if (!from.equals(from(date)) || laterThan(date).isPresent()) {
            throw new ConcurrentChangeException("the list for " + place());
          }
        };
    Dataset<Row> all = table().toActOn(pipeline, lake, date, spark);
    // An erasure may have left its mark, and not have reached the table yet.
    ErasedIds forgotten = lake.forgotten();
    Dataset<Row> rows =
        forgotten.isEmpty() ? all : all.where(not(forgotten.rowsIn(all).orElseThrow()));
    stillWanted.run();
    // First, so that forget looks here even after a crash.
    note(date, null, 0, old);
    old.ifPresent(this::deleteOlderNotes);
    long written =
        ask(
            () ->
                sink.replace(
                    rows,
                    head -> {
                      stillWanted.run();
                      note(date, null, 0, Optional.of(head.get()));
                      // Before they show: picks that people may have seen must never be dropped.
                      new Ledger(now()).markDelivered(date);
                    }));
    // A file has no lock, so a later list may have come between the last check and the rename.
    Optional<LocalDate> later = laterThan(date);
    if (later.isPresent()) {
      return deliver(later.get(), Optional.empty(), spark);
    }
    stillWanted.run();
    note(date, from, written, Optional.empty());
    return written;
  }

  /** Leaves the columns, and no rows. */
  void empty(ListHead old, Supplier<SparkSession> spark) {
    requireNoInput();
    Optional<LocalDate> last = date();
    ask(
        () ->
            sink.replace(
                table().noRows(lake, spark.get()),
                head -> {
                  if (!date().equals(last)) {
                    throw new ConcurrentChangeException("the list for " + place());
                  }
                }));
    deleteOlderNotes(old);
    deleteNote();
  }

  /** For a place that holds nothing of this lake's any more. */
  void deleteNote() {
    lake.published().delete(noteName());
  }

  // No commit would catch a stale view here, so each check takes its own.
  private LakeView now() {
    return new LakeView(pipeline, lake);
  }

  private ExportedTable table() {
    return ExportedTable.valueOf(spec.what().name());
  }

  private Optional<LocalDate> laterThan(LocalDate date) {
    return date().filter(date::isBefore).filter(later -> !Lists.of(now()).isRetracted(later));
  }

  private String from(LocalDate date) {
    Object list =
        spec.what() == PublishSpec.What.SCORES
            ? lake.scores().snapshot().stamps().get(date.toString())
            : Optional.ofNullable(lake.contacts().snapshot().stamps().get(date.toString()))
                .map(picks -> picks.withDelivered(null))
                .orElse(null);
    List<Object> parts =
        new ArrayList<>(
            Arrays.asList(spec.what(), date, list, new TreeSet<>(lake.forgotten().marks())));
    new BlockList(now()).digest().ifPresent(parts::add);
    if (spec.keepsRawText()) {
      parts.add("raw");
    }
    return Fingerprint.of(parts.toArray());
  }

  private Optional<PublishNote> noteOf(LocalDate date) {
    return note().filter(note -> from(date).equals(note.from()));
  }

  private Optional<PublishNote> note() {
    return PublishNote.read(lake, noteName()).or(() -> olderNotes().values().stream().findFirst());
  }

  /** Those that were written when the place's URL had other options. */
  private Map<String, PublishNote> olderNotes() {
    Map<String, PublishNote> notes = spec.url() == null ? new TreeMap<>() : PublishNote.all(lake);
    notes.values().removeIf(note -> !note.place().equals(place()));
    all(pipeline, lake).forEach(named -> notes.remove(named.noteName()));
    return notes;
  }

  // Only the list proves that the other options led to the same table.
  private void deleteOlderNotes(ListHead head) {
    olderNotes()
        .forEach(
            (name, note) -> {
              if (head.date() != null && note.vouchesFor(head, lake.registry())) {
                lake.published().delete(name);
              }
            });
  }

  private void note(LocalDate date, String from, long rows, Optional<ListHead> head) {
    List<ListHead> heads = PublishNote.headsWith(PublishNote.read(lake, noteName()), head);
    lake.published()
        .replace(
            noteName(),
            Json.write(new PublishNote(place(), date, from, rows, lake.toString(), heads)));
  }

  private <T> T ask(IOSupplier<T> work) {
    try {
      return work.get();
    } catch (IOException | UncheckedIOException e) {
      throw StoreFaults.failure("Cannot publish to " + place(), e);
    }
  }
}
