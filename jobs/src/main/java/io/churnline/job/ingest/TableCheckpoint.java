package io.churnline.job.ingest;

import java.time.LocalDate;
import java.util.Objects;

/**
 * The note on {@code raw}: what one read of a table tells the next. Any part may be null.
 *
 * @param settings fingerprint of the table, its columns and how it is read
 * @param since above which value of {@code changed} the next read fetches; null for all rows
 * @param recent how many rows lay above that, and so should come again
 * @param place fingerprint of where the table is
 * @param moment the server's, at a read that is no later than the last
 * @param comparedOn the run's date when a table of customers or periods was last read whole
 * @param reloadedOn the run's date when the table was found rewritten, until a later date's run
 */
record TableCheckpoint(
    String settings,
    Long since,
    Long recent,
    String place,
    Long moment,
    LocalDate comparedOn,
    LocalDate reloadedOn,
    Kept kept) {
  static final TableCheckpoint NONE =
      new TableCheckpoint(null, null, null, null, null, null, null, null);

  /**
   * The rows that only the lake holds. Times are microseconds.
   *
   * @param through up to this time, a row that the table lacks stays for good
   * @param reusedThrough up to this time, their keys have since been given to other rows
   * @param heldOn the run's date when later rows were kept in doubt
   */
  record Kept(Long through, Long reusedThrough, LocalDate heldOn) {
    static final Kept NONE = new Kept(null, null, null);

    Kept withoutDoubts() {
      return new Kept(through, reusedThrough, null);
    }

    /**
     * The bounds reach no further than the rows that are kept, and so give way as rows come back.
     *
     * @param newest the time of the newest that is kept
     */
    Kept after(TableComparison.Verdict verdict, long newest, LocalDate date) {
      LocalDate held = verdict.held() > 0 ? Objects.requireNonNullElse(heldOn, date) : null;
      if (verdict.through() == null || newest == Long.MIN_VALUE) {
        return new Kept(null, null, held);
      }
      Long bound = Math.min(verdict.through(), newest);
      Long reused = verdict.keysReused() ? bound : reusedThrough;
      return new Kept(bound, reused == null ? null : Long.valueOf(Math.min(reused, bound)), held);
    }
  }

  TableCheckpoint {
    kept = kept == null ? Kept.NONE : kept;
  }

  TableCheckpoint at(Long other) {
    return new TableCheckpoint(settings, since, recent, place, other, comparedOn, reloadedOn, kept);
  }
}
