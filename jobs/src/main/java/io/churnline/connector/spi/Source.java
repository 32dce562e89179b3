package io.churnline.connector.spi;

import io.churnline.pipeline.time.Dates;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;

/** Where one source's records come from. A unit is a file, or whatever else is read as a whole. */
public interface Source {
  /**
   * Names the units, and reads no records.
   *
   * @param scoring true for those of a customer table's rows to score
   */
  List<InputFile> list(boolean scoring);

  /** Why a run for these dates should still wait. */
  Optional<String> awaited(Dates dates, ZoneId zone, Due due, Instant now);

  /** How the unit is written. Needs no Spark. */
  FileLayout layout(InputFile unit);

  /** All of the unit's records. Needs no Spark. */
  RecordStream open(InputFile unit, FileLayout layout);
}
