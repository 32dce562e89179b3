package io.churnline.connector.values;

import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.Locale;
import java.util.Set;
import org.apache.commons.lang3.Strings;

/** The plain meanings of text: nothing, an id, yes or no. */
public final class Texts {
  /** Missing in most columns, but Namibia or North America among codes. */
  public static final String NA = "NA";

  private static final Set<String> MISSING =
      Set.of(
          NA, "N/A", "n/a", "N/a", "#N/A", "#NA", "<NA>", "null", "NULL", "Null", "(null)", "NaN",
          "nan", "NAN", "NaT", "\\N", "\\\\N", "(NULL)", "<null>", "<NULL>", "<nil>", "-nan",
          "-NaN");
  private static final Set<String> NOTHINGS = Set.of("none", "nil", "undefined", "(not set)");
  private static final Set<String> PLACEHOLDERS =
      Set.of(
          "- -- – — ? . na n.a. tbd unknown missing inf -inf infinity -infinity #div/0! #value! #ref! #num! #name?"
              .split(" "));
  private static final int LONGEST_PLACEHOLDER = 9;
  private static final int LONGEST_MISSING = 6;
  private static final int LONGEST_SHOWN = 60;
  private static final int FIRST_COMBINING_MARK = 0x300;

  private static final char NO_BREAK_SPACE = 0xa0;

  private Texts() {}

  /** Takes off spaces of every kind, the no-break and zero-width ones too. */
  public static String strip(String text) {
    int from = 0;
    int to = text.length();
    while (from < to && isSpace(text.charAt(from))) {
      from++;
    }
    while (from < to && isSpace(text.charAt(to - 1))) {
      to--;
    }
    return text.substring(from, to);
  }

  public static boolean isSpace(char c) {
    return c <= ' ' || (c >= 0xa0 && (Character.isSpaceChar(c) || c == 0x200b || c == 0xfeff));
  }

  /**
   * Joins letters with their accents, which macOS writes apart, and makes no-break spaces plain.
   */
  public static String composed(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) >= FIRST_COMBINING_MARK || text.charAt(i) == NO_BREAK_SPACE) {
        return Normalizer.normalize(text, Normalizer.Form.NFC).replace(NO_BREAK_SPACE, ' ');
      }
    }
    return text;
  }

  /** With one plain space for each run of spaces, and none at the start. */
  public static String singleSpaced(String text) {
    StringBuilder spaced = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      if (!isSpace(text.charAt(i))) {
        spaced.append(text.charAt(i));
      } else if (i > 0 && !isSpace(text.charAt(i - 1))) {
        spaced.append(' ');
      }
    }
    return spaced.toString();
  }

  /** The form in which "Left", " left." and "LEFT" are one label, as are 2 and 2.0. */
  public static String labelKey(String text) {
    String label = Normalizer.normalize(id(strip(text)), Normalizer.Form.NFKC);
    return singleSpaced(Strings.CS.removeEnd(label, ".")).toLowerCase(Locale.ROOT);
  }

  /** True for two spellings of one label, such as "Yes" and "true". */
  public static boolean sameLabel(String label, String other) {
    Boolean answer = yesOrNo(label);
    return (answer != null && answer.equals(yesOrNo(other)))
        || labelKey(label).equals(labelKey(other));
  }

  public static boolean meansMissing(String text) {
    return text.length() <= LONGEST_MISSING && MISSING.contains(text);
  }

  /** True for what a program writes in place of an id that it does not have. */
  public static boolean meansNobody(String id) {
    return id.length() <= LONGEST_PLACEHOLDER && NOTHINGS.contains(id.toLowerCase(Locale.ROOT));
  }

  /** True for text such as "?" or "None", which may be a category but says nothing of a type. */
  public static boolean isPlaceholder(String text) {
    if (text.length() > LONGEST_PLACEHOLDER) {
      return text.startsWith("0000-00-00");
    }
    String word = text.toLowerCase(Locale.ROOT);
    return PLACEHOLDERS.contains(word) || NOTHINGS.contains(word);
  }

  /** True for the infinities of R, pandas and PostgreSQL, which no feature could use. */
  public static boolean isInfinite(String text) {
    String word = text.startsWith("-") || text.startsWith("+") ? text.substring(1) : text;
    return word.equalsIgnoreCase("inf") || word.equalsIgnoreCase("infinity");
  }

  /** One spelling for 7, 7.0 and 7.0E0. Any other text, such as 007, stays as it is. */
  public static String id(String text) {
    int mark = Math.max(text.indexOf('.'), text.indexOf(','));
    int start = text.startsWith("-") ? 1 : 0;
    if (mark < 0 || !NumberParser.isDigits(text, start, mark)) {
      return text;
    }
    int end = mark + 1;
    while (end < text.length() && text.charAt(end) == '0') {
      end++;
    }
    int zeros = end - mark - 1;
    if (end == text.length()) {
      // 7,000 and 7.000 may be seven thousand.
      return zeros > 0 && zeros != 3 ? text.substring(0, mark) : text;
    }
    return isScientific(text) && !lostDigits(text) ? expanded(text) : text;
  }

  /** True for an id that a spreadsheet has rounded, such as 1.23457E+15. */
  public static boolean lostDigits(String id) {
    return id.contains("E+") && isScientific(id) && decimal(id).scale() < 0;
  }

  /** True and false as programs write them; null for any other text. */
  public static Boolean trueOrFalse(String text) {
    String word = text.endsWith(".") ? text.substring(0, text.length() - 1) : text;
    if (word.equalsIgnoreCase("true")) {
      return true;
    }
    return word.equalsIgnoreCase("false") ? Boolean.FALSE : null;
  }

  /** Every usual way to write yes or no; null for any other text. */
  public static Boolean yesOrNo(String text) {
    String word = text.endsWith(".") ? text.substring(0, text.length() - 1) : id(text);
    return switch (word.toLowerCase(Locale.ROOT)) {
      case "true", "t", "yes", "y", "1", "wahr", "vrai", "verdadero" -> true;
      case "false", "f", "no", "n", "0", "falsch", "faux", "falso" -> false;
      default -> null;
    };
  }

  /** A value as it stands in a message: quoted, short and on one line. */
  public static String shown(String text) {
    return "'" + oneLine(text, LONGEST_SHOWN) + "'";
  }

  /** Cuts text to a length, and blanks the characters that would steer a terminal. */
  public static String oneLine(String text, int longest) {
    StringBuilder line = new StringBuilder();
    text.codePoints()
        .limit(longest)
        .forEach(c -> line.appendCodePoint(Character.isISOControl(c) ? ' ' : c));
    return line.length() < text.length() ? line + "…" : line.toString();
  }

  private static boolean isScientific(String text) {
    int exponentAt = Math.max(text.indexOf('E'), text.indexOf('e'));
    int from = exponentAt + (text.startsWith("+", exponentAt + 1) ? 2 : 1);
    return exponentAt > 2
        && exponentAt < LONGEST_SHOWN
        && NumberParser.isDigit(text.charAt(0))
        && (text.charAt(1) == '.' || text.charAt(1) == ',')
        && NumberParser.isDigits(text, 2, exponentAt)
        && text.length() - from <= 2
        && NumberParser.isDigits(text, from, text.length());
  }

  private static BigDecimal decimal(String scientific) {
    return new BigDecimal(scientific.replace(',', '.'));
  }

  private static String expanded(String scientific) {
    return decimal(scientific).stripTrailingZeros().toPlainString();
  }
}
