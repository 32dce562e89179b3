package io.churnline.model.data;

import static org.apache.spark.sql.functions.approx_count_distinct;
import static org.apache.spark.sql.functions.array;
import static org.apache.spark.sql.functions.bit_count;
import static org.apache.spark.sql.functions.bit_or;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.count;
import static org.apache.spark.sql.functions.count_if;
import static org.apache.spark.sql.functions.expr;
import static org.apache.spark.sql.functions.inline;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.max;
import static org.apache.spark.sql.functions.min;
import static org.apache.spark.sql.functions.pmod;
import static org.apache.spark.sql.functions.row_number;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.when;
import static org.apache.spark.sql.functions.xxhash64;

import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.spec.TrainSpec;
import io.churnline.support.spark.PlainRows;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.expressions.Window;

/** All the examples, where they lie in Spark. A row is its features, then the columns below. */
public final class ExampleTable {
  /** A column that churn examples may have, for {@link Example#weight}. No fit reads it. */
  public static final String WEIGHT = "_cl_weight";

  private static final String CUSTOMER = "customer";
  private static final String KEY = "key";
  private static final String DAY = "day";
  private static final String LABEL = "label";
  private static final long DRAW_RANGE = 1L << 40;
  private static final long CELLS_PER_PARTITION = 4_000_000;

  private final Dataset<Row> table;
  private final int width;
  private final Size size;

  /**
   * @param positives rows whose label is above zero
   */
  public record Size(long rows, long positives, double lowestLabel, int firstDay, int lastDay) {}

  /**
   * @param day gives {@link Example#day}
   */
  public ExampleTable(
      Dataset<Row> examples, List<FeatureInfo> features, Column day, TrainSpec train) {
    Column id = col(Columns.ENTITY_ID);
    Column seed = lit(train.seed());
    Column label = col(Columns.LABEL).cast("double");
    List<Column> columns = new ArrayList<>();
    features.forEach(feature -> columns.add(typed(feature).as("input_" + columns.size())));
    columns.add(xxhash64(seed, id).as(CUSTOMER));
    columns.add(keyOf(day, train).as(KEY));
    columns.add(day.as(DAY));
    columns.add(label.as(LABEL));
    columns.add(weightIn(examples).as(WEIGHT));
    this.width = features.size();
    this.table =
        examples
            .filter(label.between(-Double.MAX_VALUE, Double.MAX_VALUE))
            .filter(drawn(xxhash64(seed, id, lit("sample")), train.sample()))
            .select(columns.toArray(Column[]::new));
    this.size = measure();
  }

  /** The {@link Example#key} of any row that has an id. */
  public static Column keyOf(Column day, TrainSpec train) {
    return xxhash64(lit(train.seed()), col(Columns.ENTITY_ID), day);
  }

  /** The feature's column, as the type that {@link Inputs#reader} expects. */
  public static Column typed(FeatureInfo feature) {
    return Columns.named(feature.name()).cast(feature.categorical() ? "string" : "double");
  }

  /** How many of the cohort's rows each of these stands for. */
  public static Column weightIn(Dataset<Row> rows) {
    return Columns.has(rows, WEIGHT) ? col(WEIGHT).cast("double") : lit(1.0);
  }

  public Size size() {
    return size;
  }

  public SparkSession spark() {
    return table.sparkSession();
  }

  /**
   * The rows that are kept, in partitions and an order that depend only on the rows themselves.
   *
   * @param needed the positions of the features to read; the others are missing
   */
  public JavaRDD<Example> distributed(Inputs inputs, Set<Integer> needed, Thinning kept) {
    return distributed(inputs, needed, kept, size.firstDay());
  }

  /** The same, of the as-of dates from this one on. */
  public JavaRDD<Example> distributed(
      Inputs inputs, Set<Integer> needed, Thinning kept, int firstDay) {
    int partitions =
        (int) Math.max(1, kept.ofAll() * size.rows() * (needed.size() + 1) / CELLS_PER_PARTITION);
    String[] names = table.columns();
    int features = width;
    int[] read =
        IntStream.range(0, names.length).filter(i -> i >= features || needed.contains(i)).toArray();
    Column lot = xxhash64(col(KEY), lit("fit"));
    return PlainRows.of(
            table
                .select(IntStream.of(read).mapToObj(i -> col(names[i])).toArray(Column[]::new))
                .filter(drawn(lot, kept).and(col(DAY).geq(firstDay)))
                .repartition(partitions, col(KEY))
                .sortWithinPartitions(col(KEY), col(LABEL)))
        .mapPartitions(
            rows -> {
              Function<Row, double[]> reader = inputs.reader();
              return IteratorUtils.transformedIterator(
                  rows, row -> example(spread(row, read, names.length), reader, kept));
            });
  }

  private static Row spread(Row row, int[] places, int size) {
    Object[] cells = new Object[size];
    for (int i = 0; i < places.length; i++) {
      cells[places[i]] = row.get(i);
    }
    return RowFactory.create(cells);
  }

  /** About how many customers the rows are of. */
  public long customers() {
    return table.agg(approx_count_distinct(CUSTOMER)).collectAsList().get(0).getLong(0);
  }

  /**
   * For each of these features, the commonest values that so many customers have, commonest first.
   */
  Map<Integer, List<String>> levels(Set<Integer> features, int leastCustomers, int most) {
    Column[] cells =
        features.stream()
            .map(i -> struct(lit(i).as("feature"), col("input_" + i).as("level")))
            .toArray(Column[]::new);
    // A bit for each customer proves that there are a few, without keeping them all.
    Column customers =
        bit_count(bit_or(expr("shiftleft(1L, int(pmod(%s, 64)))".formatted(CUSTOMER))));
    Column place =
        row_number().over(Window.partitionBy("feature").orderBy(col("rows").desc(), col("level")));
    List<Row> found =
        table
            .select(inline(array(cells)), col(CUSTOMER))
            .where(col("level").isNotNull())
            .groupBy("feature", "level")
            .agg(count(CUSTOMER).as("rows"), customers.as("customers"))
            .where(col("customers").geq(leastCustomers))
            .select(col("feature"), col("level"), place.as("place"))
            .where(col("place").leq(most))
            .collectAsList();
    return found.stream()
        .sorted(Comparator.comparingInt(row -> row.getInt(2)))
        .collect(
            Collectors.groupingBy(
                row -> row.getInt(0),
                Collectors.mapping(row -> row.getString(1), Collectors.toList())));
  }

  /** The rows that are kept, in the order of their keys. */
  List<Row> collect(Thinning kept) {
    Column drawn = drawn(xxhash64(col(KEY)), kept);
    List<Row> rows = new ArrayList<>(PlainRows.collect(table.filter(drawn)));
    rows.sort(
        Comparator.<Row>comparingLong(row -> row.getLong(width + 1)).thenComparing(Row::toString));
    return rows;
  }

  static long customer(Row row) {
    return row.getLong(row.size() - 5);
  }

  static Example example(Row row, Function<Row, double[]> reader, Thinning kept) {
    int end = row.size();
    double label = row.getDouble(end - 2);
    double weight = row.getDouble(end - 1) / kept.chanceOf(label);
    return new Example(
        customer(row), row.getLong(end - 4), row.getInt(end - 3), label, reader.apply(row), weight);
  }

  private Size measure() {
    Row row =
        table
            .agg(count(LABEL), count_if(col(LABEL).gt(0)), min(LABEL), min(DAY), max(DAY))
            .collectAsList()
            .get(0);
    return row.getLong(0) == 0
        ? new Size(0, 0, 0, 0, 0)
        : new Size(row.getLong(0), row.getLong(1), row.getDouble(2), row.getInt(3), row.getInt(4));
  }

  private static Column drawn(Column hash, Thinning kept) {
    return when(col(LABEL).gt(0), drawn(hash, kept.ofChurners()))
        .otherwise(drawn(hash, kept.ofOthers()));
  }

  private static Column drawn(Column hash, double share) {
    return share >= 1 ? lit(true) : pmod(hash, lit(DRAW_RANGE)).lt((long) (share * DRAW_RANGE));
  }
}
