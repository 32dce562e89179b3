package io.churnline.cli.simulate;

import java.time.LocalDate;
import java.util.List;
import java.util.SplittableRandom;

/**
 * A simulated customer. Their satisfaction is hidden, drifts around a level of their own, and alone
 * decides the chance that they leave. Their behaviour only hints at it.
 */
class Customer {
  private static final double PERSISTENCE = 0.97;
  private static final double DAILY_DRIFT = 0.2;
  private static final int FUTURES = 200;
  private static final double DAILY_ANNOYANCE = 0.01;

  /** What an offer does to a customer. */
  enum Response {
    STAYS,
    UNMOVED,
    ANNOYED
  }

  final int id;
  final LocalDate joined;
  final SplittableRandom random;

  /** How much they would use the product at average satisfaction; says nothing about leaving. */
  final double appetite;

  private final double level;
  private double satisfaction;
  private int offerDaysLeft;
  private Response response;
  private boolean wouldHaveLeft;
  private boolean left;

  Customer(long seed, int id, LocalDate joined) {
    this.id = id;
    this.joined = joined;
    this.random = new SplittableRandom(seed * 1_000_003 + id).split();
    this.appetite = 0.7 * random.nextGaussian();
    this.level = 0.5 * random.nextGaussian();
    this.satisfaction = level + 0.8 * random.nextGaussian();
  }

  double satisfaction() {
    return satisfaction;
  }

  /** Moves on by a day, and returns whether they leave on it. */
  boolean liveOneDay() {
    left = chance(nextHazard());
    if (offerDaysLeft > 0) {
      offerDaysLeft--;
      wouldHaveLeft |= left;
      if (response == Response.STAYS) {
        left = false;
      } else if (response == Response.ANNOYED && !left && chance(DAILY_ANNOYANCE)) {
        left = true;
        wouldHaveLeft = chance(trueRisk(offerDaysLeft));
      }
    }
    return left;
  }

  /** Moves their mood on by a day, and returns that day's chance of leaving. */
  double nextHazard() {
    satisfaction = drift(satisfaction, random);
    return hazard(satisfaction);
  }

  /** An offer keeps eight in ten for as long as it lasts, leaves one cold and annoys one. */
  void offer(int days) {
    int draw = random.nextInt(10);
    offer(days, draw < 8 ? Response.STAYS : draw == 8 ? Response.UNMOVED : Response.ANNOYED);
  }

  /** Replaces any earlier offer. */
  void offer(int days, Response response) {
    this.response = response;
    offerDaysLeft = days;
    wouldHaveLeft = false;
  }

  /** On the last day of their offer: 1 if it has kept them, -1 if it has driven them away, or 0. */
  int saved() {
    return (wouldHaveLeft ? 1 : 0) - (left ? 1 : 0);
  }

  /** The chance of leaving in the next days, for one who could see the hidden state. */
  double trueRisk(int horizon) {
    SplittableRandom futures = new SplittableRandom(horizon);
    double staying = 0;
    for (int future = 0; future < FUTURES; future++) {
      double later = satisfaction;
      double stays = 1;
      for (int day = 0; day < horizon; day++) {
        later = drift(later, futures);
        stays *= 1 - hazard(later);
      }
      staying += stays / FUTURES;
    }
    return 1 - staying;
  }

  boolean chance(double probability) {
    return random.nextDouble() < probability;
  }

  /** A Poisson count. */
  int times(double mean) {
    int count = 0;
    for (double time = random.nextExponential(); time < mean; time += random.nextExponential()) {
      count++;
    }
    return count;
  }

  /** A choice that is the same for this customer every time. */
  <T> T trait(List<T> choices, int which) {
    return choices.get(new SplittableRandom(31L * id + which).nextInt(choices.size()));
  }

  static double logistic(double x) {
    return 1 / (1 + StrictMath.exp(-x));
  }

  private double drift(double from, SplittableRandom source) {
    return level + PERSISTENCE * (from - level) + DAILY_DRIFT * source.nextGaussian();
  }

  private static double hazard(double satisfaction) {
    return logistic(-6.2 - 1.9 * satisfaction);
  }
}
