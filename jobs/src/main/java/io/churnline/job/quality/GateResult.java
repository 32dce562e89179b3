package io.churnline.job.quality;

import java.time.LocalDate;

/**
 * One gate's verdict on one day, file or table.
 *
 * @param gate volume, unreadable, rejects, freshness, ids, or the name of one of the pipeline's
 *     checks
 * @param subject the day, or the name of the file or table
 * @param measurement what was found, and the limit
 * @param firstDay with {@code lastDay}, the days that the records belong to; null if to none
 */
public record GateResult(
    String source,
    String gate,
    String subject,
    Verdict verdict,
    String measurement,
    LocalDate firstDay,
    LocalDate lastDay) {

  /** What came of a gate. */
  public enum Verdict {
    PASSED,
    WARNED,
    FAILED,
    ACCEPTED
  }

  public String describe() {
    return gate + " of " + source + ", " + subject + ": " + measurement + ".";
  }

  boolean failed() {
    return verdict == Verdict.FAILED;
  }

  /** Whether the records are of one of the days from {@code from} to {@code to}. */
  boolean concerns(LocalDate from, LocalDate to) {
    return firstDay == null || (!firstDay.isAfter(to) && !lastDay.isBefore(from));
  }
}
