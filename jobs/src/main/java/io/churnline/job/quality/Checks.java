package io.churnline.job.quality;

import static org.apache.spark.sql.functions.count;
import static org.apache.spark.sql.functions.count_distinct;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.row_number;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.when;

import io.churnline.job.JobContext;
import io.churnline.job.JobResult;
import io.churnline.lake.CleanSlices;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.UserSql;
import io.churnline.pipeline.spec.QualitySpec;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.pipeline.spec.SettingFaults;
import io.churnline.support.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.expressions.WindowSpec;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** Counts the clean rows that break the pipeline's own checks, into the {@code checks} tables. */
public final class Checks {
  static final StructType COLUMNS =
      new StructType()
          .add(LakeColumns.SLICE, DataTypes.StringType)
          .add("check", DataTypes.StringType)
          .add("rows", DataTypes.LongType)
          .add("breaking", DataTypes.LongType);

  private Checks() {}

  /**
   * @throws SettingException if one of the source's checks does not suit these columns
   */
  public static void checkSettings(Pipeline pipeline, String source, Dataset<Row> columns) {
    SettingFaults faults = new SettingFaults();
    pipeline
        .checksOf(source)
        .forEach((name, check) -> faults.check(() -> breakingRows(name, check, columns)));
    faults.requireNone();
  }

  /** Measures every slice that is new or has changed, however old its day is. */
  public static JobResult measure(JobContext context, String source) {
    Map<String, QualitySpec.Check> checks = context.pipeline().checksOf(source);
    if (checks.isEmpty()) {
      return JobResult.NOTHING;
    }
    // The output first: see LakeView.
    Snapshot<Stamps.Checked> table = context.lake().checks(source).snapshot();
    Snapshot<Stamps.Cleaned> clean = context.lake().clean(source).snapshot();
    List<String> slices = unmeasured(context, source, table, clean);
    if (slices.isEmpty()) {
      return JobResult.NOTHING;
    }
    context.console().progress("Checking quality");
    Dataset<Row> rows = clean.read(context.spark(), slices);
    Column[] counts =
        checks.entrySet().stream()
            .map(check -> breakingRows(check.getKey(), check.getValue(), rows))
            .toArray(Column[]::new);
    List<String> names = List.copyOf(checks.keySet());
    Change<Stamps.Checked> change = table.change("CLEAN");
    List<Row> results = new ArrayList<>();
    for (Row counted : rows.groupBy(LakeColumns.SLICE).agg(count(lit(1)), counts).collectAsList()) {
      String slice = counted.getString(0);
      Map<String, Long> breaking = new TreeMap<>();
      for (int i = 0; i < names.size(); i++) {
        breaking.put(checks.get(names.get(i)).fingerprint(), counted.getLong(2 + i));
        results.add(
            RowFactory.create(slice, names.get(i), counted.getLong(1), counted.getLong(2 + i)));
      }
      change.put(
          slice,
          new Stamps.Checked(clean.stamps().get(slice).digest(), counted.getLong(1), breaking));
    }

    change.write(context.spark().createDataFrame(results, COLUMNS).coalesce(1));
    change.commit();
    return JobResult.of("checked_slices", slices.size());
  }

  public static Optional<String> unmeasuredSource(JobContext context) {
    for (String source : context.pipeline().sources().keySet()) {
      if (context.pipeline().checksOf(source).isEmpty()) {
        continue;
      }
      Snapshot<Stamps.Checked> checks = context.view().of(context.lake().checks(source));
      if (unmeasured(context, source, checks, context.view().clean().table(source)).stream()
          .map(CleanSlices::day)
          .anyMatch(day -> day.filter(context.dates().to()::isBefore).isEmpty())) {
        return Optional.of(source);
      }
    }
    return Optional.empty();
  }

  /** What the rows that break a check do, to follow "3 of 50 rows". */
  static String breach(QualitySpec.Check check) {
    if (check.notNull() != null) {
      return "have no " + check.notNull();
    }
    if (check.range() != null) {
      String below = check.min() == null ? "" : " below " + Words.plain(check.min());
      String above = check.max() == null ? "" : " above " + Words.plain(check.max());
      String or = below.isEmpty() || above.isEmpty() ? "" : " or";
      return "have " + check.range() + below + or + above;
    }
    return check.sql() != null
        ? "break " + check.sql()
        : "repeat another's " + String.join(", ", check.unique());
  }

  private static List<String> unmeasured(
      JobContext context,
      String source,
      Snapshot<Stamps.Checked> table,
      Snapshot<Stamps.Cleaned> clean) {
    List<String> wanted =
        context.pipeline().checksOf(source).values().stream()
            .map(QualitySpec.Check::fingerprint)
            .toList();
    return clean.stamps().keySet().stream()
        .filter(
            slice -> {
              Stamps.Checked stamp = table.stamps().get(slice);
              return clean.rows(slice) > 0
                  && (stamp == null
                      || !stamp.digest().equals(clean.stamps().get(slice).digest())
                      || !stamp.breaking().keySet().containsAll(wanted));
            })
        .toList();
  }

  /**
   * Whether a row breaks the check. Of rows that must be unique, the first does not.
   *
   * @param group with {@code order}, the rows that are compared and which of them is first
   */
  public static Column isBroken(
      String name, QualitySpec.Check check, Dataset<Row> rows, Column[] group, Column[] order) {
    if (check.unique().isEmpty()) {
      return breaksRule(name, check, rows);
    }
    Column[] values = uniqueValues(name, check, rows);
    WindowSpec equal = Window.partitionBy(ArrayUtils.addAll(group, values)).orderBy(order);
    return complete(values).and(row_number().over(equal).gt(1));
  }

  private static Column breakingRows(String name, QualitySpec.Check check, Dataset<Row> rows) {
    if (check.unique().isEmpty()) {
      return count(when(breaksRule(name, check, rows), 1));
    }
    Column[] values = uniqueValues(name, check, rows);
    return count(when(complete(values), 1))
        .minus(count_distinct(when(complete(values), struct(values))));
  }

  private static Column[] uniqueValues(String name, QualitySpec.Check check, Dataset<Row> rows) {
    return check.unique().stream()
        .map(column -> UserSql.check(column, rows, "quality.checks." + name + ".unique").column())
        .toArray(Column[]::new);
  }

  private static Column complete(Column[] values) {
    return Arrays.stream(values).map(Column::isNotNull).reduce(Column::and).orElseThrow();
  }

  private static Column breaksRule(String name, QualitySpec.Check check, Dataset<Row> rows) {
    String key = "quality.checks." + name + ".";
    if (check.notNull() != null) {
      return UserSql.check(check.notNull(), rows, key + "not_null").column().isNull();
    }
    if (check.range() == null) {
      return not(UserSql.condition(check.sql(), rows, key + "sql").column());
    }
    UserSql value = UserSql.check(check.range(), rows, key + "range");
    value.requireNumber(key + "range");
    Column number = value.column().cast("double");
    return number
        .lt(Objects.requireNonNullElse(check.min(), Double.NEGATIVE_INFINITY))
        .or(number.gt(Objects.requireNonNullElse(check.max(), Double.POSITIVE_INFINITY)));
  }
}
