package io.churnline.job.monitor;

import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import io.churnline.job.campaign.UntreatedExamples;
import io.churnline.lake.MonitoringStamp.Outcome;
import io.churnline.model.Model;
import io.churnline.model.data.Sample;
import io.churnline.model.metrics.Metrics;
import io.churnline.pipeline.columns.Columns;
import io.churnline.support.Groups;
import io.churnline.support.Partitions;
import io.churnline.support.spark.PlainRows;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.collections4.iterators.PeekingIterator;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;

/** Joins the scores of any number of dates to their labels, in one Spark action. */
final class OutcomePass {
  private static final String STRETCH = "stretch";
  private static final int DAY_AT = 5;
  private static final int STRETCH_AT = 6;

  /** The ranks of one date that one task has judged. */
  private record Stretch(LocalDate date, int number, OutcomeTally tally) implements Serializable {}

  private OutcomePass() {}

  /** Leaves out a date that has no labelled row. */
  static Map<LocalDate, Outcome> measure(
      Dataset<Row> scores,
      Dataset<Row> labels,
      Dataset<Row> features,
      Function<LocalDate, Metrics> promised) {
    return measure(scores, labels, features, promised, Partitions.ROWS_EACH);
  }

  /**
   * @param ranksEach how much of a list one task takes
   */
  static Map<LocalDate, Outcome> measure(
      Dataset<Row> scores,
      Dataset<Row> labels,
      Dataset<Row> features,
      Function<LocalDate, Metrics> promised,
      long ranksEach) {
    boolean churn = Columns.has(scores, Model.FLAGGED);
    boolean hasRecency =
        churn
            && Arrays.stream(features.schema().fields())
                .filter(field -> field.name().equals(Sample.RECENCY))
                .anyMatch(field -> field.dataType().equals(DataTypes.DoubleType));
    Dataset<Row> rows = scores.join(labels, Columns.idAndDate());
    if (hasRecency) {
      rows =
          rows.join(
              features.select(Columns.ENTITY_ID, Columns.AS_OF_DATE, Sample.RECENCY),
              Columns.idAndDate(),
              "left");
    }
    Column label = col(Columns.LABEL);
    Column stretch = col(Model.RANK).minus(1).divide(ranksEach).cast("int");
    Dataset<Row> sorted =
        rows.where(label.between(-Double.MAX_VALUE, Double.MAX_VALUE))
            .select(
                col(Model.PREDICTION),
                label,
                churn ? col(Model.FLAGGED) : label.between(col(Model.LOW), col(Model.HIGH)),
                hasRecency ? coalesce(col(Sample.RECENCY), lit(Double.MAX_VALUE)) : lit(0.0),
                Columns.has(labels, UntreatedExamples.COPIES)
                    ? col(UntreatedExamples.COPIES)
                    : lit(1),
                col(Columns.AS_OF_DATE),
                stretch.as(STRETCH),
                col(Model.RANK))
            .repartition(col(Columns.AS_OF_DATE), col(STRETCH))
            .sortWithinPartitions(Columns.AS_OF_DATE, Model.RANK);
    List<Stretch> stretches =
        PlainRows.of(sorted)
            .mapPartitions(part -> Groups.flatMap(part, list -> nextStretch(list, churn)))
            .collect();
    Map<LocalDate, Map<Integer, OutcomeTally>> tallies = new TreeMap<>();
    for (Stretch each : stretches) {
      tallies
          .computeIfAbsent(each.date(), date -> new TreeMap<>())
          .put(each.number(), each.tally());
    }
    Map<LocalDate, Outcome> outcomes = new TreeMap<>();
    tallies.forEach(
        (date, parts) ->
            outcomes.put(
                date, OutcomeTally.outcome(List.copyOf(parts.values()), promised.apply(date))));
    return outcomes;
  }

  private static Iterator<Stretch> nextStretch(PeekingIterator<Row> rows, boolean churn) {
    int day = rows.peek().getInt(DAY_AT);
    int number = rows.peek().getInt(STRETCH_AT);
    Iterator<Row> own =
        Stream.generate(rows::peek)
            .takeWhile(
                row -> row != null && row.getInt(DAY_AT) == day && row.getInt(STRETCH_AT) == number)
            .map(row -> rows.next())
            .iterator();
    OutcomeTally tally = new OutcomeTally(own, churn);
    return List.of(new Stretch(LocalDate.ofEpochDay(day), number, tally)).iterator();
  }
}
