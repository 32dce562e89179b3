package io.churnline.connector.spi;

import io.churnline.pipeline.time.Dates;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.SerializableConfiguration;

/**
 * Where one source's records come from. A unit is a file, or whatever else is read as a whole.
 * Ingest copies each unit whose version has changed, unless this is a {@link TableSource}.
 */
public interface Source {
  /** Names the units, and reads no records. */
  List<InputFile> list();

  /** Those of a customer table's rows to score. */
  default List<InputFile> listToScore() {
    return List.of();
  }

  /** Why a run for these dates should still wait. */
  Optional<String> awaited(Dates dates, ZoneId zone, Due due, Instant now);

  /** How the unit is written. */
  FileLayout layout(InputFile unit);

  /** All of the unit's records, always in the same order. */
  RecordStream open(InputFile unit, FileLayout layout);

  /** What is ingested and replaced on its own, such as each data file of a Delta table. */
  default List<InputFile> units(InputFile listed) {
    return List.of(listed);
  }

  /** The unit in parts of about this size, in order, for tasks to read. None to read it whole. */
  default List<Split> splits(
      InputFile unit,
      long bytesEach,
      JavaSparkContext cluster,
      Broadcast<SerializableConfiguration> conf) {
    return List.of();
  }

  /** Whether Spark must be running before it is read. */
  default boolean needsSpark() {
    return false;
  }

  /** Who is asked for the records, in words and without secrets. Empty for files. */
  default Optional<String> server() {
    return Optional.empty();
  }

  /** A warning, if the server shows this user only some of the rows. */
  default Optional<String> hiddenRows() {
    return Optional.empty();
  }

  /** False if it can tell, without reading its records, that none has this column. */
  default boolean mayHave(String column) {
    return true;
  }

  /** By days in UTC, if they can be counted where they lie. */
  default Optional<NavigableMap<LocalDate, Long>> rowsByDay() {
    return Optional.empty();
  }

  /** Where it reads, for lineage. No server is asked. */
  List<Dataset> datasets(String sourceName);
}
