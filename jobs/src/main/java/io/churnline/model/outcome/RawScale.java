package io.churnline.model.outcome;

import io.churnline.model.data.Stats;
import java.io.Serializable;
import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;

/**
 * What a model's raw score stands for. Amounts are brought to a mean of 0 and a spread of 1, so
 * that the same settings suit any currency.
 *
 * @param power of (1 + |amount| / unit), where 0 means its logarithm
 */
public record RawScale(Kind kind, double power, double unit, double center, double spread)
    implements Serializable {
  public static final RawScale MARGIN = new RawScale(Kind.MARGIN, 1, 1, 0, 1);
  public static final RawScale SHARE = new RawScale(Kind.SHARE, 1, 1, 0, 1);

  // A pure leaf is not proof: it is read as 1 in 200 against.
  private static final double LEAST_SHARE = 0.005;

  public enum Kind {
    /** Log odds of churn, or a multiple of them. */
    MARGIN,
    /** The share of churners among similar training rows. */
    SHARE,
    /** A power or the logarithm of the amount. */
    POWER,
    /** The logarithm of the expected amount. */
    LOG_LINK
  }

  /** Defined for zero and negative amounts too: John and Draper's modulus transform. */
  static RawScale power(double power, double[] amounts) {
    double[] sizes = Arrays.stream(amounts).map(Math::abs).filter(size -> size > 0).toArray();
    double unit = sizes.length == 0 ? 1 : Stats.median(sizes) / 10;
    RawScale plain = new RawScale(Kind.POWER, power, unit, 0, 1);
    double[] targets = Arrays.stream(amounts).map(plain::target).toArray();
    return new RawScale(Kind.POWER, power, unit, StatUtils.mean(targets), Stats.spread(targets));
  }

  static RawScale logLink(double[] amounts) {
    return new RawScale(Kind.LOG_LINK, 1, StatUtils.mean(amounts), 0, 1);
  }

  /** With every raw score this many times as far from the middle. */
  RawScale stretched(double times) {
    return new RawScale(kind, power, unit, center, spread * times);
  }

  /** Whether {@link #target} is only ever 0 or 1. */
  public boolean yesOrNo() {
    return kind == Kind.MARGIN || kind == Kind.SHARE;
  }

  /** What a model is fitted to, for this label. */
  public double target(double label) {
    return switch (kind) {
      case MARGIN, SHARE -> label;
      case LOG_LINK -> label / unit;
      case POWER -> {
        double size = 1 + Math.abs(label) / unit;
        double bent = power == 0 ? Math.log(size) : (Math.pow(size, power) - 1) / power;
        yield (Math.copySign(bent, label) - center) / spread;
      }
    };
  }

  /** The raw score as an amount, or for churn as a margin. */
  public double plain(double raw) {
    return switch (kind) {
      case MARGIN -> raw;
      case SHARE -> Math.log((raw + LEAST_SHARE) / (1 - raw + LEAST_SHARE));
      case LOG_LINK -> unit * Math.exp(raw);
      case POWER -> {
        double bent = raw * spread + center;
        double size =
            power == 0 ? Math.exp(Math.abs(bent)) : Math.pow(1 + power * Math.abs(bent), 1 / power);
        yield Math.copySign(unit * (size - 1), bent);
      }
    };
  }

  double[] plain(double[] raw) {
    return Arrays.stream(raw).map(this::plain).toArray();
  }
}
