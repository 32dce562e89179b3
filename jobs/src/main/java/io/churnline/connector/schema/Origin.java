package io.churnline.connector.schema;

import java.io.Serializable;
import java.time.LocalDate;
import java.util.Comparator;

/**
 * A file's claim to settle a column. The best claim is the same in whatever order files arrive.
 *
 * @param day of the column's first value in the file, as {@link #dayOf} counts
 * @param values how many the file has, counted up to {@link #TELLING_VALUES}
 * @param position the column's place in the file
 * @param weak true if the values prove little, so that any file's that do go first; else null
 */
public record Origin(long day, int values, String file, int position, Boolean weak)
    implements Serializable {
  /** Of two files of one day, one with fewer values than this gives way. */
  static final int TELLING_VALUES = 10;

  private static final long UNDATED = 10_000_000;

  static final Comparator<Origin> EARLIEST_FIRST =
      Comparator.<Origin, Boolean>comparing(origin -> origin.values == 0)
          .thenComparingLong(Origin::day)
          .thenComparingInt(origin -> -origin.values)
          .thenComparing(Origin::file);

  static final Comparator<Origin> BEST_FIRST =
      Comparator.<Origin, Boolean>comparing(origin -> origin.values == 0 || origin.weak != null)
          .thenComparing(EARLIEST_FIRST);

  /** Orders records: those with a date, then those without, and all rows to score after them. */
  static long dayOf(LocalDate date, boolean scoring) {
    return (date == null ? UNDATED : date.toEpochDay()) + (scoring ? 2 * UNDATED : 0);
  }
}
