package io.churnline.model.data;

import io.churnline.model.data.Inputs.Input;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.columns.ReasonWording;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Proposes sums of columns whose names differ in one word, such as day, evening and night charge.
 * Trees find a sum only with many splits. Validation decides whether the sums are used.
 */
public final class Totals {
  private static final int MOST = 12;
  private static final int MOST_PARTS = 8;
  private static final String WORD_BREAK = "[^\\p{L}\\p{N}]+|(?<=\\p{Ll})(?=\\p{Lu})";

  private Totals() {}

  public static List<Input> propose(List<FeatureInfo> features) {
    Map<List<String>, List<Integer>> byPattern = new LinkedHashMap<>();
    for (int i = 0; i < features.size(); i++) {
      FeatureInfo feature = features.get(i);
      List<String> words = List.of(feature.name().split(WORD_BREAK, -1));
      boolean date = feature.holdsTime();
      if (feature.categorical()
          || feature.unit() == ReasonWording.Unit.CODE
          || date
          || words.size() < 2) {
        continue;
      }
      for (int varying = 0; varying < words.size(); varying++) {
        List<String> pattern = new ArrayList<>(words);
        pattern.set(varying, "*");
        pattern.replaceAll(word -> word.toLowerCase(Locale.ROOT));
        byPattern.computeIfAbsent(pattern, unused -> new ArrayList<>()).add(i);
      }
    }
    return byPattern.values().stream()
        .filter(parts -> parts.size() >= 2 && parts.size() <= MOST_PARTS)
        .distinct()
        .sorted(Comparator.comparingInt(parts -> -parts.size()))
        .limit(MOST)
        .map(parts -> total(features, parts))
        .toList();
  }

  private static Input total(List<FeatureInfo> features, List<Integer> parts) {
    List<FeatureInfo> added = parts.stream().map(features::get).toList();
    String name = added.stream().map(FeatureInfo::name).collect(Collectors.joining(" + "));
    String description =
        added.stream().map(FeatureInfo::description).collect(Collectors.joining(" + "));
    return new Input(new FeatureInfo(name, description, false), List.of(), List.copyOf(parts));
  }
}
