package io.churnline.job.monitor;

import io.churnline.lake.MonitoringStamp.Direction;
import io.churnline.lake.MonitoringStamp.Outcome;
import io.churnline.lake.MonitoringStamp.Shift;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.model.metrics.Figures;
import io.churnline.pipeline.spec.Metric;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.List;

/** Something that is past its limit in the scores of one as-of date. */
public sealed interface Alarm {
  LocalDate date();

  String sentence();

  /**
   * @param features the furthest first
   */
  record FeaturesDrifted(LocalDate date, List<Shift> features) implements Alarm {
    private static final int MOST_NAMED = 5;

    @Override
    public String sentence() {
      List<String> named =
          features.stream().map(shift -> "'" + shift.name() + "' " + describe(shift)).toList();
      int count = features.size();
      String subject = count == 1 ? "1 feature has" : Words.number(count) + " features have";
      return "As of %s, %s drifted from the training data: %s."
          .formatted(date, subject, Words.firstOf(named, MOST_NAMED));
    }
  }

  record ScoresDrifted(LocalDate date, Shift scores) implements Alarm {
    @Override
    public String sentence() {
      return "As of %s, the scores have drifted from those of the training data %s."
          .formatted(date, describe(scores));
    }
  }

  record Declined(LocalDate date, Outcome outcome) implements Alarm {
    @Override
    public String sentence() {
      Metric metric = Alarms.judgedBy(outcome);
      return "The scores of %s did worse than validation promised: %s %s against %s."
          .formatted(
              date,
              metric.lowerIsBetter() ? "mean error" : "AUC",
              figure(outcome.realised().value(metric), metric),
              figure(outcome.validation().value(metric), metric));
    }
  }

  record MissedTotal(LocalDate date, Outcome outcome) implements Alarm {
    @Override
    public String sentence() {
      return "The scores of %s were too %s: %s."
          .formatted(
              date, outcome.predicted() > outcome.actual() ? "high" : "low", totals(outcome));
    }
  }

  /** Of the scores, such as "they expected 534 to leave, and 210 did". */
  static String totals(Outcome outcome) {
    if (!(outcome.realised() instanceof ChurnMetrics)) {
      return "they predicted a total of %s, and it was %s"
          .formatted(Figures.of(outcome.predicted()), Figures.of(outcome.actual()));
    }
    return Words.format(
        outcome.repeats() == null
            ? "they expected %,.0f to leave, and %,.0f did"
            : "they expected %,.0f to leave if left alone, and about %,.0f would have",
        outcome.predicted(),
        outcome.actual());
  }

  static String figure(double value, Metric metric) {
    return metric.lowerIsBetter() || Double.isNaN(value)
        ? Figures.of(value)
        : Words.format("%.3f", value);
  }

  /** Such as "higher" or "more often missing". */
  static String words(Direction direction) {
    return switch (direction) {
      case HIGHER -> "higher";
      case LOWER -> "lower";
      case MORE_MISSING -> "more often missing";
      case LESS_MISSING -> "less often missing";
      case OTHER_MIX -> "another mix";
    };
  }

  private static String describe(Shift shift) {
    return Words.format("(%s, PSI %.2f)", words(shift.direction()), shift.psi());
  }
}
