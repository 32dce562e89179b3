package io.churnline.pipeline;

import static org.apache.spark.sql.functions.expr;

import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.pipeline.spec.Settings;
import io.churnline.pipeline.spec.UnknownColumnException;
import io.churnline.support.Suggestions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.parser.CatalystSqlParser;
import org.apache.spark.sql.catalyst.parser.ParseException;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.NumericType;

/**
 * A SQL expression from the pipeline file, checked against the columns that it may use.
 *
 * @param text the expression, or the exact name of a column, which then needs no backticks
 */
public record UserSql(String text, boolean isColumn, DataType type) {

  // Spark may quote every column of the table.
  private static final int LONGEST_CAUSE = 400;

  /**
   * @param key the setting that holds the expression
   * @throws SettingException if it is wrong, or could give a row a value that depends on other rows
   *     or on when it is computed
   */
  public static UserSql check(String text, Dataset<Row> rows, String key) {
    if (Arrays.asList(rows.columns()).contains(text)) {
      return new UserSql(text, true, rows.schema().apply(text).dataType());
    }
    try {
      Dataset<Row> result = rows.select(expr(text));
      LogicalPlan plan = result.queryExecution().analyzed();
      Settings.check(
          plan instanceof Project project
              && project.child().output().size() == rows.columns().length
              && result.columns().length == 1
              && !plan.containsPattern(TreePattern.PLAN_EXPRESSION()),
          key,
          "must give one value from one row, with no aggregate, window or subquery: " + text);
      Settings.check(
          plan.deterministic() && !plan.containsPattern(TreePattern.CURRENT_LIKE()),
          key,
          "must give the same value on every run, with no clock or chance: " + text);
      return new UserSql(text, false, result.schema().fields()[0].dataType());
    } catch (Exception e) { // Scala throws AnalysisException without declaring it.
      if (e instanceof AnalysisException fault) {
        throw explain(fault, text, rows, key);
      }
      throw e;
    }
  }

  public static UserSql condition(String text, Dataset<Row> rows, String key) {
    UserSql sql = check(text, rows, key);
    String found = text + " is " + sql.type().simpleString();
    Settings.check(
        sql.type() instanceof BooleanType,
        key,
        "must be a condition, such as \"page = 'Home'\", but " + found);
    return sql;
  }

  /** The names that a checked expression refers to. */
  public static List<String> namesIn(String sql) {
    List<String> names = new ArrayList<>();
    try {
      new CatalystSqlParser()
          .parseExpression(sql)
          .references()
          .foreach(name -> names.add(name.name().replace("`", "")));
    } catch (Exception e) { // Scala's ParseException: the text is the bare name of a column.
      names.add(sql);
    }
    return names;
  }

  public Column column() {
    return isColumn ? Columns.named(text) : expr(text);
  }

  public boolean numeric() {
    return type instanceof NumericType || type instanceof BooleanType;
  }

  public void requireNumber(String key) {
    Settings.check(numeric(), key, "needs a number, but " + text + " is " + type.simpleString());
  }

  private static SettingException explain(
      AnalysisException fault, String text, Dataset<Row> rows, String key) {
    List<String> columns =
        Arrays.stream(rows.columns()).filter(name -> !name.startsWith("_cl_")).toList();
    if (Objects.toString(fault.getCondition()).startsWith("UNRESOLVED_COLUMN")) {
      String name = fault.getMessageParameters().get("objectName").replace("`", "");
      String hint =
          columns.contains(name)
              ? "Write it as " + Columns.quoted(name) + "."
              : Suggestions.forName(name, columns);
      return new UnknownColumnException(key, name, hint);
    }
    String cause =
        fault.getSimpleMessage().lines().filter(line -> !line.isBlank()).findFirst().orElse("");
    String hint =
        fault instanceof ParseException && columns.stream().anyMatch(name -> name.contains(" "))
            ? " Put names that hold spaces in `backticks`."
            : "";
    cause = cause.replaceAll("^\\[[A-Z_.]+] | SQLSTATE.*", "");
    cause = StringUtils.abbreviateMiddle(cause, " ... ", LONGEST_CAUSE);
    return new SettingException(key, "bad SQL in \"" + text + "\": " + cause + hint);
  }
}
