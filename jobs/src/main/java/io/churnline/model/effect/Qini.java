package io.churnline.model.effect;

import io.churnline.model.data.Stats;
import io.churnline.model.metrics.Confidence;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Judges rankings by the customers that contacting their top would have saved.
 *
 * @param signals for each row, a noisy figure whose mean over any rows is their true effect
 * @param effects predicted by models that had not seen the row, as are the risks
 */
@SuppressWarnings("ArrayRecordComponent")
record Qini(double[] signals, double[] effects, double[] byEffect, double[] byRisk) {
  private static final int STEPS = 40;
  private static final int FIFTHS = 5;
  private static final int FEWEST_IN_A_BAND = 30;

  // Each fold is judged by a model of the others, so a fluke that two folds share counts in both.
  // That can double the variance.
  private static final double SHARED_FLUKES = Math.sqrt(2);

  /**
   * @param folds the positions of the rows that each model predicted
   */
  static Qini of(double[] signals, double[] effects, double[] risks, List<int[]> folds) {
    return new Qini(signals, effects, placesWithin(folds, effects), placesWithin(folds, risks));
  }

  /**
   * From 0 to 1. Across folds scores do not compare: a fold with high effects is predicted by a
   * model that lacks them, so it would come last.
   */
  private static double[] placesWithin(List<int[]> folds, double[] scores) {
    double[] places = new double[scores.length];
    for (int[] fold : folds) {
      double[] ranks = Stats.ranks(Arrays.stream(fold).mapToDouble(i -> scores[i]).toArray());
      for (int i = 0; i < fold.length; i++) {
        places[fold[i]] = ranks[i];
      }
    }
    return places;
  }

  /** By how many standard errors the area under the effect's curve exceeds that of the risk's. */
  double lead() {
    double mean = StatUtils.mean(signals);
    double[] gains = new double[signals.length];
    Arrays.setAll(gains, i -> (signals[i] - mean) * (byEffect[i] - byRisk[i]));
    double error = standardError(gains);
    return error > 0 ? StatUtils.mean(gains) / error : 0;
  }

  List<EffectCard.Step> curve() {
    double[] ofEffect = runningSums(byEffect);
    double[] ofRisk = runningSums(byRisk);
    int rows = signals.length;
    return IntStream.rangeClosed(0, STEPS)
        .map(step -> (int) ((long) step * rows / STEPS))
        .mapToObj(
            top ->
                new EffectCard.Step(
                    (double) top / rows, 1000 * ofEffect[top] / rows, 1000 * ofRisk[top] / rows))
        .toList();
  }

  List<EffectCard.Band> fifths() {
    int[] order = highestFirst(byEffect);
    return IntStream.range(0, FIFTHS)
        .mapToObj(
            i ->
                band(
                    Arrays.copyOfRange(
                        order, i * order.length / FIFTHS, (i + 1) * order.length / FIFTHS)))
        .toList();
  }

  /** Null if there are too few to measure. */
  EffectCard.Band negative() {
    int[] rows = IntStream.range(0, effects.length).filter(i -> effects[i] < 0).toArray();
    return rows.length < FEWEST_IN_A_BAND ? null : band(rows);
  }

  private EffectCard.Band band(int[] rows) {
    double[] own = Arrays.stream(rows).mapToDouble(i -> signals[i]).toArray();
    return new EffectCard.Band(
        rows.length,
        Arrays.stream(rows).mapToDouble(i -> effects[i]).average().orElseThrow(),
        StatUtils.mean(own),
        Confidence.Z_95 * standardError(own));
  }

  private static double standardError(double[] values) {
    return SHARED_FLUKES * Stats.spread(values) / Math.sqrt(values.length);
  }

  private double[] runningSums(double[] scores) {
    int[] order = highestFirst(scores);
    double[] sums = new double[order.length + 1];
    for (int i = 0; i < order.length; i++) {
      sums[i + 1] = sums[i] + signals[order[i]];
    }
    return sums;
  }

  private static int[] highestFirst(double[] scores) {
    return IntStream.range(0, scores.length)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> -scores[i]))
        .mapToInt(Integer::intValue)
        .toArray();
  }
}
