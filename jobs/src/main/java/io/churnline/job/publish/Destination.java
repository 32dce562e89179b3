package io.churnline.job.publish;

import static org.apache.spark.sql.functions.not;

import io.churnline.connector.Connectors;
import io.churnline.connector.spi.Sink;
import io.churnline.job.quality.Gates;
import io.churnline.lake.Folder;
import io.churnline.lake.Lake;
import io.churnline.lake.table.ConcurrentChangeException;
import io.churnline.lake.table.ErasedIds;
import io.churnline.lake.table.Table;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.PublishSpec;
import io.churnline.pipeline.time.Dates;
import io.churnline.support.Fingerprint;
import io.churnline.support.Json;
import io.churnline.support.StoreFaults;
import io.churnline.support.Words;
import java.io.IOException;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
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

  /**
   * @param from fingerprint of the list; null while it is being delivered, or after that has failed
   */
  record Stamp(String place, LocalDate date, String from, long rows) {}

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

  /** Also those of places that the pipeline no longer names. */
  static List<Stamp> stamps(Lake lake) {
    Folder folder = lake.published();
    return folder.names().stream()
        .flatMap(name -> folder.read(name).stream())
        .map(json -> Json.read(json, Stamp.class))
        .toList();
  }

  String place() {
    return spec.place();
  }

  String what() {
    return Words.lowerCase(spec.what());
  }

  Optional<Stamp> stamp() {
    return lake.published().read(stampName()).map(json -> Json.read(json, Stamp.class));
  }

  /**
   * The newest date that has a list which no gate holds back, or else a later one that is there.
   */
  Optional<LocalDate> newest() {
    Gates gates = new Gates(pipeline, lake);
    Optional<LocalDate> cleared =
        lists().descendingKeySet().stream()
            .map(LocalDate::parse)
            .filter(date -> gates.holdingBack(date).isEmpty())
            .findFirst();
    return Stream.concat(cleared.stream(), stamp().map(Stamp::date).stream())
        .max(Comparator.naturalOrder());
  }

  /** The newest date, unless its list has been delivered. The place itself is not asked. */
  Optional<LocalDate> unpublished() {
    return newest().filter(date -> !isStampedWith(date));
  }

  private boolean isStampedWith(LocalDate date) {
    return stamp().filter(stamp -> from(date).equals(stamp.from())).isPresent();
  }

  /** Asks the place itself too, since someone may have emptied or deleted it. */
  boolean holds(LocalDate date) {
    return ask(sink::head)
            .filter(
                head -> spec.url() == null || head.size() == stamp().map(Stamp::rows).orElse(-1L))
            .isPresent()
        && isStampedWith(date);
  }

  boolean exists() {
    return ask(sink::head).isPresent();
  }

  void deleteDrafts() {
    Uncheck.run(sink::deleteDrafts);
  }

  /**
   * Returns the number of rows.
   *
   * @throws ConcurrentChangeException if the list has changed meanwhile, or a later one has come
   */
  long deliver(LocalDate date, Supplier<SparkSession> spark) {
    String from = from(date);
    Runnable stillWanted =
        () -> {
          if (!from.equals(from(date))
              || stamp().filter(last -> last.date().isAfter(date)).isPresent()) {
            throw new ConcurrentChangeException("the list for " + place());
          }
        };
    Dataset<Row> all =
        ExportedTable.valueOf(spec.what().name()).rows(pipeline, lake, Dates.of(date), null, spark);
    // An erasure may have left its mark, and not have reached the table yet.
    ErasedIds forgotten = lake.forgotten();
    Dataset<Row> rows =
        forgotten.isEmpty() ? all : all.where(not(forgotten.rowsIn(all).orElseThrow()));
    stillWanted.run();
    // First, so that forget looks here even after a crash.
    note(new Stamp(place(), date, null, 0));
    long written = ask(() -> sink.replace(rows, head -> stillWanted.run()));
    // A file has no lock, so a later list may have come between the last check and the rename.
    Optional<LocalDate> later = stamp().map(Stamp::date).filter(date::isBefore);
    if (later.isPresent()) {
      return deliver(later.get(), spark);
    }
    stillWanted.run();
    note(new Stamp(place(), date, from, written));
    return written;
  }

  private NavigableMap<String, ?> lists() {
    Table<?> table = spec.what() == PublishSpec.What.SCORES ? lake.scores() : lake.contacts();
    return table.snapshot().stamps();
  }

  private String from(LocalDate date) {
    return Fingerprint.of(
        spec.what(), date, lists().get(date.toString()), new TreeSet<>(lake.forgotten().marks()));
  }

  private void note(Stamp stamp) {
    lake.published().replace(stampName(), Json.write(stamp));
  }

  private String stampName() {
    return Fingerprint.of(place()) + ".json";
  }

  private <T> T ask(IOSupplier<T> work) {
    try {
      return work.get();
    } catch (IOException e) {
      throw StoreFaults.failure("Cannot publish to " + place(), e);
    }
  }
}
