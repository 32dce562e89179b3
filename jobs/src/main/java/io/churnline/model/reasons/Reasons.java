package io.churnline.model.reasons;

import io.churnline.model.card.Distribution;
import io.churnline.model.card.RedundantFeature;
import io.churnline.model.data.Inputs;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.columns.ReasonWording;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;

/**
 * Turns a row's contributions into reasons that are each about another thing.
 *
 * <p>The contributions of a topic's features add up, and its most telling feature speaks for it.
 */
public final class Reasons implements Serializable {
  // Smaller shares of a raw score are rounding, not reasons.
  private static final double LEAST_CONTRIBUTION = 1e-7;
  // A feature that would puzzle a listener speaks only if it weighs this many times as much.
  private static final double PUZZLING = 15;
  // The same for a value that is missing, or just the usual one.
  private static final double DULL = 5;

  private final Inputs inputs;
  private final boolean churn;
  // By input; null for one that the model does not read by itself or in a total.
  private final ReasonText[] phrases;
  private final List<List<Integer>> topics;
  private final List<Copy> copies = new ArrayList<>();
  private final int recency;

  /**
   * A {@link RedundantFeature} by the positions of its inputs and the codes of its levels; -1 for a
   * number.
   */
  private record Copy(int input, int level, int original, int originalLevel)
      implements Serializable {
    boolean holdsFor(double[] values) {
      return (level < 0 || values[input] == level)
          && (originalLevel < 0 || values[original] == originalLevel);
    }
  }

  /**
   * @param usual by name, of each feature that the model reads
   * @param current how the features are described today, which a stored model cannot know
   */
  public Reasons(
      Inputs inputs,
      Map<String, Distribution> usual,
      List<RedundantFeature> twins,
      List<FeatureInfo> current,
      boolean churn) {
    this.inputs = inputs;
    this.churn = churn;
    this.phrases = new ReasonText[inputs.size()];
    Map<String, FeatureInfo> described = new HashMap<>();
    current.forEach(feature -> described.put(feature.name(), feature));
    Map<String, List<Integer>> byTopic = new LinkedHashMap<>();
    for (int i = 0; i < phrases.length; i++) {
      FeatureInfo stored = inputs.get(i).info();
      if (usual.containsKey(stored.name()) && !inputs.get(i).total()) {
        FeatureInfo feature = described.getOrDefault(stored.name(), stored);
        phrases[i] =
            new ReasonText(feature, usual.get(stored.name()), churn ? "customers" : "rows");
        byTopic.computeIfAbsent(feature.topic(), topic -> new ArrayList<>()).add(i);
      }
    }
    this.topics = List.copyOf(byTopic.values());
    this.recency =
        byTopic.getOrDefault(ReasonWording.RECENCY, List.of()).stream()
            .filter(i -> phrases[i].feature().unit() == ReasonWording.Unit.DAYS)
            .findFirst()
            .orElse(-1);
    // Last first, so that a copy of a copy reaches the original.
    twins.forEach(twin -> copies.add(0, copy(twin)));
  }

  private Copy copy(RedundantFeature twin) {
    int input = inputs.indexOf(twin.feature());
    int original = inputs.indexOf(twin.original());
    return new Copy(
        input, code(input, twin.level()), original, code(original, twin.originalLevel()));
  }

  private int code(int input, String level) {
    return level == null ? -1 : inputs.get(input).levels().indexOf(level);
  }

  /**
   * The strongest first, such as "23 days since the last event (usually 2) (raises risk)".
   *
   * @param levels the row's text for a categorical input, which may be one that training never saw
   */
  public List<String> of(
      double[] values, IntFunction<String> levels, double[] contributions, int most) {
    double[] shares = contributions.clone();
    splitTotals(values, shares);
    for (Copy copy : copies) {
      if (copy.holdsFor(values)) {
        move(shares, copy.input(), copy.original());
      }
    }
    blameSilence(values, shares);
    double[] sums = new double[topics.size()];
    for (int topic = 0; topic < sums.length; topic++) {
      for (int input : topics.get(topic)) {
        sums[topic] += shares[input];
      }
    }
    List<String> reasons = new ArrayList<>();
    // After a single visit, being new and being silent are the same number of days.
    Set<Double> ages = new HashSet<>();
    while (reasons.size() < most) {
      int topic = largest(sums);
      if (topic < 0) {
        break;
      }
      int speaker = speaker(topics.get(topic), Math.signum(sums[topic]), values, shares);
      if (speaker >= 0 && (!isAge(speaker) || ages.add(values[speaker]))) {
        ReasonText phrase = phrases[speaker];
        reasons.add(
            (phrase.feature().categorical()
                    ? phrase.ofLevel(levels.apply(speaker))
                    : phrase.ofNumber(values[speaker]))
                + (sums[topic] > 0 ? " (raises " : " (lowers ")
                + (churn ? "risk)" : "the amount)"));
      }
      sums[topic] = 0;
    }
    return reasons;
  }

  private boolean isAge(int input) {
    return input == recency || phrases[input].feature().topic().equals(ReasonWording.TENURE);
  }

  /** A sum of columns counts for those of them that made it unusual. */
  private void splitTotals(double[] values, double[] shares) {
    for (int total = 0; total < phrases.length; total++) {
      if (shares[total] == 0 || !inputs.get(total).total()) {
        continue;
      }
      List<Integer> parts = inputs.get(total).parts();
      double[] gaps =
          parts.stream()
              .mapToDouble(part -> values[part] - phrases[part].usual().median())
              .toArray();
      double gap = Arrays.stream(gaps).sum();
      double[] weights =
          Arrays.stream(gaps)
              .map(own -> Double.isNaN(gap) ? (Double.isNaN(own) ? 1 : 0) : Math.max(0, own * gap))
              .toArray();
      double whole = Arrays.stream(weights).sum();
      for (int i = 0; i < weights.length; i++) {
        shares[parts.get(i)] +=
            shares[total] * (whole > 0 ? weights[i] / whole : 1.0 / gaps.length);
      }
    }
  }

  /** After 40 silent days, "nothing bought in 30 days" and "no visit in 30 days" are no news. */
  private void blameSilence(double[] values, double[] shares) {
    if (recency < 0) {
      return;
    }
    // A subscriber may never have been active.
    double silence = Double.isNaN(values[recency]) ? Double.POSITIVE_INFINITY : values[recency];
    for (int i = 0; i < phrases.length; i++) {
      ReasonWording wording = phrases[i] == null ? null : phrases[i].feature().wording();
      if (wording != null && wording.window() != null && wording.window() <= silence) {
        move(shares, i, recency);
      }
    }
  }

  private static void move(double[] shares, int from, int to) {
    double moved = shares[from];
    shares[from] = 0;
    shares[to] += moved;
  }

  private static int largest(double[] sums) {
    int largest = -1;
    for (int i = 0; i < sums.length; i++) {
      if (Math.abs(sums[i]) > (largest < 0 ? LEAST_CONTRIBUTION : Math.abs(sums[largest]))) {
        largest = i;
      }
    }
    return largest;
  }

  /** The feature that pushes hardest the way that its topic does; -1 if none can be read out. */
  private int speaker(List<Integer> topic, double direction, double[] values, double[] shares) {
    if (topic.contains(recency)) {
      // The days themselves say it best, wherever they point the same way.
      double longer = values[recency] - phrases[recency].usual().median();
      if (longer * direction * (churn ? 1 : -1) > 0) {
        return recency;
      }
    }
    int speaker = -1;
    double best = 0;
    for (int input : topic) {
      double weight = direction * shares[input];
      FeatureInfo feature = phrases[input].feature();
      boolean missing = Double.isNaN(values[input]);
      if (weight <= best || (missing && feature.wordedAsLastResort())) {
        continue;
      }
      if (feature.wordedAsLastResort()) {
        weight /= PUZZLING;
      }
      if (missing || phrases[input].isUsual(values[input])) {
        weight /= DULL;
      }
      if (weight > best) {
        speaker = input;
        best = weight;
      }
    }
    return speaker;
  }
}
