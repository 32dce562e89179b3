package io.churnline.model.outcome;

import io.churnline.model.data.AmountLabels;
import io.churnline.model.data.Example;
import io.churnline.model.data.Labels;
import io.churnline.model.data.Sample;
import io.churnline.model.data.Stats;
import io.churnline.model.data.Validation;
import io.churnline.model.learn.Candidate;
import io.churnline.model.learn.Candidates;
import io.churnline.model.metrics.AmountMetrics;
import io.churnline.model.metrics.Curves;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.AmountSpec.Goal;
import io.churnline.pipeline.spec.Parameter;
import io.churnline.support.Words;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/** Corrects predicted amounts toward the goal, and sizes their intervals. */
public final class AmountTask implements Task {
  private static final double LARGEST_CORRECTION = 10;
  // Penalties and early stopping leave predictions too near to the middle.
  private static final double[] STRETCHES = {1, 1.03, 1.06};

  private final Sample sample;
  private final Goal goal;
  private final int horizon;
  private final double[] amounts;
  private final double floor;
  private final double ceiling;

  public AmountTask(Pipeline pipeline, Sample sample) {
    this.sample = sample;
    this.goal = pipeline.target().goal();
    this.horizon = pipeline.window().days();
    this.amounts = Example.labels(sample.rows());
    double lowest = sample.whole().lowestLabel();
    double highest = StatUtils.max(amounts);
    this.floor = lowest >= 0 ? 0 : lowest - (highest - lowest);
    this.ceiling = highest + (highest - lowest);
  }

  @Override
  public Labels labels() {
    return new AmountLabels(goal);
  }

  @Override
  public void openSearch(Candidates candidates, Candidates.Round round) {
    if (goal == Goal.MAE) {
      candidates.tryForEachAmount(round);
    } else {
      candidates.tryForMeanAmount(round);
    }
  }

  @Override
  public SimpleRule simpleRule(Validation split) {
    int spent = sample.numberNamed("spend_sum_" + horizon + "d");
    if (horizon > 0 && spent >= 0) {
      // Each customer will spend what they did in the last horizon.
      List<Example> some = split.someTrainingRows();
      double[] predictions = Stats.filled(Example.column(split.rows(), spent), 0);
      return new SimpleRule(
          "the spend of the last " + Words.counted(horizon, "day"),
          false,
          predictions,
          errors(Stats.filled(Example.column(some, spent), 0), some),
          errors(predictions, split.rows()));
    }
    List<Example> known = split.folds().get(0).training();
    return goal == Goal.MEAN
        ? SimpleRule.forAll("the mean", Example.meanLabel(known), split, AmountTask::errors)
        : SimpleRule.forAll(
            "the median", Stats.median(Example.labels(known)), split, AmountTask::errors);
  }

  private static AmountMetrics errors(double[] predictions, List<Example> rows) {
    return AmountMetrics.of(predictions, Example.labels(rows), null);
  }

  @Override
  public RawScale scaleOf(Candidate candidate) {
    if (candidate.logLink()) {
      return RawScale.logLink(amounts);
    }
    double power =
        switch (candidate.text(Parameter.TRANSFORM)) {
          case "log" -> 0;
          case "fourth_root" -> 0.25;
          case "sqrt" -> 0.5;
          default -> 1;
        };
    return RawScale.power(power, amounts);
  }

  @Override
  public AmountOutcome fit(RawScale scale, double[] raw, List<Example> rows) {
    double[] labels = Example.labels(rows);
    AmountOutcome corrected =
        DoubleStream.of(goal == Goal.MAE ? STRETCHES : new double[] {1})
            .mapToObj(times -> corrected(scale.stretched(times), raw, labels))
            .min(Comparator.comparingDouble(outcome -> loss(outcome, raw, labels)))
            .orElseThrow();
    return corrected.with(Intervals.fit(corrected.predictAll(raw), labels));
  }

  @Override
  public double quickLoss(RawScale scale, double[] raw, List<Example> rows) {
    double[] labels = Example.labels(rows);
    return loss(corrected(scale, raw, labels), raw, labels);
  }

  @Override
  public AmountMetrics unflattered(Outcome outcome, double[] raw, List<Example> rows) {
    AmountOutcome own = (AmountOutcome) outcome;
    double[] predictions = own.predictAll(raw);
    double[] labels = Example.labels(rows);
    List<AmountOutcome> apart =
        CrossFitting.of(
            predictions,
            rows,
            (some, others) -> own.with(Intervals.fit(some, Example.labels(others))));
    long covered =
        IntStream.range(0, raw.length)
            .filter(i -> apart.get(i).covers(predictions[i], labels[i]))
            .count();
    AmountMetrics errors = AmountMetrics.of(predictions, labels, (double) covered / raw.length);
    // The factor of this goal makes the total right, whatever the model is worth.
    return goal == Goal.MEAN ? errors.withTotalRatio(errors.totalRatio() / own.factor()) : errors;
  }

  @Override
  public Curves curves(double[] predictions, List<Example> rows) {
    return Curves.forAmounts(predictions, Example.labels(rows));
  }

  @Override
  public Outcome levelled(
      Outcome found, double[] validationRaw, Validation split, FinalModel model) {
    AmountOutcome amount = (AmountOutcome) found;
    double validated = StatUtils.mean(amount.predictAll(validationRaw));
    if (goal == Goal.MAE) {
      return split.overTime()
          ? amount.levelledTo(Example.column(model.of(split.rows()), 0), validated)
          : amount;
    }
    // A log's first dates have only its most frequent customers, so they would set the level high.
    List<Example> rows =
        model.onDatesOf(split.overTime() ? split.rows() : Validation.latest(sample.rows()));
    double[] labels = Example.labels(rows);
    boolean validatedOnThese = split.overTime() && sample.complete();
    return amount.levelledTo(
        Example.column(rows, 0),
        validatedOnThese || AmountOutcome.cancel(labels) ? validated : StatUtils.mean(labels));
  }

  private double loss(AmountOutcome outcome, double[] raw, double[] labels) {
    return AmountMetrics.of(outcome.predictAll(raw), labels, null).value(labels().usualMetric());
  }

  private AmountOutcome corrected(RawScale scale, double[] raw, double[] labels) {
    double[] plain = new AmountOutcome(scale, 1, floor, ceiling, null).predictAll(raw);
    double factor =
        goal == Goal.MAE ? leastAbsoluteError(plain, labels) : rightTotal(plain, labels);
    boolean sane = factor > 1 / LARGEST_CORRECTION && factor < LARGEST_CORRECTION;
    return new AmountOutcome(scale, sane ? factor : 1, floor, ceiling, null);
  }

  private static double rightTotal(double[] predictions, double[] labels) {
    return AmountOutcome.cancel(labels) ? 1 : StatUtils.sum(labels) / StatUtils.sum(predictions);
  }

  /** The median of true over predicted, weighted by the predictions' sizes. */
  private static double leastAbsoluteError(double[] predictions, double[] labels) {
    int[] order =
        IntStream.range(0, labels.length)
            .filter(i -> predictions[i] != 0)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> labels[i] / predictions[i]))
            .mapToInt(Integer::intValue)
            .toArray();
    double half = Arrays.stream(predictions).map(Math::abs).sum() / 2;
    for (int i : order) {
      half -= Math.abs(predictions[i]);
      if (half <= 0) {
        return labels[i] / predictions[i];
      }
    }
    return 1;
  }
}
