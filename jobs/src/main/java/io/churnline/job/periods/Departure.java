package io.churnline.job.periods;

import io.churnline.pipeline.time.LabelWindow;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The label of subscription churn. A customer leaves on day L if a period is open on the day
 * before, and none on any day from L to the end of the grace. So giving notice is leaving, however
 * much later the period stops.
 */
public final class Departure {
  private final List<Period> versions;
  // As they were known on the label's last day.
  private final List<Period> periods;

  private Departure(List<Period> versions, int lastDay) {
    this.versions = versions;
    this.periods = versions.stream().filter(version -> version.holdsOn(lastDay)).toList();
  }

  /**
   * Whether the customer leaves from the day after {@code asOfDay} to the end of the horizon. Empty
   * if they leave by an excepted period, or turn out to have had no open period on that day.
   */
  public static Optional<Boolean> within(List<Period> versions, int asOfDay, LabelWindow window) {
    int lastDay = asOfDay + window.days() + window.grace();
    Departure customer = new Departure(versions, lastDay);
    if (customer.openOn(asOfDay).findAny().isEmpty()) {
      return Optional.empty();
    }
    int left = Period.NEVER;
    for (int day : customer.changes(asOfDay, lastDay)) {
      if (customer.openOn(day).findAny().isEmpty()) {
        left = Math.min(left, day);
      } else if (day - left <= window.grace()) {
        left = Period.NEVER;
      }
    }
    if (left > asOfDay + window.days()) {
      return Optional.of(false);
    }
    return customer.openOn(left - 1).anyMatch(Period::excepted)
        ? Optional.empty()
        : Optional.of(true);
  }

  /** The days on which a period may open or close, in order. */
  private int[] changes(int after, int lastDay) {
    return versions.stream()
        .flatMapToInt(
            each ->
                IntStream.of(each.start(), each.stop(), each.notice(), each.from(), each.until()))
        .filter(day -> after < day && day <= lastDay)
        .sorted()
        .toArray();
  }

  private Stream<Period> openOn(int day) {
    return periods.stream().filter(period -> period.openOn(day) && !wasUnderNotice(period, day));
  }

  // A notice that is withdrawn later stood all the same, for as long as the exports showed it.
  private boolean wasUnderNotice(Period period, int day) {
    return !period.holdsOn(day)
        && versions.stream()
                .filter(then -> then.start() == period.start() && then.holdsOn(day))
                .mapToInt(Period::notice)
                .max()
                .orElse(Period.NEVER)
            <= day;
  }
}
