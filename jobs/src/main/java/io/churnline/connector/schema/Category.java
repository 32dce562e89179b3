package io.churnline.connector.schema;

import io.churnline.connector.values.Texts;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.CRC32;

/**
 * How one category is spelt: as it most often was on the first day that it appeared, so that no
 * later record changes an earlier row.
 *
 * <p>This is kept in a table's log, which {@code forget} does not rewrite, and any text may be a
 * person's name. So the text itself is not here, only what it takes to respell it.
 *
 * @param text null; only the first lakes have it
 * @param day when it first appeared, as {@link Origin#dayOf} counts
 * @param count how often one file had it on that day
 * @param checksum the same for all of its spellings
 * @param shape its capitals, spaces and last full stop: "Aaaa Aaa." for "Acme Inc."
 */
public record Category(String text, long day, long count, String checksum, String shape)
    implements Serializable {
  static final int MOST = 200;

  /** Starts the shape of a spelling with signs such as ™, which are then left as they are. */
  private static final String ORNATE = "~";

  private static final Comparator<Category> BEST_FIRST =
      Comparator.comparingLong(Category::day)
          .thenComparingLong(spelling -> -spelling.count)
          .thenComparingInt(Category::oddness)
          .thenComparing(Category::shape);

  static Category of(String spelling, long day, long count) {
    String text = Texts.composed(spelling);
    boolean plain = Normalizer.isNormalized(text, Normalizer.Form.NFKC);
    StringBuilder shape = new StringBuilder(plain ? "" : ORNATE);
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      boolean kept = Texts.isSpace(c) || (c == '.' && i == text.length() - 1);
      shape.append(kept ? c : (Character.isUpperCase(c) ? 'A' : 'a'));
    }
    return new Category(null, day, count, checksumOf(text), shape.toString());
  }

  static String checksumOf(String spelling) {
    CRC32 sum = new CRC32();
    sum.update(Texts.labelKey(spelling).getBytes(StandardCharsets.UTF_8));
    return Long.toHexString(sum.getValue());
  }

  /** The best spelling of each of the earliest categories. */
  static List<Category> chosen(Collection<Category> spellings) {
    Map<String, Category> best = new TreeMap<>();
    spellings.stream()
        .sorted(BEST_FIRST)
        .forEachOrdered(spelling -> best.putIfAbsent(spelling.checksum, spelling));
    return best.values().stream()
        .sorted(Comparator.comparingLong(Category::day))
        .limit(MOST)
        .toList();
  }

  /** This spelling, made from any other of the same category. */
  String respell(String other) {
    boolean ornate = shape.startsWith(ORNATE);
    String text = Texts.composed(other);
    text = ornate ? text : Normalizer.normalize(text, Normalizer.Form.NFKC);
    // As a whole, since a Greek word ends in a sigma of its own.
    String lower = text.toLowerCase(Locale.ROOT);
    StringBuilder spelt = new StringBuilder();
    int at = 0;
    for (int i = ornate ? 1 : 0; i < shape.length(); i++) {
      char wanted = shape.charAt(i);
      if (wanted != 'a' && wanted != 'A') {
        spelt.append(wanted);
        continue;
      }
      while (at < text.length() && Texts.isSpace(text.charAt(at))) {
        at++;
      }
      if (at == text.length()) {
        return text;
      }
      char c = text.charAt(at);
      if (wanted == 'a' && Character.isUpperCase(c)) {
        c = lower.length() == text.length() ? lower.charAt(at) : Character.toLowerCase(c);
      }
      spelt.append(wanted == 'A' ? Character.toUpperCase(c) : c);
      at++;
    }
    String result = spelt.toString();
    return Texts.labelKey(result).equals(Texts.labelKey(text)) ? result : text;
  }

  /** Among equally common spellings, "Gold" goes before "gold", and that before "GOLD". */
  private int oddness() {
    long capitals = shape.chars().filter(c -> c == 'A').count();
    long small = shape.chars().filter(c -> c == 'a').count();
    return (capitals == 0 ? 1 : (capitals > small ? 2 : 0)) + (shape.contains("  ") ? 1 : 0);
  }
}
