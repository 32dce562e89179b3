package io.churnline.job.lists;

import static org.apache.spark.sql.functions.array;
import static org.apache.spark.sql.functions.array_distinct;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.concat;
import static org.apache.spark.sql.functions.explode;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.lower;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.regexp_extract;
import static org.apache.spark.sql.functions.regexp_replace;
import static org.apache.spark.sql.functions.when;

import io.churnline.connector.spi.RejectReason;
import io.churnline.connector.values.Ids;
import io.churnline.job.LakeView;
import io.churnline.job.quality.GateResult;
import io.churnline.job.quality.Gates;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.spec.CohortSpec;
import io.churnline.support.DataException;
import io.churnline.support.Fingerprint;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * The customers under {@code cohort.block_list}. In doubt it blocks: a row counts whatever is wrong
 * with its other values, and an id whatever its case.
 */
public final class BlockList {
  private static final String KEY = "_cl_blocked";
  private static final String SINCE = "_cl_since";
  // Fewer may well be made-up accounts that no log has yet.
  private static final int FEWEST_TO_JUDGE = 5;

  private final Pipeline pipeline;
  private final LakeView view;
  private final List<String> ids;
  private final Optional<String> source;

  public BlockList(LakeView view) {
    this.view = view;
    this.pipeline = view.pipeline();
    CohortSpec.BlockList spec = pipeline.cohort().blockList();
    this.ids = spec == null ? List.of() : spec.ids();
    this.source = Optional.ofNullable(spec).map(CohortSpec.BlockList::source);
  }

  /** Without those who were blocked by their row's as-of date. */
  public Dataset<Row> asOfEachDate(Dataset<Row> rows) {
    return without(rows, col(SINCE).isNull().or(col(SINCE).leq(col(Columns.AS_OF_DATE))));
  }

  /**
   * Without all who are blocked now, since it is now that people act on a list.
   *
   * @param date that of the list
   * @throws DataException if it is not known who they are
   */
  public Dataset<Row> now(Dataset<Row> rows, LocalDate date) {
    source.ifPresent(name -> requireWhole(name, date));
    return without(rows, lit(true));
  }

  /** Changes when {@link #now} may. Empty if there is no block list. */
  public Optional<String> digest() {
    return isEmpty()
        ? Optional.empty()
        : Optional.of(Fingerprint.of(ids, source.map(name -> clean(name).stamps()).orElse(null)));
  }

  /**
   * @throws DataException if most of the source's ids are of another kind than the customers', such
   *     as e-mail addresses beside account numbers
   */
  public void requireIdsLike(Dataset<Row> cohort) {
    if (source.isEmpty()) {
      return;
    }
    SparkSession spark = cohort.sparkSession();
    Dataset<Row> all = records(spark).select(keyOf(col(KEY)).as(KEY)).distinct();
    Dataset<Row> shapes =
        cohort.select(shapeOf(keyOf(col(Columns.ENTITY_ID))).as("shape")).distinct();
    Dataset<Row> strange = all.join(shapes, shapeOf(col(KEY)).equalTo(col("shape")), "left_anti");
    long count = strange.count();
    if (count < FEWEST_TO_JUDGE || 2 * count <= all.count() || shapes.isEmpty()) {
      return;
    }
    // All customers of that shape may be blocked, as staff-1 to staff-9 are.
    Dataset<Row> customers = clean(pipeline.mainSource()).read(spark);
    if (customers
        .join(strange, keyOf(col(LakeColumns.CLEAN_ID)).equalTo(col(KEY)), "left_semi")
        .isEmpty()) {
      throw new DataException(
          "Most of the block list would block nobody: its ids are no customers', and do not look like any."
              + " Let sources.%s.id name the column that holds the same ids as sources.%s.id."
                  .formatted(source.get(), pipeline.mainSource()));
    }
  }

  private void requireWhole(String name, LocalDate date) {
    Optional<String> fault =
        clean(name).exists()
            ? Gates.of(view).holdingBack(date).stream()
                .filter(failure -> failure.source().equals(name))
                .findFirst()
                .map(GateResult::describe)
            : Optional.of("The lake has yet to read it, which 'churnline run' does.");
    if (fault.isPresent()) {
      throw new DataException(
          "No list leaves the lake without the whole block list. " + fault.get());
    }
  }

  private Snapshot<Stamps.Cleaned> clean(String name) {
    return view.of(view.lake().clean(name));
  }

  private boolean isEmpty() {
    return ids.isEmpty() && source.isEmpty();
  }

  private Dataset<Row> without(Dataset<Row> rows, Column inForce) {
    if (isEmpty()) {
      return rows;
    }
    SparkSession spark = rows.sparkSession();
    Dataset<Row> listed =
        spark
            .createDataset(ids.stream().map(id -> Ids.of(id.strip())).toList(), Encoders.STRING())
            .select(col("value").as(KEY), lit(null).cast("date").as(SINCE));
    // A line that was typed by hand may go on after the id with no separator of the file's.
    Column spellings = array(col(KEY), regexp_extract(col(KEY), "^[^\\s,;]+", 0));
    Dataset<Row> blocked =
        source.isEmpty()
            ? listed
            : listed.union(records(spark).withColumn(KEY, explode(array_distinct(spellings))));
    return rows.join(
        blocked.withColumn(KEY, keyOf(col(KEY))),
        keyOf(col(Columns.ENTITY_ID)).equalTo(col(KEY)).and(inForce),
        "left_anti");
  }

  /** Each id, and the day of its record, which is null if that has none. */
  private Dataset<Row> records(SparkSession spark) {
    Column[] columns = {
      col(LakeColumns.CLEAN_ID).as(KEY), col(LakeColumns.SLICE).try_cast("date").as(SINCE)
    };
    Snapshot<Stamps.Cleaned> rejects = view.of(view.lake().rejects(source.orElseThrow()));
    Dataset<Row> clean = clean(source.orElseThrow()).read(spark).select(columns);
    return rejects.rows() == 0
        ? clean
        : clean.union(
            rejects
                .read(spark)
                .where(col(LakeColumns.CLEAN_ID).isNotNull())
                .where(not(col(LakeColumns.REASON).startsWith(RejectReason.FILTERED.text)))
                .select(columns));
  }

  // A spreadsheet drops leading zeros, and a CRM may drop the hyphens of a UUID.
  private static Column keyOf(Column id) {
    Column plain = lower(id);
    Column packed =
        when(
                plain.rlike("^\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}$"),
                regexp_replace(plain, "-", ""))
            .otherwise(plain);
    return regexp_replace(packed, "^0+(?=\\d+$)", "");
  }

  /** Whether it has letters, and its punctuation. */
  private static Column shapeOf(Column key) {
    return concat(key.rlike("\\p{L}").cast("string"), regexp_replace(key, "[\\p{L}\\p{N}]", ""));
  }
}
