package io.churnline.model.encode;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.churnline.model.data.Inputs;
import io.churnline.model.data.Inputs.Input;
import io.churnline.model.metrics.Figures;
import java.io.Serializable;
import java.util.Arrays;

/** One number that a model sees, made from one input. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
@JsonSubTypes({
  @JsonSubTypes.Type(value = Term.Raw.class, name = "raw"),
  @JsonSubTypes.Type(value = Term.Filled.class, name = "filled"),
  @JsonSubTypes.Type(value = Term.Curve.class, name = "curve"),
  @JsonSubTypes.Type(value = Term.Missing.class, name = "missing"),
  @JsonSubTypes.Type(value = Term.Level.class, name = "level"),
  @JsonSubTypes.Type(value = Term.LevelMean.class, name = "level_mean")
})
public sealed interface Term extends Serializable
    permits Term.LevelMean, Term.Raw, Term.Filled, Term.Curve, Term.Missing, Term.Level {
  int input();

  double of(double value);

  /** The same, for a row that the model is being fitted on. */
  default double inTraining(double value, long customer) {
    return of(value);
  }

  default String name(Input source) {
    return source.info().name();
  }

  /** The value as it is, for a model that handles missing values itself. */
  record Raw(int input) implements Term {
    @Override
    public double of(double value) {
      return value;
    }
  }

  record Filled(int input, double fill) implements Term {
    @Override
    public double of(double value) {
      return Double.isNaN(value) ? fill : value;
    }
  }

  /**
   * The value held between two bounds, then log-scaled.
   *
   * @param unit the size from which the logarithm bends; 0 for no logarithm
   * @param hinge true where the lower bound is a knot, at which the slope may change
   */
  record Curve(int input, double fill, double low, double high, double unit, boolean hinge)
      implements Term {
    @Override
    public double of(double value) {
      double held = Math.max(low, Math.min(high, Double.isNaN(value) ? fill : value));
      return unit == 0 ? held : Math.copySign(Math.log(1 + Math.abs(held) / unit), held);
    }

    @Override
    public String name(Input source) {
      String name = unit == 0 ? source.info().name() : "log " + source.info().name();
      return hinge ? name + " above " + Figures.of(low) : name;
    }
  }

  record Missing(int input) implements Term {
    @Override
    public double of(double value) {
      return Double.isNaN(value) ? 1 : 0;
    }

    @Override
    public String name(Input source) {
      return source.info().name() + " is missing";
    }
  }

  record Level(int input, int level) implements Term {
    @Override
    public double of(double value) {
      return value == level ? 1 : 0;
    }

    @Override
    public String name(Input source) {
      return source.info().name() + " = " + source.levels().get(level);
    }
  }

  /**
   * The mean target of the value's level, shrunk toward the overall mean.
   *
   * @param means by {@link #slot}
   * @param withoutGroup the same without each group of customers, so that no row is fitted on a
   *     mean that holds its own label; null where levels are large, and once the model is stored
   */
  @SuppressWarnings("ArrayRecordComponent")
  record LevelMean(int input, double[] means, @JsonIgnore double[][] withoutGroup) implements Term {
    static final int GROUPS = 5;

    /** Missing comes first, then rare or unseen values, then the levels. */
    public static int slot(double value) {
      return Double.isNaN(value) ? 0 : 1 + (int) value - Inputs.OTHER_LEVEL;
    }

    /** In place of means, each level's rank by frequency. Rare values come last. */
    static LevelMean ranks(int input, int levels) {
      double[] ranks = new double[slot(levels)];
      Arrays.setAll(ranks, slot -> slot - slot(0));
      ranks[slot(Inputs.OTHER_LEVEL)] = levels;
      return new LevelMean(input, ranks, null);
    }

    static int group(long customer) {
      return Math.floorMod(customer, GROUPS);
    }

    @Override
    public double of(double value) {
      return means[slot(value)];
    }

    @Override
    public double inTraining(double value, long customer) {
      return withoutGroup == null ? of(value) : withoutGroup[group(customer)][slot(value)];
    }

    @Override
    public String name(Input source) {
      return source.info().name() + " (mean of its level)";
    }
  }
}
