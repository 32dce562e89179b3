package io.churnline.model.data;

import io.churnline.model.data.Inputs.Input;
import io.churnline.model.metrics.ScoreCounts;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.spec.TrainSpec;
import io.churnline.support.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Decides which inputs a model may see, and names those that give the label away. */
public final class Screening {
  private static final int LEAST_ID_VALUES = 30;
  private static final int ROWS_JUDGED = 10_000;
  private static final Pattern ID_NAME =
      Pattern.compile("(?i:(^|[^a-z])(id|key|no|number|phone))$|[a-z](Id|ID)$");

  private final Sample sample;
  private final TrainSpec train;
  private final Yardstick yardstick;
  private final List<Example> judged;
  private final double[] labels;
  private final long customers;
  private final double legitimateStrength;
  private final List<Integer> usable = new ArrayList<>();
  private final Map<String, String> leftOut = new LinkedHashMap<>();
  private final List<String> warnings = new ArrayList<>();
  private final List<String> suspects = new ArrayList<>();

  /** How the strength of a single input is measured, and from where on it is too strong. */
  public enum Yardstick {
    // A category has few steps, so each row on the wrong side costs it far more.
    AUC("AUC", 0.9, 0.99, 0.96),
    RANK_CORRELATION("rank correlation", 0.95, 0.995, 0.995);

    private final String title;
    private final double suspect;
    private final double copy;
    private final double copyOfCategory;

    Yardstick(String title, double suspect, double copy, double copyOfCategory) {
      this.title = title;
      this.suspect = suspect;
      this.copy = copy;
      this.copyOfCategory = copyOfCategory;
    }

    /** The labels as {@link #strength} takes them. */
    double[] prepared(double[] labels) {
      return this == AUC ? labels : Stats.ranks(labels);
    }

    double strength(double[] scores, double[] labels) {
      if (this == RANK_CORRELATION) {
        return Math.abs(Stats.correlation(Stats.ranks(scores), labels));
      }
      double auc = ScoreCounts.of(scores, labels).rocAuc();
      return Double.isNaN(auc) ? 0.5 : Math.max(auc, 1 - auc);
    }
  }

  /**
   * @param recency the input that honestly foretells inactivity, or -1. Only what makes half its
   *     errors or fewer is suspect
   */
  public Screening(Sample sample, TrainSpec train, Labels kind, int recency) {
    this.sample = sample;
    this.train = train;
    this.yardstick = kind.yardstick();
    this.judged = Example.spread(sample.rows(), ROWS_JUDGED);
    this.labels = yardstick.prepared(Example.labels(judged));
    this.customers = Example.customers(sample.rows());
    this.legitimateStrength = recency < 0 ? 0 : (1 + strength(recency)) / 2;
    for (int i = 0; i < sample.inputs().size(); i++) {
      screen(i);
    }
  }

  /** The positions of the inputs that passed. */
  public List<Integer> usable() {
    return List.copyOf(usable);
  }

  /** Why each of the other features did not. */
  public Map<String, String> leftOut() {
    return Collections.unmodifiableMap(leftOut);
  }

  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** The features that alone nearly give the label away. */
  public List<String> suspects() {
    return List.copyOf(suspects);
  }

  public void leaveOutRunningTotals(int recency) {
    RunningTotals totals = new RunningTotals(sample.rows());
    Map<Integer, String> growing = new LinkedHashMap<>();
    for (int index : usable) {
      FeatureInfo feature = sample.inputs().get(index).info();
      if (index != recency
          && !feature.categorical()
          && !train.keep().contains(feature.name())
          && totals.include(index)) {
        growing.put(index, feature.name());
      }
    }
    if (growing.size() < usable.size()) {
      usable.removeAll(growing.keySet());
      growing.values().forEach(name -> leftOut.put(name, "still growing with the log's age"));
    }
  }

  private void screen(int index) {
    Input input = sample.inputs().get(index);
    if (input.total()) {
      if (usable.containsAll(input.parts())) {
        usable.add(index);
      }
      return;
    }
    String fault = fault(index, train.keep().contains(input.info().name()));
    if (fault == null) {
      usable.add(index);
    } else {
      leftOut.put(input.info().name(), fault);
    }
  }

  private String fault(int index, boolean kept) {
    double[] column = Example.column(sample.rows(), index);
    if (!kept && idLike(index, column)) {
      return "like an id";
    }
    if (Arrays.stream(column).allMatch(value -> Double.compare(value, column[0]) == 0)) {
      return sample.distinctValues().getOrDefault(index, 0) > 1 ? "only rare values" : "constant";
    }
    if (givesLabelAway(index, kept)) {
      return "a near-copy of the label";
    }
    if (kept) {
      return null;
    }
    if (train.maxLevels() != null
        && sample.distinctValues().getOrDefault(index, 0) > train.maxLevels()) {
      return "over " + train.maxLevels() + " values";
    }
    return train.dropCorrelated() == null ? null : correlatedWithEarlier(index);
  }

  private boolean idLike(int index, double[] column) {
    Input input = sample.inputs().get(index);
    if (input.info().categorical()) {
      int distinct = sample.distinctValues().get(index);
      long rare = Arrays.stream(column).filter(code -> code == Inputs.OTHER_LEVEL).count();
      return distinct >= LEAST_ID_VALUES && distinct > customers / 2 && rare > column.length / 2;
    }
    if (customers < LEAST_ID_VALUES || !Arrays.stream(column).allMatch(v -> v == Math.rint(v))) {
      return false;
    }
    double[] distinct = Arrays.stream(column).distinct().sorted().toArray();
    boolean counts = distinct[distinct.length - 1] - distinct[0] < 2.0 * sample.whole().rows();
    boolean named = ID_NAME.matcher(input.info().name()).find();
    return Math.abs(distinct.length - customers) <= customers / 100
        && (counts || named)
        && steadyForEachCustomer(index);
  }

  /** Over many dates, a count of days may take as many values as there are customers by chance. */
  private boolean steadyForEachCustomer(int index) {
    Map<Long, Double> first = new HashMap<>();
    return sample.rows().stream()
        .allMatch(
            row ->
                first.computeIfAbsent(row.customer(), id -> row.values()[index])
                    == row.values()[index]);
  }

  /** Warns of a suspect feature, and says whether it must go. */
  private boolean givesLabelAway(int index, boolean kept) {
    double strength = strength(index);
    if (strength < yardstick.suspect || strength <= legitimateStrength) {
      return false;
    }
    String name = sample.inputs().get(index).info().name();
    suspects.add(name);
    boolean dropped = !kept && strength >= copyStrength(index);
    String measure = Words.format("%s %.3f", yardstick.title, strength);
    String advice =
        dropped
            ? "It is left out; name it in train.keep to use it."
            : "Ignore the column if it is known only after the outcome.";
    warnings.add(
        "'%s' alone nearly gives the label away (%s). %s".formatted(name, measure, advice));
    return dropped;
  }

  private double copyStrength(int index) {
    boolean category =
        sample.inputs().get(index).info().categorical()
            || Arrays.stream(Example.column(judged, index)).distinct().count() <= 2;
    return category ? yardstick.copyOfCategory : yardstick.copy;
  }

  /** How well the input alone ranks the labels. Being missing may be what gives them away. */
  private double strength(int index) {
    double[] column = Example.column(judged, index);
    if (sample.inputs().get(index).info().categorical()) {
      return yardstick.strength(levelMeans(column), labels);
    }
    double missingLowest = yardstick.strength(Stats.filled(column, -Double.MAX_VALUE), labels);
    return Arrays.stream(column).anyMatch(Double::isNaN)
        ? Math.max(
            missingLowest, yardstick.strength(Stats.filled(column, Double.MAX_VALUE), labels))
        : missingLowest;
  }

  /** Each half of the rows gets the other half's means, or many small levels would look perfect. */
  private double[] levelMeans(double[] codes) {
    List<Map<Double, double[]>> halves = List.of(new HashMap<>(), new HashMap<>());
    for (int i = 0; i < codes.length; i++) {
      double[] sumAndCount = halves.get(half(i)).computeIfAbsent(codes[i], code -> new double[2]);
      sumAndCount[0] += labels[i];
      sumAndCount[1]++;
    }
    double[] overall = {Arrays.stream(labels).sum(), labels.length};
    double[] means = new double[codes.length];
    for (int i = 0; i < codes.length; i++) {
      double[] sumAndCount = halves.get(1 - half(i)).getOrDefault(codes[i], overall);
      means[i] = sumAndCount[0] / sumAndCount[1];
    }
    return means;
  }

  private int half(int row) {
    return (int) (judged.get(row).customer() & 1);
  }

  private String correlatedWithEarlier(int index) {
    if (sample.inputs().get(index).info().categorical()) {
      return null;
    }
    double[] column = Example.column(judged, index);
    for (int earlier : usable) {
      Input other = sample.inputs().get(earlier);
      if (!other.info().categorical()
          && Math.abs(Stats.correlation(column, Example.column(judged, earlier)))
              >= train.dropCorrelated()) {
        return "correlated with " + other.info().name();
      }
    }
    return null;
  }
}
