package io.churnline.job.report.facts;

import io.churnline.job.periods.Period;
import io.churnline.job.periods.PeriodTable;
import io.churnline.job.periods.Subscriber;
import io.churnline.pipeline.time.ExportReach;
import java.io.Serializable;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.spark.sql.SparkSession;

/** The subscribers on one date, and how they came and went before it. Adds up over customers. */
public final class SubscriberBase implements Serializable {
  /** How many months are looked back on. */
  public static final int MONTHS = 36;

  private static final int MOST_LISTED = 500;
  private static final int ENOUGH_WATCHED = 200;
  private static final Comparator<Leaver> DEAREST_FIRST =
      Comparator.comparingDouble((Leaver leaver) -> -leaver.value()).thenComparing(Leaver::id);

  /** Some customers, and what they pay a month. */
  public record Sum(long customers, double cents) implements Serializable {
    static final Sum NONE = new Sum(0, 0);

    // Whole cents add up to the same in any order.
    static Sum of(Double amount) {
      return new Sum(1, amount == null ? 0 : Math.rint(100 * amount));
    }

    public Sum plus(Sum other) {
      return new Sum(customers + other.customers, cents + other.cents);
    }

    public double amount() {
      return cents / 100;
    }
  }

  /** Someone who has given notice, or is within their grace. */
  public record Leaver(String id, Subscriber.State state, LocalDate since, double value)
      implements Serializable {}

  private final LocalDate date;
  private final LocalDate known;
  private final int grace;
  private final Map<Subscriber.State, Sum> byState = new EnumMap<>(Subscriber.State.class);
  private final NavigableMap<YearMonth, Sum> atStart = new TreeMap<>();
  private final NavigableMap<YearMonth, Sum> lost = new TreeMap<>();
  // By the month of a customer's first start, and then by whole months since: those watched
  // through that month, and those who left in it.
  private final NavigableMap<YearMonth, long[]> watched = new TreeMap<>();
  private final NavigableMap<YearMonth, long[]> left = new TreeMap<>();
  private List<Leaver> leavers = new ArrayList<>();

  /**
   * @param known the last day, up to {@code date}, that the export knows of
   */
  SubscriberBase(LocalDate date, LocalDate known, int grace) {
    this.date = date;
    this.known = known;
    this.grace = grace;
  }

  /** One Spark action. Empty unless churn is read from periods, and there are some. */
  static Optional<SubscriberBase> of(ReportInputs inputs, SparkSession spark) {
    Optional<ExportReach> reach = inputs.clean.exports().reach();
    if (reach.isEmpty() || !inputs.clean.hasRowsBy(inputs.date())) {
      return Optional.empty();
    }
    PeriodTable periods =
        new PeriodTable(
            inputs.pipeline(), inputs.view.lake().periods().snapshot(), inputs.clean, spark);
    LocalDate known = reach.get().lastKnownOn(inputs.date());
    SubscriberBase none =
        new SubscriberBase(inputs.date(), known, inputs.pipeline().window().grace());
    SubscriberBase all =
        periods
            .asOf(inputs.date())
            .javaRDD()
            .treeAggregate(
                none,
                (base, row) -> base.add(row.getString(0), Period.allOf(row.getList(1))),
                SubscriberBase::merge);
    all.leavers.removeIf(leaver -> inputs.forgotten().includes(leaver.id()));
    return Optional.of(all);
  }

  SubscriberBase add(String id, List<Period> versions) {
    Subscriber one = new Subscriber(versions, (int) date.toEpochDay(), grace);
    Subscriber.State state = one.state();
    if (one.spells().isEmpty()) {
      return this;
    }
    Sum sum = Sum.of(one.lastAmountBy(one.day()));
    byState.merge(state, sum, Sum::plus);
    if (state == Subscriber.State.NOTICE || state == Subscriber.State.GRACE) {
      leavers.add(new Leaver(id, state, LocalDate.ofEpochDay(one.leavingSince()), sum.amount()));
      leavers = leavers.size() > 2 * MOST_LISTED ? new ArrayList<>(leavers()) : leavers;
    }
    addMonths(one);
    addToCohort(one);
    return this;
  }

  // A month's churn is among those who were customers when it began, so it cannot pass 100%.
  private void addMonths(Subscriber one) {
    YearMonth newest = YearMonth.from(lastSettledDay().plusDays(1)).minusMonths(1);
    for (YearMonth month = newest.minusMonths(MONTHS - 1);
        !month.isAfter(newest);
        month = month.plusMonths(1)) {
      int eve = (int) month.atDay(1).toEpochDay() - 1;
      for (Subscriber.Spell spell : one.spells()) {
        if (spell.start() <= eve && eve < spell.stop()) {
          Sum sum = Sum.of(one.lastAmountBy(eve));
          atStart.merge(month, sum, Sum::plus);
          if (spell.stop() <= eve + month.lengthOfMonth() && !one.isExcepted(spell.stop())) {
            lost.merge(month, sum, Sum::plus);
          }
        }
      }
    }
  }

  private void addToCohort(Subscriber one) {
    Subscriber.Spell first = one.spells().get(0);
    LocalDate start = LocalDate.ofEpochDay(first.start());
    long[] seen = watched.computeIfAbsent(YearMonth.from(start), month -> new long[MONTHS]);
    long[] gone = left.computeIfAbsent(YearMonth.from(start), month -> new long[MONTHS]);
    for (int month = 0;
        month < MONTHS && !start.plusMonths(month + 1L).isAfter(lastSettledDay());
        month++) {
      boolean stops = first.stop() <= start.plusMonths(month + 1L).toEpochDay();
      if (!(stops && one.isExcepted(first.stop()))) {
        seen[month]++;
        gone[month] += stops ? 1 : 0;
      }
      if (stops) {
        break;
      }
    }
  }

  private SubscriberBase merge(SubscriberBase other) {

    other.byState.forEach((state, sum) -> byState.merge(state, sum, Sum::plus));
    other.atStart.forEach((month, sum) -> atStart.merge(month, sum, Sum::plus));
    other.lost.forEach((month, sum) -> lost.merge(month, sum, Sum::plus));
    other.watched.forEach((month, counts) -> watched.merge(month, counts, SubscriberBase::added));
    other.left.forEach((month, counts) -> left.merge(month, counts, SubscriberBase::added));
    leavers.addAll(other.leavers);
    leavers = new ArrayList<>(leavers());
    return this;
  }

  /** Whoever stopped by this day is known to have left or not. */
  private LocalDate lastSettledDay() {
    return known.minusDays(grace);
  }

  public Sum in(Subscriber.State state) {
    return byState.getOrDefault(state, Sum.NONE);
  }

  /** For each month that is over and settled, the customers at its start. */
  public NavigableMap<YearMonth, Sum> atStart() {
    return atStart;
  }

  /** Those of them who left in it. */
  public Sum lostIn(YearMonth month) {
    return lost.getOrDefault(month, Sum.NONE);
  }

  /** The months in which customers first subscribed. */
  public NavigableSet<YearMonth> cohorts() {
    return watched.navigableKeySet();
  }

  /**
   * Of those who first subscribed in these months, the share who stayed 0, 1, 2... months
   * (Kaplan-Meier).
   */
  public List<Double> retention(Collection<YearMonth> months) {
    long[] seen = months.stream().map(watched::get).reduce(new long[MONTHS], SubscriberBase::added);
    long[] gone = months.stream().map(left::get).reduce(new long[MONTHS], SubscriberBase::added);
    List<Double> shares = new ArrayList<>(List.of(1.0));
    for (int age = 0; age < MONTHS; age++) {
      // The few who have been watched longest would end the curve in a jump.
      if (seen[age] == 0 || (seen[age] < ENOUGH_WATCHED && 10 * seen[age] < seen[0])) {
        break;
      }
      shares.add(shares.get(age) * (1 - (double) gone[age] / seen[age]));
    }
    return shares;
  }

  private static long[] added(long[] one, long[] other) {
    return IntStream.range(0, MONTHS).mapToLong(age -> one[age] + other[age]).toArray();
  }

  /** Those who pay the most. */
  public List<Leaver> leavers() {
    return leavers.stream().sorted(DEAREST_FIRST).limit(MOST_LISTED).toList();
  }
}
