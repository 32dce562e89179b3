package io.churnline.connector.schema;

import io.churnline.connector.values.NumberParser;
import java.io.Serializable;
import java.util.Arrays;

/** Tells from a source's first ids whether 0 is a customer, or stands for none. */
final class IdTally implements Serializable {
  private static final int BUCKETS = 256;
  private static final int FEWEST_CUSTOMERS = 5;
  private static final int FEWEST_ZEROS = 10;
  private static final int TIMES_THE_BUSIEST = 3;
  private static final int SMALLEST_FAR_ID = 1_000;
  private static final int STEPS_FROM_ZERO = 10;

  // Records by a hash of the id: no customer has more than the fullest bucket, in any order.
  private final long[] records = new long[BUCKETS];
  private long zeros;
  private double least = Double.POSITIVE_INFINITY;
  private double most = Double.NEGATIVE_INFINITY;

  void add(String id) {
    if (id.equals("0")) {
      zeros++;
      return;
    }
    records[Math.floorMod(id.hashCode(), BUCKETS)]++;
    double number = NumberParser.parse(id, null);
    if (!Double.isNaN(number)) {
      least = Math.min(least, number);
      most = Math.max(most, number);
    }
  }

  void addAll(IdTally other) {
    Arrays.setAll(records, i -> records[i] + other.records[i]);
    zeros += other.zeros;
    least = Math.min(least, other.least);
    most = Math.max(most, other.most);
  }

  /** True if the other ids do not count up from 0, or if 0 has far more records than any. */
  boolean zeroIsNobody() {
    long customers = Arrays.stream(records).filter(count -> count > 0).count();
    if (customers < FEWEST_CUSTOMERS) {
      return false;
    }
    boolean noNumbers = least > most;
    boolean far = least >= SMALLEST_FAR_ID && least * customers > STEPS_FROM_ZERO * (most - least);
    long busiest = Arrays.stream(records).max().orElseThrow();
    return noNumbers || far || zeros >= Math.max(FEWEST_ZEROS, TIMES_THE_BUSIEST * busiest);
  }
}
