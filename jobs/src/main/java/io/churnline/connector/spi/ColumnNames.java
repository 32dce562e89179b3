package io.churnline.connector.spi;

import io.churnline.connector.values.Texts;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** What a column's name says about it. */
public final class ColumnNames {
  /** A first column of row numbers with no name. Left out, unless the pipeline names it. */
  public static final String ROW_INDEX = "unnamed_index";

  private static final Pattern WORD_BREAK =
      Pattern.compile(
          "[^\\p{L}\\p{N}]+|(?<=[\\p{Ll}\\p{N}])(?=\\p{Lu})|(?<=\\p{Lu})(?=\\p{Lu}\\p{Ll}{2})");
  private static final Set<String> ID_WORDS = setOf("id ids uuid guid sku msno isbn ean token");
  private static final Set<String> NUMBER_WORDS = setOf("no nr num number key ref code id");
  private static final Set<String> NUMBERED_THINGS =
      setOf(
          "account acct anonymous article card case claim client contract cust customer device"
              + " employee event invoice item member order phone policy product receipt record"
              + " reference row serial session stock subscriber subscription ticket transaction"
              + " user visitor");
  private static final Set<String> CODE_WORDS = setOf("code zip zipcode postcode plz");
  private static final Set<String> PERSONAL_WORDS =
      setOf(
          "firstname lastname fullname surname forename username nickname email mail phone"
              + " telephone tel mobile msisdn fax address street ssn iban passport password ip");
  private static final Set<String> NAMED_PEOPLE =
      setOf(
          "first last full middle given family sur user nick customer client contact member display");
  private static final Set<String> DATE_WORDS = setOf("date datum fecha datetime timestamp dob");
  private static final Pattern BIRTH =
      Pattern.compile("birth|\\b(dob|born)\\b|geburt|naissance|nacimiento|nascimento|nascita");

  private static final Set<String> PLACE_WORDS =
      setOf("country region continent market territory geo");

  // Airbyte, Fivetran, Stitch and Meltano, dlt, Hevo, and the usual names in home-made loaders.
  private static final Pattern OF_LOADER =
      Pattern.compile(
          "(?i)_+((airbyte|fivetran|sdc|hevo|etl|elt)_.*|dlt_(load_)?id|ab_source_file_.*"
              + "|(loaded|extracted|ingested|synced|exported)(_at)?|(batch|load|sync)_id)");

  private ColumnNames() {}

  /**
   * True for a column such as _airbyte_extracted_at, which tells of a delivery and not of a row.
   */
  public static boolean isOfLoader(String name) {
    return OF_LOADER.matcher(name).matches();
  }

  /** Splits at camelCase, spaces and punctuation, into lower case. */
  public static List<String> words(String name) {
    return WORD_BREAK
        .splitAsStream(name)
        .filter(word -> !word.isEmpty())
        .map(word -> word.toLowerCase(Locale.ROOT))
        .toList();
  }

  /** Its {@link #words} with a space between them, for a pattern to match. */
  public static String spaced(String name) {
    return String.join(" ", words(name));
  }

  /** As it stands in the name of an automatic feature: unit_price for "Unit Price". */
  public static String slug(String words) {
    return words
        .toLowerCase(Locale.ROOT)
        .replaceAll("[^\\p{L}\\p{N}]+", "_")
        .replaceAll("^_|_$", "");
  }

  public static boolean hasWord(String name, Set<String> wanted) {
    return !Collections.disjoint(words(name), wanted);
  }

  /** True for userId, InvoiceNo and StockCode; not for a category such as "Area code". */
  public static boolean looksLikeId(String name) {
    List<String> words = words(name);
    if (words.isEmpty()) {
      return false;
    }
    String last = words.get(words.size() - 1);
    if (ID_WORDS.contains(last) || words.get(0).equals("id") || name.equals(ROW_INDEX)) {
      return true;
    }
    String ending = words.size() > 1 ? words.get(words.size() - 2) + last : last;
    return NUMBER_WORDS.stream()
        .filter(suffix -> ending.endsWith(suffix))
        .anyMatch(
            suffix ->
                NUMBERED_THINGS.contains(ending.substring(0, ending.length() - suffix.length()))
                    || NUMBERED_THINGS.contains(
                        last.substring(0, Math.max(0, last.length() - suffix.length()))));
  }

  /** True for a person's name, e-mail, phone or address; not for "PhoneService" or "plan name". */
  public static boolean looksPersonal(String name) {
    List<String> words = new ArrayList<>(words(name));
    words.removeIf(word -> NUMBER_WORDS.contains(word) || word.equals("line") || isNumeral(word));
    if (words.isEmpty() || Set.of("has", "is", "voice", "uses").contains(words.get(0))) {
      return false;
    }
    String last = words.get(words.size() - 1);
    if (last.equals("name")) {
      return words.size() == 1 || NAMED_PEOPLE.contains(words.get(words.size() - 2));
    }
    return PERSONAL_WORDS.contains(last);
  }

  /** True for "InvoiceDate" and "created_at", whose numbers are times and not amounts. */
  public static boolean looksLikeDate(String name) {
    List<String> words = words(name);
    // "Spend to date" is an amount.
    return (!Collections.disjoint(words, DATE_WORDS) && !words.contains("to"))
        || (words.size() > 1 && words.get(words.size() - 1).equals("at"));
  }

  /** Equal for names that differ only in case, spaces or underscores between words. */
  public static String key(String name) {
    String text = Texts.composed(Texts.strip(name)).toLowerCase(Locale.ROOT);
    StringBuilder key = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c != '_' && !Texts.isSpace(c)) {
        key.append(c);
      } else if (i == 0 || betweenDigits(text, i)) {
        // _id is not id, and q1_1 is not q11.
        key.append('_');
      }
    }
    return key.toString();
  }

  /** The first of the names that has this one's {@link #key}. */
  public static Optional<String> find(String wanted, Collection<String> names) {
    String key = key(wanted);
    return names.stream().filter(name -> key(name).equals(key)).findFirst();
  }

  public static boolean isAmong(String wanted, Collection<String> names) {
    return find(wanted, names).isPresent();
  }

  /** True where digits are a label and not a quantity: ids, postcodes and phone numbers. */
  public static boolean namesCode(String name) {
    List<String> words = words(name);
    if (words.isEmpty()) {
      return false;
    }
    return looksLikeId(name)
        || CODE_WORDS.contains(words.get(words.size() - 1))
        || (words.size() == 1 && Set.of("phone", "telephone", "msisdn").contains(words.get(0)));
  }

  /** True for dates of birth, which may lie before 1970 or on its first day. */
  public static boolean namesBirth(String name) {
    return BIRTH.matcher(spaced(name)).find();
  }

  /** True where NA is more likely a place than a missing value. */
  public static boolean namesPlace(String name) {
    List<String> words = new ArrayList<>(words(name));
    words.remove("code");
    return !words.isEmpty() && PLACE_WORDS.contains(words.get(words.size() - 1));
  }

  /** The name without stray spaces or line breaks. */
  public static String tidy(String name) {
    return Texts.singleSpaced(Texts.composed(Texts.strip(name)));
  }

  private static boolean betweenDigits(String text, int at) {
    return at + 1 < text.length()
        && Character.isDigit(text.charAt(at - 1))
        && Character.isDigit(text.charAt(at + 1));
  }

  private static boolean isNumeral(String word) {
    return word.chars().allMatch(Character::isDigit);
  }

  public static Set<String> setOf(String words) {
    return Set.of(words.split(" "));
  }
}
