package io.churnline.job.periods;

/** How long a subscriber stays, if their risk does. */
public final class Lifetime {
  private static final double DAYS_A_MONTH = 30.4375;

  // A risk near zero must not promise decades.
  private static final int MOST_MONTHS = 36;

  private Lifetime() {}

  /** The months that they can be expected to stay, of the next 36. */
  public static double months(double risk, int horizon) {
    double monthlyRate = -Math.log1p(-Math.min(risk, 0.999)) * DAYS_A_MONTH / horizon;
    return monthlyRate == 0 ? MOST_MONTHS : -Math.expm1(-monthlyRate * MOST_MONTHS) / monthlyRate;
  }
}
