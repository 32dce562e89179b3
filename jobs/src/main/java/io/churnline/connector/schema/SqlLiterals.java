package io.churnline.connector.schema;

import io.churnline.connector.spi.ColumnNames;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.SourceSql;
import io.churnline.pipeline.spec.SettingFaults;
import io.churnline.pipeline.spec.Settings;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Finds comparisons that can never hold, because the data spells their category otherwise: with
 * {@code Test} in the files, {@code plan != 'test'} would keep every row.
 */
public final class SqlLiterals {
  private static final String NAME = "(?<name>`[^`]++`|(?<![\\p{L}\\p{N}_])[\\p{L}\\p{N}_]++)";
  private static final String TEXT = "(?:'(?:[^'\\\\]|\\\\.)*+'|\"(?:[^\"\\\\]|\\\\.)*+\")";
  private static final String EQUALS =
      "\\s*+(?:<=>|==?|!=|<>|\\b(?:not\\s++)?like\\b|\\bis\\s++(?:not\\s++)?distinct\\s++from)\\s*+";
  private static final Pattern LITERAL = Pattern.compile(TEXT);
  private static final List<Pattern> COMPARISONS =
      Stream.of(
              NAME + EQUALS + "(?<texts>" + TEXT + ")",
              "(?<texts>" + TEXT + ")" + EQUALS + NAME + "(?!\\s*\\()",
              NAME + "\\s++(?:not\\s++)?in\\s*+\\((?<texts>(?:[\\s,]|" + TEXT + ")++)\\)",
              "\\bcase\\s++"
                  + NAME
                  + "(?<texts>(?:\\s++when\\s*+"
                  + TEXT
                  + "\\s*+then\\s*+[\\w.-]++)++)")
          .map(form -> Pattern.compile(form, Pattern.CASE_INSENSITIVE))
          .toList();

  private static final Pattern IGNORES_CASE =
      Pattern.compile("(?i)\\b(lower|upper|lcase|ucase|initcap|ilike|collate)\\b");
  private static final Pattern RESULT = Pattern.compile("(?i)\\b(then|else)\\s*+" + TEXT);
  private static final Pattern WILDCARDS = Pattern.compile("[%|]|\\.\\*|^\\^\\(?|\\)?\\$$");

  private SqlLiterals() {}

  /**
   * @throws SettingException with each such comparison in SQL over this source, and its spelling
   */
  public static void requireSpelt(Pipeline pipeline, String source, SourceSchema schema) {
    SettingFaults faults = new SettingFaults();
    Map<String, SourceColumn> columns = schema.byKey();
    SourceSql.of(pipeline, source).forEach((key, sql) -> check(key, sql, columns, faults));
    faults.requireNone();
  }

  private static void check(
      String key, String sql, Map<String, SourceColumn> columns, SettingFaults faults) {
    String rest = sql;
    for (Pattern form : COMPARISONS) {
      for (Matcher found = form.matcher(sql); found.find(); ) {
        SourceColumn column = columns.get(keyOf(found.group("name")));
        if (column != null) {
          rest = rest.replace(found.group(), " ");
          texts(found.group("texts"))
              .forEach(text -> faults.check(() -> require(column, text, sql, key)));
        }
      }
    }
    // As in coalesce(plan, '') != 'test': any other text may be compared with any other column.
    String code = LITERAL.matcher(rest).replaceAll(" ");
    if (IGNORES_CASE.matcher(code).find()) {
      return;
    }
    List<String> loose = texts(RESULT.matcher(rest).replaceAll(" "));
    Pattern.compile(NAME)
        .matcher(code)
        .results()
        .map(name -> columns.get(keyOf(name.group())))
        .filter(Objects::nonNull)
        .forEach(
            column -> loose.forEach(text -> faults.check(() -> require(column, text, sql, key))));
  }

  private static String keyOf(String name) {
    return ColumnNames.key(name.replace("`", ""));
  }

  // SQL that lists several spellings is right if the data's is among them.
  private static void require(SourceColumn column, String text, String sql, String key) {
    for (String written : words(text)) {
      String spelt = column.spelt(written);
      Settings.check(
          !column.hasCategory(written)
              || spelt.equals(written)
              || texts(sql).stream().anyMatch(other -> words(other).contains(spelt)),
          key,
          "compares %s with '%s', which never matches: that category is spelt '%s'. Write '%3$s'"
              .formatted(column.name(), written, spelt));
    }
  }

  /** The text, and what it holds between the wildcards of a pattern such as test% or ^(a|b)$. */
  private static List<String> words(String text) {
    return text.startsWith("(?i)")
        ? List.of()
        : Stream.concat(Stream.of(text), WILDCARDS.splitAsStream(text))
            .filter(word -> !word.isBlank())
            .toList();
  }

  private static List<String> texts(String sql) {
    return LITERAL
        .matcher(sql)
        .results()
        .map(text -> sql.substring(text.start() + 1, text.end() - 1).replaceAll("\\\\(.)", "$1"))
        .toList();
  }
}
