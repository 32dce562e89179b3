package io.churnline.job.quality;

import io.churnline.job.CleanSnapshot;
import io.churnline.job.LakeView;
import io.churnline.job.Stage;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.QualitySpec;
import io.churnline.pipeline.time.LabelWindow;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Judges the clean tables by the counts that were committed with them. It needs no Spark, so every
 * job can ask, and a verdict follows a corrected file or a changed limit at once.
 */
public final class Gates {
  /** A bad day spoils the shortest feature window, so it holds back this many as-of dates. */
  public static final int DAYS_HELD_BACK = 7;

  /** The share of a horizon whose days may have collapsed, and its label still be learnt from. */
  private static final double BEARABLE_LOSS = 0.1;

  private final Pipeline pipeline;
  private final List<SourceGates> sources;

  private Gates(LakeView view, boolean mustReach) {
    this.pipeline = view.pipeline();
    this.sources =
        pipeline.sources().keySet().stream()
            .map(name -> new SourceGates(view, name, mustReach))
            .toList();
  }

  public static Gates of(LakeView view) {
    return view.once(Gates.class, () -> new Gates(view, true));
  }

  /** A date that the data does not reach may have features, but no model and no list. */
  static Gates forWorkOf(Stage stage, LakeView view) {
    return stage.compareTo(Stage.FEATURES) > 0 ? of(view) : new Gates(view, false);
  }

  /** Every verdict on the records of this date, or on the tables that it reads. */
  public List<GateResult> on(LocalDate date) {
    return between(date, date);
  }

  /** The failures that keep this date from being published. */
  public List<GateResult> holdingBack(LocalDate asOfDate) {
    return between(firstDayThatCounts(asOfDate), asOfDate).stream()
        .filter(GateResult::failed)
        .toList();
  }

  /** Those of every day up to this one, newest first: its features are made from them all. */
  public List<GateResult> failedBy(LocalDate asOfDate) {
    return between(CleanSnapshot.ALWAYS, asOfDate).stream()
        .filter(GateResult::failed)
        .sorted(
            Comparator.comparing(
                GateResult::lastDay, Comparator.nullsFirst(Comparator.reverseOrder())))
        .toList();
  }

  /**
   * The warnings and failures of the days that can hold this date back, and all earlier failures.
   */
  public List<GateResult> notPassedBy(LocalDate asOfDate) {
    return Stream.concat(
            between(firstDayThatCounts(asOfDate), asOfDate).stream()
                .filter(result -> result.verdict() != GateResult.Verdict.PASSED),
            failedBy(asOfDate).stream())
        .distinct()
        .toList();
  }

  /**
   * Whether the examples of an as-of date may be learnt from, on {@code today}. Not if it is held
   * back, nor if records are missing from a day of its horizon, since that would read as churn.
   */
  public Predicate<LocalDate> trustedOn(LocalDate today) {
    List<GateResult> failures = failedBy(today);
    LabelWindow window = pipeline.window();
    return date -> {
      LocalDate last = window.lastDay(date);
      List<GateResult> ahead =
          failures.stream()
              .filter(failure -> spoilsLabels(failure) && failure.concerns(date, last))
              .toList();
      return failures.stream()
              .noneMatch(failure -> failure.concerns(firstDayThatCounts(date), date))
          && ahead.stream().allMatch(this::isOneShortDay)
          && ahead.stream().map(GateResult::firstDay).distinct().count()
              <= window.days() * BEARABLE_LOSS;
    };
  }

  // Unless the pipeline asks for it, one outage does not cost a quarter's examples.
  private boolean isOneShortDay(GateResult failure) {
    QualitySpec.Volume declared = pipeline.quality().volume();
    return failure.gate().equals(VolumeGate.NAME)
        && (declared == null || declared.action() == null);
  }

  /** The as-of dates that a training on {@code today} learns from. */
  public NavigableSet<LocalDate> exampleDates(CleanSnapshot clean, LocalDate today) {
    return clean.calendar().exampleDates(today, trustedOn(today));
  }

  // The pipeline's own checks judge values. The other gates count records.
  private boolean spoilsLabels(GateResult failure) {
    return pipeline.target().timing().mindsGapsInLogs()
        && !pipeline.quality().checks().containsKey(failure.gate())
        && (pipeline.customerSources().contains(failure.source())
            || pipeline.labelSources().contains(failure.source()));
  }

  private static LocalDate firstDayThatCounts(LocalDate asOfDate) {
    return asOfDate.minusDays(DAYS_HELD_BACK - 1);
  }

  private List<GateResult> between(LocalDate from, LocalDate to) {
    return sources.stream().flatMap(source -> source.between(from, to).stream()).toList();
  }
}
