package io.churnline.support;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Points from a misspelt name to the valid one. */
public final class Suggestions {
  private static final int MOST_LISTED = 24;

  private Suggestions() {}

  /** A sentence or two that name the nearest choice, if any is near, and list the choices. */
  public static String forName(String wrong, Collection<String> choices) {
    String nearest =
        nearest(wrong, choices).map(name -> "Did you mean '" + name + "'? ").orElse("");
    if (choices.isEmpty()) {
      return "There are none to choose from.";
    }
    String listed = choices.stream().limit(MOST_LISTED).collect(Collectors.joining(", "));
    return nearest + "Choices: " + listed + (choices.size() > MOST_LISTED ? ", ..." : ".");
  }

  private static Optional<String> nearest(String wrong, Collection<String> choices) {
    return choices.stream()
        .min(Comparator.comparingInt(choice -> distance(wrong, choice)))
        .filter(choice -> distance(wrong, choice) <= Math.max(2, choice.length() / 2));
  }

  private static int distance(String a, String b) {
    return LevenshteinDistance.getDefaultInstance()
        .apply(a.toLowerCase(Locale.ROOT), b.toLowerCase(Locale.ROOT));
  }
}
