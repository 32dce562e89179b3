package io.churnline.run.upkeep;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.Serializable;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Finds ids where they stand in a text as words of their own. */
record Mentions(Pattern words) implements Serializable {
  private static final int SHORTEST_UNMISTAKABLE = 5;

  static Mentions of(List<String> ids) {
    String any = ids.stream().map(Pattern::quote).collect(Collectors.joining("|"));
    return new Mentions(
        Pattern.compile(
            ids.isEmpty() ? "(?!)" : "(?<![\\p{L}\\p{N}])(?:" + any + ")(?![\\p{L}\\p{N}])",
            Pattern.CASE_INSENSITIVE));
  }

  /** Only those that cannot be an everyday number or word, as 17 and "guest" can. */
  static Mentions ofUnmistakable(List<String> ids) {
    return of(
        ids.stream()
            .filter(id -> id.length() >= SHORTEST_UNMISTAKABLE)
            .filter(id -> !id.codePoints().allMatch(Character::isLetter))
            .toList());
  }

  boolean in(String text) {
    return words.matcher(text).find();
  }

  /** Numbers in JSON are sizes and counts, so only its strings are searched. */
  boolean in(JsonNode json) {
    return json.isTextual() ? in(json.asText()) : json.valueStream().anyMatch(this::in);
  }

  String blankedIn(String text) {
    return words.matcher(text).replaceAll("[forgotten]");
  }
}
