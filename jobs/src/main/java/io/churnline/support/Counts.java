package io.churnline.support;

import java.util.Map;

/** Counts that are kept by reason, by value or by day. */
public final class Counts {
  private Counts() {}

  public static long total(Map<?, Long> counts) {
    return counts.values().stream().mapToLong(Long::longValue).sum();
  }
}
