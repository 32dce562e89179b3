package io.churnline.connector.values;

import io.churnline.support.Words;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One spelling for an id, whichever tool wrote it. */
public final class Ids {
  private static final int UUID_LENGTH = 36;
  private static final Pattern UUID =
      Pattern.compile("\\{?(\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12})}?");
  // What keeps a spreadsheet from taking digits for a number.
  private static final Pattern GUARDED = Pattern.compile("=\"(.+)\"|'(\\d+)");
  private static final Pattern SCIENTIFIC = Pattern.compile("-?\\d(\\.\\d{1,40})?[eE][-+]?\\d\\d?");
  // More likely a seat or a short hash than a number.
  private static final Pattern CODE = Pattern.compile("\\d(E[1-9]|[eE]\\d\\d|[eE]-\\d+)");
  private static final Pattern ZERO = Pattern.compile("0E-\\d+");
  private static final Pattern SPREADSHEET_POWER = Pattern.compile("\\dE\\+(1[1-9]|[2-9]\\d)");
  private static final BigDecimal LARGEST_EXACT_DOUBLE = BigDecimal.valueOf(1L << 53);
  private static final int DIGITS_OF_A_DOUBLE = 17;

  private static final Set<String> NOBODY =
      Set.of(
          ("null|(null)|<null>|<nil>|(none)|nan|n/a|<na>|-|--|?|-1|anonymous|(anonymous)|guest"
                  + "|unknown|(unknown)|not set|[object object]|#value!|#ref!"
                  + "|00000000-0000-0000-0000-000000000000|00000000000000000000000000000000")
              .split("\\|"));

  private Ids() {}

  /** As {@link #of(String, boolean)}, where 7.000 may be seven thousand. */
  public static String of(String text) {
    return of(text, false);
  }

  /**
   * 7, 7.0, 7e0, ="7" and '7 are "7", '-42x is "-42x", and a UUID is in lower case. 007 keeps its
   * zeros.
   *
   * @param decimalPoint true if a point cannot be a thousands separator
   */
  public static String of(String text, boolean decimalPoint) {
    String id = unguarded(text);
    if (id.length() == UUID_LENGTH || id.length() == UUID_LENGTH + 2) {
      Matcher uuid = UUID.matcher(id);
      if (uuid.matches()) {
        return uuid.group(1).toLowerCase(Locale.ROOT);
      }
    }
    if (isScientific(id) && !isRounded(id)) {
      return new BigDecimal(id).stripTrailingZeros().toPlainString();
    }
    return Texts.composed(Texts.id(decimalPoint && id.endsWith(".000") ? whole(id) : id));
  }

  /** True if a spreadsheet or a double has cut off the last digits, as in 1.23457E+15. */
  public static boolean isRounded(String text) {
    if (Texts.lostDigits(text)) {
      return true;
    }
    if (!isScientific(text)) {
      return false;
    }
    BigDecimal number = new BigDecimal(text);
    return SPREADSHEET_POWER.matcher(text).matches()
        || (number.abs().compareTo(LARGEST_EXACT_DOUBLE) > 0
            && number.precision() <= DIGITS_OF_A_DOUBLE);
  }

  /** True for what databases and trackers write where there is no customer. */
  public static boolean isPlaceholder(String id) {
    // Nearly every id starts with another digit, and is spared the look-up.
    boolean digit = !id.isEmpty() && id.charAt(0) >= '1' && id.charAt(0) <= '9';
    return !digit && NOBODY.contains(id.toLowerCase(Locale.ROOT));
  }

  /** The id that the first lakes made of this text, and so the one whose hash they keep. */
  public static String former(String text) {
    return Texts.composed(Texts.id(text));
  }

  /** The id, and the usual spellings that earlier lakes took for other customers. */
  public static List<String> spellings(String id) {
    String plain = of(id);
    List<String> all = new ArrayList<>(plain.equals(id) ? List.of(id) : List.of(id, plain));
    if (plain.length() == UUID_LENGTH && UUID.matcher(plain).matches()) {
      String upper = plain.toUpperCase(Locale.ROOT);
      all.addAll(List.of(upper, "{" + upper + "}", "{" + plain + "}"));
    } else if (NumberParser.isDigits(plain, 0, plain.length())) {
      all.addAll(List.of("'" + plain, plain + ".000"));
      int zeros = plain.length() - 1;
      if (plain.endsWith("00000") && plain.substring(1).equals("0".repeat(zeros))) {
        all.add(Words.format("%ce+%02d", plain.charAt(0), zeros));
      }
    } else if (!Formulas.guarded(plain).equals(plain)) {
      all.add(Formulas.guarded(plain));
    }
    return all;
  }

  private static String unguarded(String text) {
    if (!text.startsWith("=") && !text.startsWith("'")) {
      return text;
    }
    Matcher guarded = GUARDED.matcher(text);
    return guarded.matches()
        ? guarded.group(text.startsWith("=") ? 1 : 2)
        : Formulas.unguarded(text);
  }

  private static String whole(String text) {
    int point = text.length() - ".000".length();
    boolean digits = NumberParser.isDigits(text, text.startsWith("-") ? 1 : 0, point);
    return digits ? text.substring(0, point) : text;
  }

  private static boolean isScientific(String text) {
    int after = text.startsWith("-") ? 2 : 1;
    return text.length() > after + 1
        && ".eE".indexOf(text.charAt(after)) >= 0
        && SCIENTIFIC.matcher(text).matches()
        && (ZERO.matcher(text).matches() || !CODE.matcher(text).matches());
  }
}
