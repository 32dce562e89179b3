package io.churnline.job.train;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.first;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.pmod;
import static org.apache.spark.sql.functions.sum;
import static org.apache.spark.sql.functions.when;
import static org.apache.spark.sql.functions.xxhash64;

import io.churnline.model.Contest;
import io.churnline.model.Model;
import io.churnline.model.data.Example;
import io.churnline.model.data.ExampleTable;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.spec.Metric;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Splits the examples for a contest. The challenger learns from most of the new rows, so the model
 * that is judged is the one that would go live, and whatever is wrong with the new data shows in
 * it.
 */
final class ChampionChallenger {

  // Stored champions went without these very customers, so neither this nor the hash may change.
  private static final int HELD_OUT_ONE_IN = 5;
  private static final int MOST_ROWS_JUDGED = 300_000;

  private final Dataset<Row> trainingRows;
  private final Dataset<Row> judged;
  private final List<Example> outcomes;

  private ChampionChallenger(Dataset<Row> trainingRows, Dataset<Row> heldOut) {
    Dataset<Row> labelled =
        heldOut.where(col(Columns.LABEL).between(-Double.MAX_VALUE, Double.MAX_VALUE));
    this.trainingRows = trainingRows;
    this.judged = labelled.where(oneIn(1 + labelled.count() / MOST_ROWS_JUDGED, lit("judged")));
    this.outcomes = outcomes(judged);
  }

  /** Every contest holds out the same fifth of the customers, on their latest dates only. */
  static ChampionChallenger overTime(Dataset<Row> all, ContestDates dates) {
    Column heldOut = oneIn(HELD_OUT_ONE_IN, lit("contest"));
    Column late = col(Columns.AS_OF_DATE).geq(lit(dates.heldOutFrom()));
    Column standsFor = when(late, HELD_OUT_ONE_IN / (HELD_OUT_ONE_IN - 1.0)).otherwise(1);
    return new ChampionChallenger(
        all.where(not(heldOut.and(late)))
            .withColumn(ExampleTable.WEIGHT, ExampleTable.weightIn(all).multiply(standsFor)),
        all.where(heldOut.and(col(Columns.AS_OF_DATE).geq(lit(dates.judgedFrom())))));
  }

  /** Holds out a third of the rows that are new since the champion, and at most a tenth of all. */
  static ChampionChallenger ofUnseen(Dataset<Row> all, Dataset<Row> unseen, LocalDate date) {
    long count = Math.max(3, 10 * unseen.count() / Math.max(1, all.count()));
    Dataset<Row> heldOut = unseen.where(oneIn(count, lit(date)));
    return new ChampionChallenger(
        all.join(
            heldOut.select(Columns.ENTITY_ID, Columns.AS_OF_DATE),
            Columns.idAndDate(),
            "left_anti"),
        heldOut);
  }

  /** What the challenger may learn from. */
  Dataset<Row> trainingRows() {
    return trainingRows;
  }

  boolean hasEnoughRows() {
    return Contest.canBeHeldOn(outcomes);
  }

  Contest judge(Metric metric, Model challenger, Model champion) {
    return new Contest(metric, outcomes, predictions(challenger), predictions(champion));
  }

  private double[] predictions(Model model) {
    Map<Long, Double> byKey = new HashMap<>();
    for (Row row : model.predict(judged).select(key(), col(Model.PREDICTION)).collectAsList()) {
      byKey.put(row.getLong(0), row.getDouble(1));
    }
    return outcomes.stream().mapToDouble(row -> byKey.get(row.key())).toArray();
  }

  /** A campaign's controls come several times, and become one row of that weight. */
  private static List<Example> outcomes(Dataset<Row> rows) {
    return rows
        .groupBy(xxhash64(col(Columns.ENTITY_ID)), key())
        .agg(first(col(Columns.LABEL).cast("double")), sum(ExampleTable.weightIn(rows)))
        .collectAsList()
        .stream()
        .map(
            row ->
                new Example(
                    row.getLong(0),
                    row.getLong(1),
                    0,
                    row.getDouble(2),
                    new double[0],
                    row.getDouble(3)))
        .sorted(Comparator.comparingLong(Example::key))
        .toList();
  }

  private static Column key() {
    return xxhash64(col(Columns.ENTITY_ID), col(Columns.AS_OF_DATE));
  }

  private static Column oneIn(long count, Column salt) {
    return pmod(xxhash64(col(Columns.ENTITY_ID), salt), lit(count)).equalTo(0);
  }
}
