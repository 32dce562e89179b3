package io.churnline.job.features.plan;

import io.churnline.job.periods.PeriodMeasure;
import io.churnline.pipeline.spec.Window;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * How many days of history a feature needs before only a change of behaviour can move its
 * distribution. A 28-day count needs 28. Tenure and all-history totals never settle, nor does what
 * swings with the day of the week, such as recency.
 */
final class FeatureWarmUp {
  private static final int NEVER = Window.ALL.days();
  private static final int WEEK = 7;

  private final Map<String, Integer> days = new HashMap<>();

  FeatureWarmUp(List<Feature> features) {
    features.forEach(feature -> days.put(feature.name(), of(feature)));
  }

  /** Null if it never settles. */
  Integer days(Feature feature) {
    int needed = days.get(feature.name());
    return needed == NEVER ? null : needed;
  }

  private int of(Feature feature) {
    if (feature.measure() != null) {
      return of(feature.measure());
    }
    if (feature.formula() == null) {
      return feature.info().holdsTime() ? NEVER : 0;
    }
    return parts(feature.formula()).map(days::get).filter(Objects::nonNull).reduce(0, Math::max);
  }

  private static int of(Measure measure) {
    int window = measure.window().days();
    return switch (measure.operation()) {
      case DAYS_SINCE, DAYS_SINCE_FIRST, AGE -> NEVER;
      // Periods age and add up, so only what is bought stays put.
      case PERIODS ->
          measure.value() instanceof RowExpression.Field
                  || measure.period() == PeriodMeasure.AMOUNT_IN_FORCE
              ? 0
              : NEVER;
      case LAST, CURRENT -> measure.window().coversAll() ? 0 : window;
      // A season differs from the one before by its nature.
      default -> window < WEEK || measure.lag() != null ? NEVER : window;
    };
  }

  private Stream<String> parts(RowExpression formula) {
    if (!(formula instanceof RowExpression.Sql written)) {
      return FeatureInputs.names(formula);
    }
    return days.keySet().stream()
        .filter(
            name ->
                Pattern.compile("(?iU)(?<!\\w)" + Pattern.quote(name) + "(?!\\w)")
                    .matcher(written.sql())
                    .find());
  }
}
