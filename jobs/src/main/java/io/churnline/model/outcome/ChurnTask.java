package io.churnline.model.outcome;

import io.churnline.model.data.ChurnLabels;
import io.churnline.model.data.Example;
import io.churnline.model.data.Labels;
import io.churnline.model.data.Sample;
import io.churnline.model.data.Stats;
import io.churnline.model.data.Validation;
import io.churnline.model.learn.Candidate;
import io.churnline.model.learn.Candidates;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.model.metrics.Confusion;
import io.churnline.model.metrics.Curves;
import io.churnline.model.metrics.Figures;
import io.churnline.model.metrics.ScoreCounts;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.Family;
import io.churnline.pipeline.spec.Flag;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.apache.commons.math3.stat.StatUtils;

/** Calibrates probabilities and sets the threshold that the flag policy asks for. */
public final class ChurnTask implements Task {
  private final Sample sample;
  private final Flag flag;
  private final double customersPerDay;

  public ChurnTask(Pipeline pipeline, Sample sample) {
    this.sample = sample;
    this.flag = Objects.requireNonNullElse(pipeline.train().flag(), Flag.BEST_F1);
    int lastDay = sample.rows().stream().mapToInt(Example::day).max().orElseThrow();
    this.customersPerDay =
        sample.rows().stream()
                .filter(row -> row.day() == lastDay)
                .mapToDouble(Example::weight)
                .sum()
            / pipeline.train().sample();
  }

  @Override
  public Labels labels() {
    return new ChurnLabels();
  }

  @Override
  public void openSearch(Candidates candidates, Candidates.Round round) {
    candidates.tryForChurn(round);
  }

  @Override
  public SimpleRule simpleRule(Validation split) {
    int recency = sample.numberNamed(Sample.RECENCY);
    if (recency < 0) {
      double rate = Example.meanLabel(split.folds().get(0).training());
      return SimpleRule.forAll(
          "the majority", rate, split, (risks, rows) -> ChurnOutcome.measure(risks, 0.5, rows));
    }
    // The longer the silence, the higher the risk.
    List<Example> known = split.someTrainingRows();
    List<Example> judged = split.rows();
    double[] silences = logDays(judged, recency);
    Outcome outcome = fit(RawScale.MARGIN, silences, judged);
    return new SimpleRule(
        "recency alone",
        false,
        outcome.predictAll(silences),
        outcome.measure(logDays(known, recency), known),
        unflattered(outcome, silences, judged));
  }

  private double[] logDays(List<Example> rows, int input) {
    double usual = Stats.median(Example.column(sample.rows(), input));
    return Arrays.stream(Stats.filled(Example.column(rows, input), usual))
        .map(days -> Math.log1p(Math.max(0, days)))
        .toArray();
  }

  @Override
  public RawScale scaleOf(Candidate candidate) {
    Family family = candidate.family();
    return family == Family.DECISION_TREE || family == Family.RANDOM_FOREST
        ? RawScale.SHARE
        : RawScale.MARGIN;
  }

  @Override
  public ChurnOutcome fit(RawScale scale, double[] raw, List<Example> rows) {
    double[] labels = Example.labels(rows);
    double[] weights = Example.weights(rows);
    Platt calibration = Platt.fit(scale.plain(raw), labels, weights);
    double[] probabilities = new ChurnOutcome(scale, calibration, 0, null, "").predictAll(raw);
    double threshold = threshold(ScoreCounts.of(probabilities, labels, weights));
    return new ChurnOutcome(scale, calibration, threshold, flag.budget(), policy());
  }

  @Override
  public double quickLoss(RawScale scale, double[] raw, List<Example> rows) {
    double[] labels = Example.labels(rows);
    double[] weights = Example.weights(rows);
    double[] margins = scale.plain(raw);
    return Platt.fit(margins, labels, weights).logLoss(margins, labels, weights);
  }

  @Override
  public ChurnMetrics unflattered(Outcome outcome, double[] raw, List<Example> rows) {
    ChurnOutcome own = (ChurnOutcome) outcome;
    List<ChurnOutcome> apart =
        CrossFitting.of(raw, rows, (scores, others) -> fit(own.scale(), scores, others));
    double[] risks = new double[raw.length];
    double[] flags = new double[raw.length];
    for (int i = 0; i < raw.length; i++) {
      risks[i] = apart.get(i).predict(raw[i]);
      flags[i] = risks[i] >= apart.get(i).threshold() ? 1 : 0;
    }
    return ChurnMetrics.of(
        Example.counts(own.predictAll(raw), rows),
        Example.counts(flags, rows).confusionAt(1),
        Example.counts(risks, rows).calibrationError() + errorOfLevel(rows));
  }

  @Override
  public Curves curves(double[] predictions, List<Example> rows) {
    return Curves.forChurn(Example.counts(predictions, rows), Example.repeats(rows));
  }

  @Override
  public Outcome levelled(
      Outcome found, double[] validationRaw, Validation split, FinalModel model) {
    ChurnOutcome churn = (ChurnOutcome) found;
    List<Example> rows = model.onDatesOf(split.overTime() ? split.rows() : sample.rows());
    double[] raw = Example.column(rows, 0);
    // Folds of all the rows have set the level already, unless the churn rate has changed among
    // them.
    if (!split.overTime()
        && sample.complete()
        && ChurnLevel.dayOfLastChange(churn.predictAll(raw), rows) == Example.days(rows)[0]) {
      return churn;
    }
    return ChurnLevel.set(churn, raw, rows, flag.profit() != null);
  }

  /**
   * How far the rows' churn rate lies from the true one, on average. No part of them shows that.
   */
  private static double errorOfLevel(List<Example> rows) {
    double rate = Example.meanLabel(rows);
    return Math.sqrt(
        2
            / Math.PI
            * rate
            * (1 - rate)
            * Example.repeats(rows)
            / StatUtils.sum(Example.weights(rows)));
  }

  private double threshold(ScoreCounts tally) {
    Flag.Profit profit = flag.profit();
    if (profit != null) {
      // The probability at which an offer is expected to win back what it costs.
      return profit.offerCost() / (profit.saveRate() * profit.customerValue());
    }
    // Of equally good cuts, the first flags the fewest.
    return tally.cuts().stream()
        .min(Comparator.comparingDouble(cut -> -merit(cut.confusion())))
        .orElseThrow()
        .threshold();
  }

  private double merit(Confusion cut) {
    if (flag.recall() != null) {
      return cut.recall() >= flag.recall() ? 1 : 0;
    }
    if (flag.budget() != null) {
      return -Math.abs(customersPerDay * cut.flagged() / cut.rows() - flag.budget());
    }
    return flag.balanced() ? cut.balancedAccuracy() : cut.fBeta(flag.fBeta());
  }

  private String policy() {
    if (flag.recall() != null) {
      return "a recall of " + Figures.of(flag.recall());
    }
    if (flag.budget() != null) {
      return "a budget of " + Figures.of(flag.budget()) + " a day";
    }
    if (flag.profit() != null) {
      return "the best expected profit";
    }
    return flag.balanced() ? "the best balanced accuracy" : "the best F" + Figures.of(flag.fBeta());
  }
}
