package io.churnline.quality;

import io.churnline.lake.Lake;
import io.churnline.pipeline.Pipeline;
import java.time.LocalDate;
import java.util.List;

/**
 * Judges the clean tables by the counts that were committed with them. It needs no Spark, so every
 * job can ask, and a verdict follows a corrected file or a changed limit at once.
 */
public final class Gates {
  /** A bad day spoils the shortest feature window, so it holds back this many as-of dates. */
  public static final int DAYS_HELD_BACK = 7;

  private final List<SourceGates> sources;

  public Gates(Pipeline pipeline, Lake lake) {
    this.sources =
        pipeline.sources().keySet().stream()
            .map(name -> new SourceGates(pipeline, lake, name))
            .toList();
  }

  /** Every verdict on the records of this date, or on the tables that it reads. */
  public List<GateResult> on(LocalDate date) {
    return between(date, date);
  }

  /** The failures that keep this date from being published. */
  public List<GateResult> holdingBack(LocalDate asOfDate) {
    return notPassedBy(asOfDate).stream()
        .filter(result -> result.verdict() == GateResult.Verdict.FAILED)
        .toList();
  }

  /** The warnings and failures of the days that can hold this date back. */
  public List<GateResult> notPassedBy(LocalDate asOfDate) {
    return between(firstDayThatCounts(asOfDate), asOfDate).stream()
        .filter(result -> result.verdict() != GateResult.Verdict.PASSED)
        .toList();
  }

  static LocalDate firstDayThatCounts(LocalDate asOfDate) {
    return asOfDate.minusDays(DAYS_HELD_BACK - 1);
  }

  private List<GateResult> between(LocalDate from, LocalDate to) {
    return sources.stream().flatMap(source -> source.between(from, to).stream()).toList();
  }
}
