package io.churnline.model.learn;

import io.churnline.model.encode.Encoding;
import io.churnline.model.encode.Encoding.Scale;
import io.churnline.model.metrics.Figures;
import io.churnline.pipeline.spec.Family;
import io.churnline.pipeline.spec.Parameter;
import java.io.Serializable;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

/**
 * A family with one value for each setting that is not left at its default.
 *
 * @param automatic true for the candidates of {@code models: auto}
 */
public record Candidate(Family family, Map<Parameter, String> settings, boolean automatic)
    implements Serializable {

  public static Candidate automatic(Family family) {
    return new Candidate(family, Map.of(), true);
  }

  public static Candidate ridge(Family family, String scale, double penalty) {
    return automatic(family)
        .with(Parameter.SCALE, scale)
        .with(Parameter.REG_PARAM, Figures.of(penalty));
  }

  public Candidate with(Parameter parameter, Object value) {
    Map<Parameter, String> changed = new EnumMap<>(Parameter.class);
    changed.putAll(settings);
    changed.put(parameter, String.valueOf(value));
    return new Candidate(family, changed, automatic);
  }

  public Candidate without(Parameter parameter) {
    Map<Parameter, String> changed = new LinkedHashMap<>(settings);
    changed.remove(parameter);
    return new Candidate(family, changed, automatic);
  }

  /** Its setting, or else the family's default. */
  public String text(Parameter parameter) {
    return settings.containsKey(parameter)
        ? settings.get(parameter)
        : parameter.usualFor(family).orElseThrow();
  }

  public double number(Parameter parameter) {
    return Double.parseDouble(text(parameter));
  }

  public int whole(Parameter parameter) {
    return (int) number(parameter);
  }

  public double number(Parameter parameter, double usual) {
    return settings.containsKey(parameter) ? Double.parseDouble(settings.get(parameter)) : usual;
  }

  public int whole(Parameter parameter, int usual) {
    return (int) number(parameter, usual);
  }

  /** The settings under the keys of a pipeline file. */
  public Map<String, String> named() {
    Map<String, String> named = new LinkedHashMap<>();
    settings.forEach((parameter, value) -> named.put(parameter.key(), value));
    return named;
  }

  /** True when the number of trees is left to early stopping. */
  public boolean stopsEarly() {
    return family == Family.XGBOOST && !settings.containsKey(Parameter.TREES);
  }

  /** True when the raw score is the logarithm of the expected amount. */
  public boolean logLink() {
    return family == Family.GLM || text(Parameter.LOSS).equals("tweedie");
  }

  public Encoding encoding() {
    Scale scale =
        switch (family) {
          case XGBOOST -> text(Parameter.LEVELS).equals("rank") ? Scale.RANKED : Scale.RAW;
          case DECISION_TREE, RANDOM_FOREST, BOOSTED_TREES -> Scale.FILLED;
          // Multinomial naive Bayes takes no negative values.
          case NAIVE_BAYES -> Scale.MIN_MAX;
          default -> Scale.valueOf(text(Parameter.SCALE).toUpperCase(Locale.ROOT));
        };
    Integer topK = settings.containsKey(Parameter.TOP_K) ? whole(Parameter.TOP_K) : null;
    boolean totals = Boolean.parseBoolean(settings.get(Parameter.TOTALS));
    return new Encoding(scale, totals, topK, false);
  }
}
