package io.churnline.model.encode;

import io.churnline.model.data.Example;
import io.churnline.model.data.Inputs;
import io.churnline.model.data.Stats;
import io.churnline.model.encode.Encoding.Scale;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.descriptive.moment.Skewness;

/** Learns fills, bounds, scales and level means from the rows that a model is fitted on. */
public final class EncoderFitter {
  /** A category with more levels than this has many. */
  public static final int MOST_INDICATORS = 12;

  private static final int ROWS_FOR_QUANTILES = 5_000;
  private static final int SPLINE_PIECES = 4;
  private static final double TAIL = 0.002;
  private static final double SKEWED = 0.75;

  private final Inputs inputs;
  private final List<Example> rows;
  private final List<Example> fewRows;
  private final LevelMeans levelMeans;
  private final Scale scale;
  private final boolean bounded;
  private final List<Term> terms = new ArrayList<>();

  private EncoderFitter(
      Inputs inputs, List<Example> rows, LevelMeans levelMeans, Encoding encoding) {
    this.inputs = inputs;
    this.rows = rows;
    this.fewRows = Example.spread(rows, ROWS_FOR_QUANTILES);
    this.levelMeans = levelMeans;
    this.scale = encoding.scale();
    this.bounded = encoding.bounded();
  }

  /**
   * @param usable the inputs to choose from
   * @param levelMeans learnt from these rows, or from more
   */
  public static Encoder fit(
      Encoding encoding,
      Inputs inputs,
      List<Integer> usable,
      List<Example> rows,
      LevelMeans levelMeans) {
    List<Integer> chosen =
        usable.stream().filter(input -> encoding.totals() || !inputs.get(input).total()).toList();
    if (encoding.topK() != null) {
      chosen = ChiSquared.top(encoding.topK(), chosen, inputs, rows);
    }
    EncoderFitter fitter = new EncoderFitter(inputs, rows, levelMeans, encoding);
    for (int input : chosen) {
      if (inputs.get(input).info().categorical()) {
        fitter.addCategory(input);
      } else {
        fitter.addNumber(input);
      }
    }
    return fitter.scaled();
  }

  private void addCategory(int input) {
    int levels = inputs.get(input).levels().size();
    boolean gaps = hasGaps(input);
    if (levels > 2 && scale == Scale.RANKED) {
      terms.add(Term.LevelMean.ranks(input, levels));
      return;
    }
    if (levels > (scale.forTrees() ? 2 : MOST_INDICATORS)) {
      terms.add(levelMeans.fit(input, levels > MOST_INDICATORS));
      return;
    }
    // Of two levels, the commoner needs no indicator.
    for (int level = levels == 2 ? 1 : 0; level < levels; level++) {
      terms.add(new Term.Level(input, level));
    }
    if (gaps || levels == 0) {
      terms.add(new Term.Missing(input));
    }
  }

  private void addNumber(int input) {
    if (scale == Scale.RAW || scale == Scale.RANKED) {
      terms.add(new Term.Raw(input));
      return;
    }
    double[] sorted = Stats.sorted(Example.column(fewRows, input));
    if (Stats.quantile(sorted, TAIL) == Stats.quantile(sorted, 1 - TAIL)) {
      sorted = Stats.sorted(Example.column(rows, input));
    }
    double median = Stats.quantile(sorted, 0.5);
    switch (scale) {
      case LOG, SPLINE -> addCurves(input, sorted, median);
      case MIN_MAX -> terms.add(held(input, sorted, median));
      default ->
          terms.add(
              bounded
                  ? held(input, Stats.sorted(Example.column(rows, input)), median)
                  : new Term.Filled(input, median));
    }
    if (hasGaps(input)) {
      terms.add(new Term.Missing(input));
    }
  }

  private static Term held(int input, double[] sorted, double fill) {
    return new Term.Curve(
        input, fill, Stats.quantile(sorted, 0), Stats.quantile(sorted, 1), 0, false);
  }

  /** The bounds keep a line from running on beyond what it has seen, as tenure does with time. */
  private void addCurves(int input, double[] sorted, double median) {
    boolean sparse = Stats.quantile(sorted, TAIL) == Stats.quantile(sorted, 1 - TAIL);
    double low = Stats.quantile(sorted, sparse ? 0 : TAIL);
    double high = Stats.quantile(sorted, sparse ? 1 : 1 - TAIL);
    double unit = logUnit(sorted);
    terms.add(new Term.Curve(input, median, low, high, unit, false));
    if (scale == Scale.SPLINE) {
      for (double knot : Stats.cuts(sorted, SPLINE_PIECES)) {
        if (knot > low && knot < high) {
          terms.add(new Term.Curve(input, median, knot, high, unit, true));
        }
      }
    }
  }

  /** A small value of the column, so that its currency does not matter; 0 if it is not skewed. */
  private static double logUnit(double[] sorted) {
    double[] sizes = Arrays.stream(sorted).map(Math::abs).filter(size -> size > 0).toArray();
    if (sizes.length < 3 || !(new Skewness().evaluate(sizes) > SKEWED)) {
      return 0;
    }
    Arrays.sort(sizes);
    return Stats.quantile(sizes, 0.1);
  }

  private boolean hasGaps(int input) {
    return rows.stream().anyMatch(row -> Double.isNaN(row.values()[input]));
  }

  private Encoder scaled() {
    double[] centers = new double[terms.size()];
    double[] spreads = new double[terms.size()];
    Arrays.fill(spreads, 1);
    for (int i = 0; !scale.forTrees() && scale != Scale.NONE && i < centers.length; i++) {
      Term term = terms.get(i);
      boolean indicator = term instanceof Term.Level || term instanceof Term.Missing;
      if (scale == Scale.MIN_MAX && !indicator) {
        double[] ends = ends(term);
        centers[i] = StatUtils.min(ends);
        double range = StatUtils.max(ends) - centers[i];
        spreads[i] = range > 0 ? range : 1;
      } else if (scale != Scale.MIN_MAX) {
        double[] values = valuesOf(term, fewRows);
        if (StatUtils.min(values) == StatUtils.max(values)) {
          values = valuesOf(term, rows);
        }
        centers[i] = StatUtils.mean(values);
        // Left as 0 and 1, a rare level is shrunk more than a common one, as it should be.
        spreads[i] = indicator && scale != Scale.STANDARD ? 1 : Stats.spread(values);
      }
    }
    return new Encoder(List.copyOf(terms), centers, spreads);
  }

  private static double[] valuesOf(Term term, List<Example> rows) {
    return Arrays.stream(Example.column(rows, term.input())).map(term::of).toArray();
  }

  /** Values among which are the least and the greatest that the term can give. */
  private static double[] ends(Term term) {
    if (term instanceof Term.LevelMean level) {
      double[][] others = level.withoutGroup() == null ? new double[0][] : level.withoutGroup();
      return DoubleStream.concat(
              Arrays.stream(level.means()), Arrays.stream(others).flatMapToDouble(Arrays::stream))
          .toArray();
    }
    return new double[] {term.of(-Double.MAX_VALUE), term.of(Double.MAX_VALUE)};
  }
}
