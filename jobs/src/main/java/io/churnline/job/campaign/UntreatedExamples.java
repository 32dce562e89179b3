package io.churnline.job.campaign;

import static org.apache.spark.sql.functions.array_repeat;
import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.date_add;
import static org.apache.spark.sql.functions.date_sub;
import static org.apache.spark.sql.functions.exp;
import static org.apache.spark.sql.functions.explode;
import static org.apache.spark.sql.functions.least;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.log;
import static org.apache.spark.sql.functions.max;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.pmod;
import static org.apache.spark.sql.functions.round;
import static org.apache.spark.sql.functions.sequence;
import static org.apache.spark.sql.functions.sum;
import static org.apache.spark.sql.functions.when;
import static org.apache.spark.sql.functions.xxhash64;

import io.churnline.job.LakeView;
import io.churnline.lake.table.LakeColumns;
import io.churnline.model.data.ExampleTable;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.time.LabelWindow;
import java.time.LocalDate;
import java.util.Collection;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Turns labelled rows into those that there would have been without the campaign. A row whose
 * customer was contacted near its date is dropped. Each control stands for the picks that were
 * contacted in its place, so at a share of 0.2 its row comes five times. Dropping alone would not
 * do: customers are picked when they turn risky, so the rest look safer than they were.
 */
public final class UntreatedExamples {
  /** How many rows a row stands for. */
  public static final String COPIES = "_cl_copies";

  private static final String CONTACTED = "_cl_contacted";
  private static final String TIMES = "_cl_times";
  private static final String PICKED_ON = "_cl_picked_on";
  // Only a short rest, with many picks of one customer in one horizon, gets this far.
  private static final int MOST_COPIES = 100;
  private static final int DRAWS = 1000;

  private final Ledger ledger;
  private final LabelWindow window;

  public UntreatedExamples(LakeView view) {
    this.ledger = new Ledger(view);
    this.window = view.pipeline().window();
  }

  /**
   * The picks that bear on the label of a date: those that were acted on within its horizon, and
   * those of the horizon before, whose effect may last.
   */
  public NavigableSet<LocalDate> picksAround(LocalDate date) {
    return ledger
        .dates()
        .subSet(date.minusDays(window.days()), false, date.plusDays(window.days()), false);
  }

  /**
   * An earlier pick changes only who is in the rows. A fit needs no copies to make up for that, but
   * all that describes the cohort does, so it is in {@link ExampleTable#WEIGHT}.
   */
  public Dataset<Row> toLearnFrom(Dataset<Row> rows, Collection<LocalDate> dates) {
    return weighted(rows, dates, col(PICKED_ON).geq(col(Columns.AS_OF_DATE))).drop(COPIES);
  }

  /** Stands for the whole cohort, so that its figures compare with those before the campaign. */
  public Dataset<Row> toJudgeBy(Dataset<Row> rows, Collection<LocalDate> dates) {
    return weighted(rows, dates, lit(true)).drop(ExampleTable.WEIGHT);
  }

  /**
   * @param copied the picks that are made up for by copies; the others are by a weight
   */
  private Dataset<Row> weighted(Dataset<Row> rows, Collection<LocalDate> dates, Column copied) {
    Set<LocalDate> picked = new TreeSet<>();
    dates.forEach(date -> picked.addAll(picksAround(date)));
    if (picked.isEmpty()) {
      return rows;
    }

    Column reach =
        sequence(
            date_sub(col(PICKED_ON), window.days() - 1),
            date_add(col(PICKED_ON), window.days() - 1));
    Dataset<Row> weights =
        ledger
            .read(rows.sparkSession(), picked)
            .withColumnRenamed(Columns.AS_OF_DATE, PICKED_ON)
            .withColumn(Columns.AS_OF_DATE, explode(reach))
            .where(col(Columns.AS_OF_DATE).isInCollection(List.copyOf(dates)))
            .groupBy(Columns.ENTITY_ID, Columns.AS_OF_DATE)
            .agg(
                max(Group.CONTACT.rows()).as(CONTACTED),
                standsFor(copied).as(TIMES),
                standsFor(not(copied)).as(ExampleTable.WEIGHT));
    // A weight of 3.3 is 4 copies for three rows in ten, and 3 for the others.
    Column draw =
        pmod(xxhash64(col(Columns.ENTITY_ID), col(Columns.AS_OF_DATE), lit(COPIES)), lit(DRAWS))
            .divide(DRAWS);
    return rows.join(weights, Columns.idAndDate(), "left")
        .where(not(coalesce(col(CONTACTED), lit(false))))
        .withColumn(
            COPIES, least(coalesce(col(TIMES), lit(1.0)).plus(draw), lit(MOST_COPIES)).cast("int"))
        .withColumn(COPIES, explode(array_repeat(col(COPIES), col(COPIES))))
        .withColumn(
            ExampleTable.WEIGHT,
            least(coalesce(col(ExampleTable.WEIGHT), lit(1.0)), lit(MOST_COPIES)))
        .drop(CONTACTED, TIMES);
  }

  /**
   * One over the chance of having been left alone at each of these picks; null if there are none.
   */
  private static Column standsFor(Column picks) {
    Column logOfChance = when(picks.and(Group.CONTROL.rows()), log(col(LakeColumns.CONTROL_SHARE)));
    return round(exp(sum(logOfChance).multiply(-1)), 6);
  }
}
