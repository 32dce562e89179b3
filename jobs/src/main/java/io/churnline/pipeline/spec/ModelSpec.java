package io.churnline.pipeline.spec;

import com.fasterxml.jackson.annotation.JsonCreator;
import io.churnline.support.Suggestions;
import io.churnline.support.Words;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * One entry of {@code train.models}: a family's name alone, or a family with its search.
 *
 * @param grid the values to try for each {@link Parameter}; every combination is a candidate
 * @param folds in place of {@code train.folds}
 * @param metric picks the best of this grid, which then meets the others on {@code train.metric}
 */
public record ModelSpec(Family family, Map<String, List<String>> grid, Integer folds, Metric metric)
    implements Serializable {
  private static final int MOST_CANDIDATES = 1_000;

  static final ModelSpec AUTO = new ModelSpec(Family.AUTO, null, null, null);

  @JsonCreator(mode = JsonCreator.Mode.PROPERTIES)
  public ModelSpec {
    Settings.check(family != null, "family", "is required");
    Settings.between(folds, 2, TrainSpec.MOST_FOLDS, "folds");
    grid = Settings.map(grid, "grid");
    Settings.check(family != Family.AUTO || grid.isEmpty(), "grid", "auto has its own");
    grid.forEach(
        (key, values) -> {
          String place = "grid." + key;
          Parameter parameter = Parameter.named(key, family, place);
          Settings.check(!values.isEmpty(), place, "needs at least one value");
          Settings.list(values, place).forEach(value -> parameter.check(value, place));
        });
    double candidates = grid.values().stream().mapToDouble(List::size).reduce(1, (a, b) -> a * b);
    Settings.check(
        candidates <= MOST_CANDIDATES,
        "grid",
        Words.format(
            "has %,.0f combinations, and at most %,d can be tried", candidates, MOST_CANDIDATES));
  }

  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  static ModelSpec named(String name) {
    List<String> names = Arrays.stream(Family.values()).map(Family::key).toList();
    Settings.check(
        names.contains(name.toLowerCase(Locale.ROOT)),
        "",
        "'" + name + "' is not a model. " + Suggestions.forName(name, names));
    return new ModelSpec(Family.valueOf(name.toUpperCase(Locale.ROOT)), null, null, null);
  }

  void checkSuits(boolean churn, String place) {
    String wrongTask = churn ? " is for amounts, not churn" : " is for churn, not amounts";
    Settings.check(family.predicts(churn), place, family.key() + wrongTask);
    if (metric != null) {
      Settings.check(metric.measuresChurn() == churn, place + ".metric", metric.key() + wrongTask);
    }
    for (String key : grid.keySet()) {
      String at = place + ".grid." + key;
      Settings.check(Parameter.named(key, family, at).suits(churn), at, key + wrongTask);
    }
  }
}
