package io.churnline.job.features.plan;

import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.Aggregate;
import io.churnline.pipeline.spec.Window;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The windows that features are measured over, where the pipeline may leave them unsaid. */
public final class FeatureWindows {
  private FeatureWindows() {}

  /**
   * In rising order.
   *
   * @param declared empty for those that suit the horizon
   */
  public static List<Window> of(List<Window> declared, int horizon) {
    if (!declared.isEmpty()) {
      return declared.stream().distinct().sorted(Comparator.comparing(Window::days)).toList();
    }
    return (horizon > 31
            ? Stream.of(30, 90, 180, Window.ALL.days())
            : Stream.of(7, 28, 84, Window.ALL.days()))
        .map(Window::new)
        .toList();
  }

  static List<Window> of(Pipeline pipeline) {
    return of(pipeline.features().windows(), pipeline.window().days());
  }

  public static List<Window> of(Aggregate aggregate, Pipeline pipeline) {
    if (!aggregate.windows().isEmpty()) {
      return aggregate.windows();
    }
    boolean timeless =
        aggregate.last() != null
            || aggregate.daysSince() != null
            || aggregate.daysSinceFirst() != null;
    return timeless ? List.of(Window.ALL) : of(pipeline);
  }

  /** The further windows of some automatic features, for a long horizon. */
  public static List<Window> years(List<Window> declared, int horizon) {
    return IntStream.of(365, 730, 1095)
        .filter(days -> declared.isEmpty() && days <= 4 * horizon)
        .mapToObj(Window::new)
        .toList();
  }
}
