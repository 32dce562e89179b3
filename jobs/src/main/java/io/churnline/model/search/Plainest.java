package io.churnline.model.search;

import io.churnline.model.data.Example;
import io.churnline.model.data.Stats;
import io.churnline.model.learn.Candidate;
import io.churnline.model.outcome.Task;
import io.churnline.pipeline.spec.Metric;
import io.churnline.pipeline.spec.Parameter;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * Chooses among the automatic candidates of a forecast. Today's customers are older than those of
 * any date that has a label, and the freer a model, the wilder it is on them. So a freer one must
 * be clearly better.
 */
final class Plainest {
  private static final int GROUPS = 20;

  /**
   * How far a plainer candidate may fall behind the best.
   *
   * @param shareOfSkill of what the best gains on giving everyone the same score
   */
  private record Allowance(double standardErrors, double shareOfSkill) {}

  private static final Allowance ON_LATER_DATES = new Allowance(1, 0);
  // Folds of the same dates cannot show what time does to a model, so a lead there proves less.
  private static final Allowance ON_THE_SAME_DATES = new Allowance(2, 0.05);

  private final Trial best;
  private final Metric metric;
  private final List<Example> rows;
  private final Allowance allowance;
  private final double skill;
  private final double[] bestLosses;

  private Plainest(Trial best, Metric metric, Task task) {
    this.best = best;
    this.metric = metric;
    this.rows = best.split().rows();
    this.allowance = best.split().overTime() ? ON_LATER_DATES : ON_THE_SAME_DATES;
    double[] same = new double[rows.size()];
    Arrays.fill(same, Stats.median(best.validationRaw()));
    double unskilled = task.fit(best.scale(), same, rows).measure(same, rows).loss(metric);
    this.skill = Double.isFinite(unskilled) ? Math.max(0, unskilled - loss(best)) : 0;
    this.bestLosses = lossesWithoutEachGroup(best);
  }

  /** The plainest that is not clearly worse than the best. All share one split. */
  static Optional<Trial> among(List<Trial> trials, Metric metric, Task task) {
    return Trial.best(trials, metric).map(best -> new Plainest(best, metric, task).choose(trials));
  }

  private Trial choose(List<Trial> trials) {
    return trials.stream()
        .filter(trial -> !trial.flat())
        .sorted(
            Comparator.<Trial>comparingDouble(Plainest::freedom).thenComparingDouble(this::loss))
        .filter(this::keepsUp)
        .findFirst()
        .orElse(best);
  }

  private boolean keepsUp(Trial trial) {
    double behind = loss(trial) - loss(best) - allowance.shareOfSkill() * skill;
    return behind <= 0 || behind <= allowance.standardErrors() * standardErrorOfGap(trial);
  }

  /** By the jackknife over groups of customers, which suits any metric and repeated customers. */
  private double standardErrorOfGap(Trial trial) {
    double[] gaps = MathArrays.ebeSubtract(lossesWithoutEachGroup(trial), bestLosses);
    return Math.sqrt((GROUPS - 1) * StatUtils.populationVariance(gaps));
  }

  private double[] lossesWithoutEachGroup(Trial trial) {
    return IntStream.range(0, GROUPS).mapToDouble(group -> lossWithout(trial, group)).toArray();
  }

  private double lossWithout(Trial trial, int group) {
    int[] kept =
        IntStream.range(0, rows.size())
            .filter(i -> Math.floorMod(rows.get(i).customer(), GROUPS) != group)
            .toArray();
    double[] raw = Arrays.stream(kept).mapToDouble(i -> trial.validationRaw()[i]).toArray();
    return trial
        .outcome()
        .measure(raw, Arrays.stream(kept).mapToObj(rows::get).toList())
        .loss(metric);
  }

  private double loss(Trial trial) {
    return trial.validation().loss(metric);
  }

  /** A blend lies between its parts, and trees on top of a linear model add to it. */
  private static double freedom(Trial trial) {
    return trial.parts().stream()
        .mapToDouble(part -> part.weight() * freedom(part.candidate()))
        .sum();
  }

  /** 0 for a straight line under a strong penalty; 1 more for each step away from that. */
  private static double freedom(Candidate candidate) {
    if (!candidate.family().linear()) {
      return candidate.whole(Parameter.MAX_DEPTH, Integer.MAX_VALUE);
    }
    double weaker = AutoSearch.STRONG_PENALTY / candidate.number(Parameter.REG_PARAM, 0);
    double steps = Math.max(0, Math.log(weaker) / Math.log(AutoSearch.PENALTY_STEP));
    return steps + (candidate.text(Parameter.SCALE, "").equals("spline") ? 1 : 0);
  }
}
