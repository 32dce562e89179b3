package io.churnline.model.search;

import io.churnline.model.data.Example;
import io.churnline.model.data.LossGap;
import io.churnline.model.data.Stats;
import io.churnline.model.learn.Candidate;
import io.churnline.model.learn.Candidates;
import io.churnline.model.outcome.Task;
import io.churnline.pipeline.spec.Metric;
import io.churnline.pipeline.spec.Parameter;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Chooses among the automatic candidates of a forecast. Today's customers are older than those of
 * any date that has a label, and the freer a model, the wilder it is on them. So a freer one must
 * be clearly better.
 */
final class Plainest {
  /**
   * How far a plainer candidate may fall behind the best.
   *
   * @param shareOfSkill of what the best gains on giving everyone the same score
   */
  private record Allowance(double standardErrors, double shareOfSkill) {}

  private static final Allowance ON_LATER_DATES = new Allowance(1, 0);
  // Folds of the same dates cannot show what time does to a model, so a lead there proves less.
  private static final Allowance ON_THE_SAME_DATES = new Allowance(2, 0.05);

  private Plainest() {}

  /** The plainest that is not clearly worse than the best. All share one split. */
  static Optional<Trial> among(List<Trial> trials, Metric metric, Task task) {
    return Trial.best(trials, metric)
        .flatMap(
            best ->
                trials.stream()
                    .filter(trial -> !trial.flat())
                    .sorted(
                        Comparator.<Trial>comparingDouble(Plainest::freedom)
                            .thenComparingDouble(trial -> trial.validation().loss(metric)))
                    .filter(keepsUpWith(best, task))
                    .findFirst());
  }

  private static Predicate<Trial> keepsUpWith(Trial best, Task task) {
    List<Example> rows = best.split().rows();
    double[] bests = best.outcome().predictAll(best.validationRaw());
    double[] same = new double[rows.size()];
    Arrays.fill(same, Stats.median(best.validationRaw()));
    double[] unskilled = task.fit(best.scale(), same, rows).predictAll(same);
    double skill =
        Math.max(0, LossGap.of(task.labels().usualMetric(), bests, unskilled, rows).gain());
    Allowance allowed = best.split().overTime() ? ON_LATER_DATES : ON_THE_SAME_DATES;
    return trial -> {
      double[] own = trial.outcome().predictAll(trial.validationRaw());
      LossGap behind = LossGap.of(task.labels().usualMetric(), bests, own, rows);
      return behind.gain()
          <= allowed.standardErrors() * behind.standardError() + allowed.shareOfSkill() * skill;
    };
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
    double weaker = Candidates.STRONG_PENALTY / candidate.number(Parameter.REG_PARAM, 0);
    double steps = Math.max(0, Math.log(weaker) / Math.log(AutoSearch.PENALTY_STEP));
    return steps + (candidate.text(Parameter.SCALE).equals("spline") ? 1 : 0);
  }
}
