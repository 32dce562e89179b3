package io.churnline.pipeline.spec;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The features that a pipeline declares.
 *
 * @param auto whether the automatic set is built; by default only when no aggregate is declared
 * @param windows the windows of every aggregate that names none
 * @param derived SQL over other features, each of which may use those before it
 * @param use if given, the only features that models see
 * @param price the column of unit prices behind the automatic spend; null to go by names
 * @param quantity the column that the price is multiplied by; null to go by names
 */
public record FeaturesSpec(
    Boolean auto,
    List<Window> windows,
    Map<String, Aggregate> aggregates,
    Map<String, String> derived,
    List<String> use,
    String price,
    String quantity)
    implements Serializable {
  public static final FeaturesSpec AUTOMATIC =
      new FeaturesSpec(null, null, null, null, null, null, null);

  public FeaturesSpec {
    windows = Settings.list(windows, "windows");
    aggregates = Settings.map(aggregates, "aggregates");
    derived = Settings.map(derived, "derived");
    use = Settings.list(use, "use");
    auto = Objects.requireNonNullElse(auto, aggregates.isEmpty());
  }
}
