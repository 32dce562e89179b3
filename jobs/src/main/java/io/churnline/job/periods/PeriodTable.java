package io.churnline.job.periods;

import static org.apache.spark.sql.functions.broadcast;
import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.collect_list;
import static org.apache.spark.sql.functions.explode;
import static org.apache.spark.sql.functions.lag;
import static org.apache.spark.sql.functions.lead;
import static org.apache.spark.sql.functions.least;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.row_number;
import static org.apache.spark.sql.functions.sort_array;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.to_date;
import static org.apache.spark.sql.functions.unix_date;
import static org.apache.spark.sql.functions.when;
import static org.apache.spark.sql.functions.xxhash64;

import io.churnline.job.BillingExports;
import io.churnline.job.CleanSnapshot;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.RuleVersion;
import io.churnline.pipeline.UserSql;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.Fingerprint;
import io.churnline.support.Partitions;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.function.BinaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.expressions.WindowSpec;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * Reads a billing source as one row for each customer: {@code entity_id}, and the versions of their
 * periods for {@link Period#allOf}.
 *
 * <p>Dated exports mostly repeat one another, so the lake's {@code periods} table keeps what each
 * one changed. It is only a shortcut: an export that it lacks is read from {@code clean}.
 */
public final class PeriodTable {
  public static final String VERSIONS = "versions";
  private static final String NAME = "name";
  private static final String PERIODS = "periods";
  private static final String FROM = "from_day";
  private static final String UNTIL = "until_day";

  private final Pipeline pipeline;
  private final SourceSpec source;
  private final Snapshot<Stamps.Built> changes;
  private final Snapshot<Stamps.Cleaned> clean;
  private final BillingExports exports;
  private final SparkSession spark;
  private final Column stoppedWithoutEnd;

  /**
   * @param changes the {@code periods} table; to {@link #keepChanges}, taken before {@code clean}
   */
  public PeriodTable(
      Pipeline pipeline, Snapshot<Stamps.Built> changes, CleanSnapshot clean, SparkSession spark) {
    String name = pipeline.customerSource();
    this.pipeline = pipeline;
    this.source = pipeline.source(name);
    this.changes = changes;
    this.clean = clean.table(name);
    this.exports = clean.exports();
    this.spark = spark;
    this.stoppedWithoutEnd = ExportChecks.stoppedWithoutEnd(source, clean.schemas().get(name));
  }

  /**
   * Checks {@code churn.except} against the source's columns.
   *
   * @throws SettingException if it is wrong
   */
  public static Column excepted(Pipeline pipeline, Dataset<Row> rows) {
    return pipeline
        .except()
        .map(sql -> coalesce(UserSql.condition(sql, rows, "churn.except").column(), lit(false)))
        .orElse(lit(false));
  }

  /**
   * For days up to this one. On each, the version that counts is that of the last export by then.
   */
  public Dataset<Row> asOf(LocalDate day) {
    return byCustomer(exports.reach().orElseThrow().exportAsOf(day), (export, previous) -> export);
  }

  /** For days up to this one. On each, it is that of the first export that knows the whole day. */
  public Dataset<Row> inHindsight(LocalDate day) {
    return byCustomer(
        exports.reach().orElseThrow().exportThrough(day),
        (export, previous) -> previous.plusDays(1));
  }

  /** About how many rows either reads. */
  public long rows() {
    return source.dated()
        ? changes.rows() + clean.rows(exportDays().last().toString())
        : clean.rows();
  }

  public void keepChanges() {
    if (!source.dated()) {
      return;
    }
    List<String> missing = slices(LocalDate.MAX, false);
    List<String> gone =
        changes.stamps().keySet().stream()
            .filter(slice -> !exportDays().contains(LocalDate.parse(slice)))
            .toList();
    if (missing.isEmpty() && gone.isEmpty()) {
      return;
    }
    Column content = struct(Columns.ENTITY_ID, PERIODS);
    Change<Stamps.Built> change = changes.change("FEATURES");
    change.write(
        named(LocalDate.MAX)
            .withColumn("same", content.eqNullSafe(lag(content, 1).over(inOrderOfExports())))
            .where(
                not(col("same")).and(col(LakeColumns.DAY).cast("string").isInCollection(missing)))
            .drop("same")
            .repartition(col(LakeColumns.DAY)));
    missing.forEach(slice -> change.put(slice, stampOf(slice, definition())));
    gone.forEach(change::drop);
    change.commit();
  }

  /**
   * Each customer's one row of each dated export: the newest period that is in force, if any is.
   */
  public static Dataset<Row> currentRows(SourceSpec source, Dataset<Row> exports) {
    Column exported = unix_date(col(LakeColumns.SLICE).cast("date"));
    Column inForce =
        day(source.start())
            .leq(exported)
            .and(least(day(source.end()), day(source.expires())).gt(exported));
    WindowSpec best =
        Window.partitionBy(LakeColumns.CLEAN_ID, LakeColumns.SLICE)
            .orderBy(
                inForce.desc(),
                day(source.start()).desc(),
                col(LakeColumns.CLEAN_FILE),
                col(LakeColumns.CLEAN_LINE));
    return exports
        .withColumn("_cl_place", row_number().over(best))
        .where(col("_cl_place").equalTo(1))
        .drop("_cl_place");
  }

  private Dataset<Row> byCustomer(LocalDate lastExport, BinaryOperator<LocalDate> knownFrom) {
    Dataset<Row> versions;
    if (source.dated()) {
      List<Row> days = new ArrayList<>();
      for (LocalDate export : exportDays()) {
        LocalDate previous = exportDays().lower(export);
        int from =
            previous == null ? Integer.MIN_VALUE : Period.dayOf(knownFrom.apply(export, previous));
        days.add(RowFactory.create(export, from));
      }
      StructType columns = new StructType().add(LakeColumns.DAY, "date").add(FROM, "int");
      versions =
          named(lastExport)
              .join(broadcast(spark.createDataFrame(days, columns)), LakeColumns.DAY)
              .withColumn(UNTIL, lead(FROM, 1, Period.NEVER).over(inOrderOfExports()))
              .withColumn(PERIODS, explode(col(PERIODS)));
    } else {
      Dataset<Row> rows = clean.read(spark);
      versions =
          rows.select(
              col(LakeColumns.CLEAN_ID).as(Columns.ENTITY_ID),
              period(rows).as(PERIODS),
              lit(Integer.MIN_VALUE).as(FROM),
              lit(Period.NEVER).as(UNTIL));
    }
    return versions
        .repartition(Partitions.forRows(spark, rows()), col(Columns.ENTITY_ID))
        .groupBy(Columns.ENTITY_ID)
        .agg(collect_list(struct(PERIODS, FROM, UNTIL)).as(VERSIONS));
  }

  /**
   * By export, the periods under each name: that is the key, or else the customer and the start.
   */
  private Dataset<Row> named(LocalDate lastExport) {
    Dataset<Row> rows = clean.read(spark, slices(lastExport, false));
    Column name = xxhash64(col(LakeColumns.CLEAN_ID), day(source.start()));
    if (source.key() != null && !source.key().isEmpty()) {
      Column[] key = source.key().stream().map(Columns::named).toArray(Column[]::new);
      Column whole = Arrays.stream(key).map(Column::isNotNull).reduce(Column::and).orElseThrow();
      name = when(whole, xxhash64(key)).otherwise(name);
    }
    Dataset<Row> fresh =
        rows.groupBy(
                col(LakeColumns.CLEAN_ID).as(Columns.ENTITY_ID),
                col(LakeColumns.SLICE).cast("date").as(LakeColumns.DAY),
                name.as(NAME))
            .agg(sort_array(collect_list(period(rows))).as(PERIODS));
    List<String> kept = slices(lastExport, true);
    return kept.isEmpty() ? fresh : fresh.unionByName(changes.read(spark, kept));
  }

  private static WindowSpec inOrderOfExports() {
    return Window.partitionBy(NAME).orderBy(LakeColumns.DAY);
  }

  /** The exports up to this day whose changes are kept and still hold, or the others. */
  private List<String> slices(LocalDate last, boolean kept) {
    String definition = definition();
    return exportDays().headSet(last, true).stream()
        .map(LocalDate::toString)
        .filter(slice -> kept == stampOf(slice, definition).equals(changes.stamps().get(slice)))
        .toList();
  }

  private NavigableSet<LocalDate> exportDays() {
    return exports.reach().orElseThrow().exports();
  }

  private String definition() {
    Dataset<Row> columns = clean.read(spark, List.of());
    return RuleVersion.FEATURES.mark(
        Fingerprint.of(
            Fingerprints.cleaning(pipeline, pipeline.customerSource()),
            columns.select(period(columns).as(PERIODS)).schema().catalogString()));
  }

  private Stamps.Built stampOf(String slice, String definition) {
    return new Stamps.Built(Fingerprint.of(definition, exports.digestAsOf(LocalDate.parse(slice))));
  }

  private Column period(Dataset<Row> rows) {
    List<Column> parts =
        new ArrayList<>(
            List.of(
                day(source.start()),
                when(stoppedWithoutEnd, Period.BY_STATUS).otherwise(day(source.end())),
                day(source.expires()),
                day(source.notice()),
                (source.amount() == null ? lit(null) : Columns.named(source.amount()))
                    .cast("double"),
                excepted(pipeline, rows)));
    for (String name : Objects.requireNonNullElse(source.fixed(), List.<String>of())) {
      DataType type = rows.schema().apply(name).dataType();
      Column value =
          type.equals(DataTypes.TimestampType)
              ? unix_date(to_date(Columns.named(name)))
              : Columns.named(name);
      parts.add(type.equals(DataTypes.StringType) ? value : value.cast("double"));
    }
    return struct(
        IntStream.range(0, parts.size())
            .mapToObj(i -> parts.get(i).as("part_" + i))
            .toArray(Column[]::new));
  }

  static Column day(String column) {
    return column == null
        ? lit(Period.NEVER)
        : coalesce(unix_date(to_date(Columns.named(column))), lit(Period.NEVER));
  }
}
