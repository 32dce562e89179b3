package io.churnline.model.effect;

import io.churnline.model.data.Example;
import io.churnline.model.data.Stats;
import io.churnline.model.learn.Candidate;
import io.churnline.model.learn.Ensemble;
import io.churnline.model.learn.Member;
import io.churnline.pipeline.spec.Family;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.math3.analysis.function.Sigmoid;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * Learns by how much contact lowers each customer's risk, with Nie and Wager's R-learner: what is
 * surprising in a row's outcome is regressed on what is surprising in its group. It tries linear
 * models and shallow trees, each for an effect in points and for one in proportion to the risk, and
 * blends those that do best on held-out rows.
 */
final class EffectSearch {
  private static final double[] PENALTIES = {0.03, 0.2, 1.5, 100};
  private static final int BLENDED = 6;
  private static final double LEAST_RISK = 1e-3;

  private final CrossFit rows;
  private final double[] risks;
  private final double[] targets;
  private final double[] weights;
  private final double[] signals;

  /** The fitted blend, and how it ranked held-out rows. */
  record Result(Ensemble points, Ensemble proportional, double offset, Qini qini) {}

  /**
   * @param contacted 1 or 0 for each row
   * @param chances that each had of being contacted
   * @param risks if left alone, from a model that had not seen the row
   */
  EffectSearch(CrossFit rows, double[] contacted, double[] chances, double[] risks) {
    this.rows = rows;
    this.risks = Arrays.stream(risks).map(risk -> Math.max(LEAST_RISK, risk)).toArray();
    double[] labels = Example.labels(rows.rows());
    double slope = Stats.correlation(risks, labels) * Stats.spread(labels) / Stats.spread(risks);
    double level = StatUtils.mean(labels) - slope * StatUtils.mean(risks);
    this.targets = each(i -> (level + slope * risks[i] - labels[i]) / (contacted[i] - chances[i]));
    this.weights = each(i -> Math.pow(contacted[i] - chances[i], 2));
    this.signals = each(i -> targets[i] * weights[i] / (chances[i] * (1 - chances[i])));
  }

  /** For an experiment that came with no predictions: each row's risk from the other controls. */
  static double[] heldOutRisks(CrossFit rows, double[] contacted) {
    CrossFit.Fit fit =
        new CrossFit.Fit(
            Candidate.ridge(Family.LOGISTIC_REGRESSION, "spline", 0.01),
            true,
            Example.labels(rows.rows()),
            Arrays.stream(contacted).map(one -> 1 - one).toArray());
    return Arrays.stream(rows.heldOut(List.of(fit))[0]).map(new Sigmoid()::value).toArray();
  }

  Result run(boolean xgboost) {
    List<Candidate> candidates = new ArrayList<>();
    Arrays.stream(PENALTIES)
        .forEach(
            penalty -> candidates.add(Candidate.ridge(Family.LINEAR_REGRESSION, "log", penalty)));
    if (xgboost) {
      candidates.addAll(List.of(rows.trees(2, 25), rows.trees(3, 50)));
    }
    double[] shares = each(i -> targets[i] / risks[i]);
    double[] shareWeights = each(i -> weights[i] * risks[i] * risks[i]);
    List<CrossFit.Fit> fits = new ArrayList<>();
    candidates.forEach(candidate -> fits.add(new CrossFit.Fit(candidate, false, targets, weights)));
    candidates.forEach(
        candidate -> fits.add(new CrossFit.Fit(candidate, false, shares, shareWeights)));
    double[][] effects = inPoints(rows.heldOut(fits));
    NavigableMap<Integer, Double> blend = blend(effects, rows.positions(fold -> true));
    Ensemble points = fitted(fits, blend.headMap(candidates.size()));
    Ensemble proportional = fitted(fits, blend.tailMap(candidates.size()));
    return new Result(points, proportional, offset(points, proportional), judge(fits, effects));
  }

  /** The second half of the fits give shares of the risk. */
  private double[][] inPoints(double[][] raw) {
    for (int fit = raw.length / 2; fit < raw.length; fit++) {
      raw[fit] = MathArrays.ebeMultiply(raw[fit], risks);
    }
    return raw;
  }

  /** A blend flatters itself on the rows that chose it, so each fold's is chosen without them. */
  private Qini judge(List<CrossFit.Fit> fits, double[][] effects) {
    double[][][] without = rows.heldOutWithoutEachFold(fits);
    double[] blended = new double[targets.length];
    List<int[]> folds = IntStream.range(0, CrossFit.FOLDS).mapToObj(rows::rowsOf).toList();
    for (int fold = 0; fold < CrossFit.FOLDS; fold++) {
      int own = fold;
      Map<Integer, Double> blend =
          blend(inPoints(without[fold]), rows.positions(other -> other != own));
      for (int i : folds.get(fold)) {
        blend.forEach((fit, share) -> blended[i] += share * effects[fit][i]);
      }
    }
    return Qini.of(signals, each(i -> EffectModel.possible(blended[i], risks[i])), risks, folds);
  }

  /** A model in proportion to the risk cares little for the safe, and can miss the mean effect. */
  private double offset(Ensemble points, Ensemble proportional) {
    double[][] values = Ensemble.valuesOf(rows.rows());
    double[] effects =
        MathArrays.ebeAdd(
            points.raw(values), MathArrays.ebeMultiply(proportional.raw(values), risks));
    return Stats.mean(MathArrays.ebeSubtract(targets, effects), weights);
  }

  /** The share of each fit in the blend that does best on these rows. */
  private NavigableMap<Integer, Double> blend(double[][] effects, int[] judged) {
    NavigableMap<Integer, Double> blend = new TreeMap<>();
    double[] sums = new double[targets.length];
    // Each round adds the model that does most for the blend so far, even if it is in it already.
    for (int size = 1; size <= BLENDED; size++) {
      int best = bestAddition(sums, size, effects, judged);
      sums = MathArrays.ebeAdd(sums, effects[best]);
      blend.merge(best, 1.0 / BLENDED, Double::sum);
    }
    return blend;
  }

  private int bestAddition(double[] sums, int size, double[][] effects, int[] judged) {
    double[] losses =
        Arrays.stream(effects)
            .mapToDouble(
                more ->
                    Arrays.stream(judged)
                        .mapToDouble(
                            i -> weights[i] * Math.pow(targets[i] - (sums[i] + more[i]) / size, 2))
                        .sum())
            .toArray();
    return ArrayUtils.indexOf(losses, StatUtils.min(losses));
  }

  private Ensemble fitted(List<CrossFit.Fit> fits, Map<Integer, Double> blend) {
    Iterator<Double> shares = blend.values().iterator();
    List<Member> members = new ArrayList<>();
    for (Member member :
        rows.onAllRows(blend.keySet().stream().map(fits::get).toList(), fits.get(0))) {
      members.add(new Member(member.encoder(), member.predictor(), shares.next()));
    }
    return new Ensemble(rows.inputs(), members);
  }

  private double[] each(IntToDoubleFunction value) {
    return IntStream.range(0, risks.length).mapToDouble(value).toArray();
  }
}
