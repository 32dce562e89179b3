package io.churnline.run.result;

import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;

/**
 * How one command went. The DAGs read it as JSON ({@code results.py}).
 *
 * @param jobs in the order in which they began. What came before the first is under the command's
 *     own name
 * @param waiting what the sensor should still wait for
 * @param lists null if the command did not get as far as making or changing any
 * @param lineage by job, also of those that did not run
 */
public record RunResult(
    Instant ended,
    List<Job> jobs,
    List<String> waiting,
    ListStanding lists,
    Map<String, Lineage> lineage) {
  /**
   * @param counts what it changed; empty if nothing
   * @param lines what it told the user, without the customers that it showed
   * @param stop null if it ended well
   */
  public record Job(
      String job,
      List<LocalDate> dates,
      Map<String, Long> counts,
      List<String> lines,
      List<String> warnings,
      Stop stop) {}
}
