package io.churnline.model.metrics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Churners and stayers at each score, highest first: all that ranking metrics need. */
public final class ScoreCounts {
  private static final double LEAST_PROBABILITY = 1e-15;
  private static final int CALIBRATION_BINS = 10;

  private final List<Step> steps;
  private final long churners;
  private final long stayers;

  /** The customers who share one score. */
  public record Step(double score, long churners, long stayers) {
    long rows() {
      return churners + stayers;
    }

    Step with(Step other) {
      double share = (double) other.rows() / (rows() + other.rows());
      return new Step(
          score + share * (other.score - score),
          churners + other.churners,
          stayers + other.stayers);
    }
  }

  /** What flagging every score from the threshold up would do. */
  public record Cut(double threshold, Confusion confusion) {}

  /** A range of probabilities: what was predicted there, and what happened. */
  public record Bin(long rows, double predicted, double observed) {
    /** Where the observed share falls at least 95 times in 100, if the risks are right. */
    public Range rangeOfChance(double repeats) {
      return Confidence.ofChance(predicted, rows / repeats);
    }
  }

  /** A 95% confidence interval. */
  public record Range(double low, double high) {}

  /**
   * @param steps highest score first
   */
  public ScoreCounts(List<Step> steps) {
    this.steps = steps;
    this.churners = steps.stream().mapToLong(Step::churners).sum();
    this.stayers = steps.stream().mapToLong(Step::stayers).sum();
  }

  public static ScoreCounts of(double[] scores, double[] labels) {
    double[] left = sortedScores(scores, labels, true);
    double[] stayed = sortedScores(scores, labels, false);
    List<Step> steps = new ArrayList<>();
    int i = left.length - 1;
    int j = stayed.length - 1;
    while (i >= 0 || j >= 0) {
      double score = j < 0 ? left[i] : i < 0 ? stayed[j] : Math.max(left[i], stayed[j]);
      int nextI = below(left, i, score);
      int nextJ = below(stayed, j, score);
      steps.add(new Step(score, (long) i - nextI, (long) j - nextJ));
      i = nextI;
      j = nextJ;
    }
    return new ScoreCounts(steps);
  }

  /**
   * Each row counts as often as its weight says, which is at least 1. Fractions are carried on to
   * the next score, so that every cut is right to half a row.
   */
  public static ScoreCounts of(double[] scores, double[] labels, double[] weights) {
    if (Arrays.stream(weights).allMatch(weight -> weight == 1)) {
      return of(scores, labels);
    }
    NavigableMap<Double, double[]> byScore = new TreeMap<>();
    for (int i = 0; i < scores.length; i++) {
      byScore.computeIfAbsent(scores[i] + 0.0, score -> new double[2])[labels[i] > 0 ? 0 : 1] +=
          weights[i];
    }
    List<Step> steps = new ArrayList<>();
    double left = 0;
    double stayed = 0;
    for (Map.Entry<Double, double[]> step : byScore.descendingMap().entrySet()) {
      long leftBefore = Math.round(left);
      long stayedBefore = Math.round(stayed);
      left += step.getValue()[0];
      stayed += step.getValue()[1];
      steps.add(
          new Step(
              step.getKey(), Math.round(left) - leftBefore, Math.round(stayed) - stayedBefore));
    }
    return new ScoreCounts(steps);
  }

  /**
   * As plain numbers, to be sent between machines. Beyond about so many steps, neighbours become
   * one at their mean score.
   */
  public double[] pack(int mostSteps) {
    long rowsEach = steps.size() <= mostSteps ? 1 : rows() / mostSteps + 1;
    DoubleStream.Builder packed = DoubleStream.builder();
    Step open = null;
    for (Step step : steps) {
      if (open != null && open.rows() + step.rows() > rowsEach) {
        packed.add(open.score()).add((double) open.churners()).add((double) open.stayers());
        open = null;
      }
      open = open == null ? step : open.with(step);
    }
    if (open != null) {
      packed.add(open.score()).add((double) open.churners()).add((double) open.stayers());
    }
    return packed.build().toArray();
  }

  /** The rows of several that were packed, together. */
  public static ScoreCounts unpack(List<double[]> parts) {
    NavigableMap<Double, Step> steps = new TreeMap<>();
    for (double[] part : parts) {
      for (int i = 0; i < part.length; i += 3) {
        steps.merge(part[i], new Step(part[i], (long) part[i + 1], (long) part[i + 2]), Step::with);
      }
    }
    return new ScoreCounts(List.copyOf(steps.descendingMap().values()));
  }

  private static double[] sortedScores(double[] scores, double[] labels, boolean churned) {
    double[] sorted =
        IntStream.range(0, scores.length)
            .filter(i -> (labels[i] > 0) == churned)
            .mapToDouble(i -> scores[i] + 0.0)
            .toArray();
    Arrays.sort(sorted);
    return sorted;
  }

  private static int below(double[] sorted, int from, double score) {
    int at = from;
    while (at >= 0 && Double.compare(sorted[at], score) >= 0) {
      at--;
    }
    return at;
  }

  public long churners() {
    return churners;
  }

  public long rows() {
    return churners + stayers;
  }

  /** How far the scores lie from their median, on average. */
  public double distanceFromMedian() {
    Iterator<Step> down = steps.iterator();
    double middle = Double.NaN;
    for (long passed = 0; 2 * passed < rows(); ) {
      Step step = down.next();
      middle = step.score();
      passed += step.rows();
    }
    double median = middle;
    return steps.stream().mapToDouble(step -> step.rows() * Math.abs(step.score() - median)).sum()
        / rows();
  }

  /** The chance that a churner scores above a stayer; a tie counts half. */
  public double rocAuc() {
    double pairs = 0;
    long churnersAbove = 0;
    for (Step step : steps) {
      pairs += step.stayers() * (churnersAbove + step.churners() / 2.0);
      churnersAbove += step.churners();
    }
    return pairs / churners / stayers;
  }

  /** Wilson's interval, from DeLong's variance or the usual one, whichever is the larger. */
  public Range rocAucRange() {
    double auc = rocAuc();
    double amongChurners = 0;
    double amongStayers = 0;
    long churnersAbove = 0;
    long stayersAbove = 0;
    for (Step step : steps) {
      double beaten = 1 - (stayersAbove + step.stayers() / 2.0) / stayers;
      double beatenBy = (churnersAbove + step.churners() / 2.0) / churners;
      amongChurners += step.churners() * Math.pow(beaten - auc, 2);
      amongStayers += step.stayers() * Math.pow(beatenBy - auc, 2);
      churnersAbove += step.churners();
      stayersAbove += step.stayers();
    }
    double variance =
        amongChurners / (churners - 1) / churners + amongStayers / (stayers - 1) / stayers;
    double rows = Confidence.rowsBehindAuc(auc, churners, stayers);
    return Confidence.wilson(
        auc, variance > 0 ? Math.min(rows, auc * (1 - auc) / variance) : rows, Confidence.Z_95);
  }

  /** Average precision: the mean, over churners, of the precision of the list down to each. */
  public double prAuc() {
    return averagePrecision(0);
  }

  private double averagePrecision(int withoutOwn) {
    double sum = 0;
    long found = 0;
    long listed = 0;
    for (Step step : steps) {
      found += step.churners();
      listed += step.rows();
      sum += step.churners() * (double) (found - withoutOwn) / Math.max(1, listed - withoutOwn);
    }
    return sum / churners;
  }

  /**
   * Wilson's interval for a proportion of the churners. Each churner counts in their own precision,
   * which flatters a few, so the low end is taken without that.
   */
  public Range prAucRange() {
    return new Range(
        Confidence.wilson(averagePrecision(1), (double) churners, Confidence.Z_95).low(),
        Confidence.wilson(prAuc(), (double) churners, Confidence.Z_95).high());
  }

  public double logLoss() {
    double sum = 0;
    for (Step step : steps) {
      sum -= step.churners() * Math.log(Math.max(LEAST_PROBABILITY, step.score()));
      sum -= step.stayers() * Math.log(Math.max(LEAST_PROBABILITY, 1 - step.score()));
    }
    return sum / rows();
  }

  /** The churn rate in the top tenth over the rate among all. A tie at the edge counts pro rata. */
  public double topDecileLift() {
    double room = rows() / 10.0;
    double found = 0;
    for (Step step : steps) {
      double taken = Math.min(room, (double) step.rows());
      found += taken * step.churners() / step.rows();
      room -= taken;
    }
    return 10 * found / churners;
  }

  /** The tenths from 0 to 1 that hold any rows, lowest first. */
  private List<Bin> calibration() {
    long[] rows = new long[CALIBRATION_BINS];
    double[] predicted = new double[CALIBRATION_BINS];
    double[] observed = new double[CALIBRATION_BINS];
    for (Step step : steps) {
      int bin = Math.max(0, Math.min(rows.length - 1, (int) (step.score() * rows.length)));
      rows[bin] += step.rows();
      predicted[bin] += step.score() * step.rows();
      observed[bin] += (double) step.churners();
    }
    return IntStream.range(0, rows.length)
        .filter(bin -> rows[bin] > 0)
        .mapToObj(bin -> new Bin(rows[bin], predicted[bin] / rows[bin], observed[bin] / rows[bin]))
        .toList();
  }

  /**
   * Bins to draw, lowest first. Each holds about as much of the rows and of the expected churners
   * together, so that they neither crowd near 0 nor leave one bin for all who are at risk.
   */
  public List<Bin> calibrationCurve(int bins) {
    double expected = steps.stream().mapToDouble(step -> step.score() * step.rows()).sum();
    List<Bin> curve = new ArrayList<>();
    double passed = 0;
    long rows = 0;
    double predicted = 0;
    double observed = 0;
    for (int i = steps.size() - 1; i >= 0; i--) {
      Step step = steps.get(i);
      rows += step.rows();
      predicted += step.score() * step.rows();
      observed += (double) step.churners();
      double ofRows = 1.0 / rows();
      passed += step.rows() * (ofRows + (expected > 0 ? step.score() / expected : ofRows)) / 2;
      if (i == 0 || (passed * bins >= curve.size() + 1 && curve.size() + 1 < bins)) {
        curve.add(new Bin(rows, predicted / rows, observed / rows));
        rows = 0;
        predicted = 0;
        observed = 0;
      }
    }
    return curve;
  }

  /** The gap between predicted and observed churn, averaged over the rows' bins. */
  public double calibrationError() {
    return calibration().stream()
            .mapToDouble(bin -> bin.rows() * Math.abs(bin.predicted() - bin.observed()))
            .sum()
        / rows();
  }

  /** Every way to cut the list, from flagging nobody to flagging all, midway between scores. */
  public List<Cut> cuts() {
    List<Cut> cuts = new ArrayList<>();
    cuts.add(new Cut(Math.nextUp(1.0), confusionOf(0, 0)));
    long found = 0;
    long bothered = 0;
    for (int i = 0; i < steps.size(); i++) {
      Step step = steps.get(i);
      found += step.churners();
      bothered += step.stayers();
      double threshold = i + 1 < steps.size() ? (step.score() + steps.get(i + 1).score()) / 2 : 0;
      cuts.add(new Cut(threshold, confusionOf(found, bothered)));
    }
    return cuts;
  }

  public Confusion confusionAt(double threshold) {
    long found = 0;
    long bothered = 0;
    for (Step step : steps) {
      if (step.score() >= threshold) {
        found += step.churners();
        bothered += step.stayers();
      }
    }
    return confusionOf(found, bothered);
  }

  /** Where so many of the churners, and of the stayers, are flagged. */
  public Confusion confusionOf(long found, long bothered) {
    return new Confusion(found, bothered, churners - found, stayers - bothered);
  }
}
