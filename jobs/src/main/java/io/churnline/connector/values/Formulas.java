package io.churnline.connector.values;

import java.util.regex.Pattern;

/** The apostrophe that keeps a spreadsheet from running a text such as -42x as a formula. */
public final class Formulas {
  private static final String GUARD = "'";
  private static final Pattern FORMULA = Pattern.compile("[\\t\\r]|\\s*+[=+\\-@＝＋－＠](?!$)");
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(\\d++[.,]?\\d*+|[.,]\\d+)([eE][+-]?\\d+)?");

  private Formulas() {}

  /** -42x becomes '-42x. Numbers and all other texts stay as they are. */
  public static String guarded(String text) {
    return isFormula(text) ? GUARD + text : text;
  }

  /** Undoes {@link #guarded}. */
  static String unguarded(String text) {
    return text.startsWith(GUARD) && isFormula(text.substring(1)) ? text.substring(1) : text;
  }

  private static boolean isFormula(String text) {
    return FORMULA.matcher(text).lookingAt() && !NUMBER.matcher(text).matches();
  }
}
