package io.churnline.pipeline.time;

import java.time.LocalDate;
import java.util.Collection;
import java.util.NavigableSet;

/** How examples lie in time. Fingerprints hold these names. */
public enum Timing {
  /** A customer table has no time axis. */
  NONE,
  /** A label says what has happened up to its as-of date. */
  PAST,
  /** A label says what happens in the days after its as-of date. */
  AHEAD;

  /** Whether a score says anything of an outcome that is not known yet. */
  public boolean predicts() {
    return this != PAST;
  }

  /** Whether labels are delivered with their rows, and do not come by days passing. */
  public boolean labelsComeWithRows() {
    return this == NONE;
  }

  /** Whether days that a log lacks would pass for customers falling silent. */
  public boolean mindsGapsInLogs() {
    return this == AHEAD;
  }

  /** The dates that should have a list by {@code last}. A table is scored only when it comes. */
  public Collection<LocalDate> datesDue(NavigableSet<LocalDate> scored, LocalDate last) {
    return this == NONE ? scored : new Dates(scored.first(), last).each();
  }

  /** Why no score has an outcome, if the first were given on one day and are known on another. */
  public String whyNoOutcome(String scored, String known) {
    return switch (this) {
      case NONE ->
          "The scored rows have no labels that the model has not seen, so there is nothing to check the scores against.";
      case PAST -> "A retrospective label leaves nothing to check the scores against.";
      case AHEAD ->
          "No scores can be checked yet. Those of %s can once the data reaches %s."
              .formatted(scored, known);
    };
  }

  /** The start of a sentence that ends with a figure, such as "an AUC of 0.8". */
  public String outcomeOpening(String scored) {
    return this == NONE
        ? "On scored rows whose labels it never saw, the model has"
        : "The scores of " + scored + " turned out to have";
  }
}
