package io.churnline.model.metrics;

import io.churnline.support.Words;

/** Numbers as a person likes to read them. */
public final class Figures {
  private Figures() {}

  /** Four significant digits, or the whole number from 1,000 up: 0.03125, 45, 12,346. */
  public static String of(double number) {
    if (!Double.isFinite(number)) {
      return "-";
    }
    double size = Math.abs(number);
    if (size >= 1e15 || (size > 0 && size < 1e-6)) {
      return Words.format("%.3e", number);
    }
    if (size >= 999.95) {
      return Words.format("%,.0f", number);
    }
    return Words.plain(number, 4);
  }
}
