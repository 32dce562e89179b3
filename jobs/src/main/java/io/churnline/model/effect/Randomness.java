package io.churnline.model.effect;

import io.churnline.model.data.Example;
import io.churnline.model.learn.Candidate;
import io.churnline.model.learn.Ensemble;
import io.churnline.model.metrics.ScoreCounts;
import io.churnline.pipeline.spec.Family;
import io.churnline.support.Words;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.math3.analysis.function.Sigmoid;
import org.apache.commons.math3.stat.StatUtils;

/**
 * How well the features tell who was contacted. After a random draw they cannot.
 *
 * @param chances each row's chance of being contacted
 * @param warning null if the draw looks random
 */
@SuppressWarnings("ArrayRecordComponent")
record Randomness(double[] chances, String warning) {
  // Fewer than one random experiment in a hundred is further above one half than this.
  private static final double STANDARD_ERRORS = 3.3;
  private static final double LEAST_AUC = 0.52;
  private static final double LEAST_CHANCE = 0.05;
  private static final int ROWS_EXPLAINED = 2_000;

  /**
   * @param contacted 1 or 0 for each row
   */
  static Randomness check(CrossFit rows, double[] contacted, boolean xgboost) {
    double[] ones = new double[contacted.length];
    Arrays.fill(ones, 1);
    List<CrossFit.Fit> fits =
        Stream.of(Candidate.ridge(Family.LOGISTIC_REGRESSION, "spline", 0.003), rows.trees(3, 40))
            .limit(xgboost ? 2 : 1)
            .map(candidate -> new CrossFit.Fit(candidate, true, contacted, ones))
            .toList();
    double[][] raw = rows.heldOut(fits);
    double[] aucs =
        Arrays.stream(raw)
            .mapToDouble(scores -> ScoreCounts.of(scores, contacted).rocAuc())
            .toArray();
    int best = aucs[aucs.length - 1] > aucs[0] ? aucs.length - 1 : 0;
    double share = StatUtils.mean(contacted);
    double error = 1 / Math.sqrt(12 * share * (1 - share) * contacted.length);
    if (aucs[best] < Math.max(LEAST_AUC, 0.5 + STANDARD_ERRORS * error)) {
      return new Randomness(Arrays.stream(ones).map(one -> share).toArray(), null);
    }
    double[] chances =
        Arrays.stream(raw[best])
            .map(new Sigmoid()::value)
            .map(chance -> Math.max(LEAST_CHANCE, Math.min(1 - LEAST_CHANCE, chance)))
            .toArray();
    return new Randomness(
        chances,
        Words.format(
            "The treatment was not given at random: it can be predicted from the features (AUC %.2f, where chance gives 0.50), most of all from '%s'."
                + " The groups differ in more than the contact, so neither the saves nor the effects can be trusted."
                + " If that column was filled in after the contact, put it under the source's ignore.",
            aucs[best], strongest(rows, fits.get(best))));
  }

  private static String strongest(CrossFit rows, CrossFit.Fit fit) {
    Ensemble model = new Ensemble(rows.inputs(), rows.onAllRows(List.of(fit), fit));
    double[] reliance = model.reliance(Example.spread(rows.rows(), ROWS_EXPLAINED));
    return rows.inputs().get(ArrayUtils.indexOf(reliance, StatUtils.max(reliance))).info().name();
  }
}
