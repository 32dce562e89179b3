package io.churnline.job.campaign;

import io.churnline.lake.MonitoringStamp.Picks;
import io.churnline.lake.MonitoringStamp.Tally;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;

/** Arithmetic on the sums of picks. */
public final class Tallies {
  private static final Tally NOBODY = new Tally(0, 0, 0, 0, null, null, Map.of(), null, null, null);
  public static final Picks NONE = new Picks(NOBODY, NOBODY);

  private Tallies() {}

  public static Picks each(Picks picks, UnaryOperator<Tally> change) {
    return new Picks(change.apply(picks.contact()), change.apply(picks.control()));
  }

  public static Picks plus(Picks one, Picks other) {
    return new Picks(plus(one.contact(), other.contact()), plus(one.control(), other.control()));
  }

  private static Tally plus(Tally one, Tally other) {
    Map<Integer, Long> reached = new TreeMap<>(one.reached());
    other.reached().forEach((days, count) -> reached.merge(days, count, Long::sum));
    return new Tally(
        one.picked() + other.picked(),
        one.customers() + other.customers(),
        one.churned() + other.churned(),
        one.predicted() + other.predicted(),
        sum(one.lost(), other.lost(), Double::sum),
        sum(one.lostSquares(), other.lostSquares(), Double::sum),
        reached,
        sum(one.firstPicks(), other.firstPicks(), Long::sum),
        sum(one.value(), other.value(), Double::sum),
        sum(one.valueSquares(), other.valueSquares(), Double::sum));
  }

  private static <N> N sum(N one, N other, BinaryOperator<N> add) {
    if (one == null || other == null) {
      return one == null ? other : one;
    }
    return add.apply(one, other);
  }

  /** Only how many were picked and reached. */
  public static Tally unlabelled(Tally tally) {
    return new Tally(tally.picked(), 0, 0, 0, null, null, tally.reached(), null, null, null);
  }

  public static Tally allStayed(Tally tally) {
    return withOutcome(tally, 0, null, null);
  }

  static Tally allLeft(Tally tally) {
    return withOutcome(tally, tally.customers(), tally.value(), tally.valueSquares());
  }

  private static Tally withOutcome(Tally tally, long churned, Double lost, Double lostSquares) {
    return new Tally(
        tally.picked(),
        tally.customers(),
        churned,
        tally.predicted(),
        lost == null && tally.value() != null ? Double.valueOf(0) : lost,
        lostSquares,
        tally.reached(),
        tally.firstPicks(),
        tally.value(),
        tally.valueSquares());
  }

  /** With each pick worth as much as the average one of {@code usual}. */
  public static Tally valuedAs(Picks usual, Tally tally) {
    Tally all = plus(usual.contact(), usual.control());
    return new Tally(
        tally.picked(),
        tally.customers(),
        tally.churned(),
        tally.predicted(),
        share(all.value(), tally.churned(), all),
        share(all.valueSquares(), tally.churned(), all),
        tally.reached(),
        tally.firstPicks(),
        share(all.value(), tally.customers(), all),
        share(all.valueSquares(), tally.customers(), all));
  }

  private static Double share(Double sum, long picks, Tally all) {
    return sum == null || all.customers() == 0 ? null : sum * picks / all.customers();
  }
}
