package io.churnline.job.periods;

import java.util.ArrayList;
import java.util.List;
import org.apache.commons.lang3.ObjectUtils;

/** One customer's periods as they were known at the end of one day, and what follows from them. */
public final class Subscriber {
  /** Where a customer stands. Only the subscribed are scored. */
  public enum State {
    SUBSCRIBED,
    NOTICE,
    GRACE,
    GONE
  }

  /**
   * An unbroken time with a period in force. No gap in it is longer than the grace.
   *
   * @param stop the first day after it, which may be planned or {@link Period#NEVER}
   */
  public record Spell(int start, int stop) {}

  private final int day;
  private final int grace;
  private final List<Period> periods = new ArrayList<>();
  private final List<Period> inForce = new ArrayList<>();
  private final List<Spell> spells = new ArrayList<>();
  private final List<Integer> renewalDelays = new ArrayList<>();
  private int lastDayBeforeNewest;

  /**
   * @param versions oldest first
   */
  public Subscriber(List<Period> versions, int day, int grace) {
    this.day = day;
    this.grace = grace;
    for (Period version : versions) {
      if (version.holdsOn(day) && version.start() <= day && version.start() < version.stop()) {
        add(version.knownOn(day));
      }
    }
  }

  private void add(Period period) {
    Spell last = spells.isEmpty() ? null : spells.get(spells.size() - 1);
    long delay = last == null ? Long.MAX_VALUE : (long) period.start() - last.stop();
    if (last != null && period.start() > periods.get(periods.size() - 1).start()) {
      lastDayBeforeNewest = Math.min(period.start(), last.stop()) - 1;
      // What starts long before the rest stops is an add-on.
      if (Math.abs(delay) <= grace) {
        renewalDelays.add((int) delay);
      }
    }
    if (delay > grace) {
      spells.add(new Spell(period.start(), period.stop()));
    } else {
      spells.set(spells.size() - 1, new Spell(last.start(), Math.max(last.stop(), period.stop())));
    }
    periods.add(period);
    if (period.inForceOn(day)) {
      inForce.add(period);
    }
  }

  public State state() {
    if (!inForce.isEmpty()) {
      return inForce.stream().anyMatch(period -> period.openOn(day))
          ? State.SUBSCRIBED
          : State.NOTICE;
    }
    return !spells.isEmpty() && day - lastSpell().stop() <= grace ? State.GRACE : State.GONE;
  }

  /** The day of the last notice; or, with no period in force, the day on which the last stopped. */
  public int leavingSince() {
    return inForce.stream().mapToInt(Period::notice).max().orElseGet(() -> lastSpell().stop());
  }

  /** Whether a period that stops on this day is excepted. */
  public boolean isExcepted(int stop) {
    return periods.stream().anyMatch(period -> period.stop() == stop && period.excepted());
  }

  /** The amounts that were in force on this day; null if no period with one was. */
  public Double amountOn(int earlierDay) {
    Double sum = null;
    for (Period period : periods) {
      if (period.amount() != null && period.inForceOn(earlierDay)) {
        sum = sum == null ? period.amount() : sum + period.amount();
      }
    }
    return sum;
  }

  /** Those of this day or, in a gap, of the last day before it. */
  public Double lastAmountBy(int earlierDay) {
    return amountOn(
        periods.stream()
            .filter(period -> period.start() <= earlierDay)
            .mapToInt(period -> Math.min(earlierDay, period.stop() - 1))
            .max()
            .orElse(earlierDay));
  }

  /** Those in force before the newest period began; null if it is the first. */
  Double amountBeforeNewest() {
    return periods.get(0).start() == periods.get(periods.size() - 1).start()
        ? null
        : amountOn(lastDayBeforeNewest);
  }

  public int day() {
    return day;
  }

  /** Oldest first. */
  public List<Spell> spells() {
    return spells;
  }

  Spell lastSpell() {
    return spells.get(spells.size() - 1);
  }

  List<Period> inForce() {
    return inForce;
  }

  /** The period in force that pays the most, and of several the newest. */
  public Period main() {
    return inForce.stream()
        .reduce((a, b) -> ObjectUtils.compare(a.amount(), b.amount()) > 0 ? a : b)
        .orElseThrow();
  }

  /**
   * For each renewal, how many days after the stop before it it began. An early one is negative.
   */
  List<Integer> renewalDelays() {
    return renewalDelays;
  }
}
