package io.churnline.features;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.unix_date;

import io.churnline.lake.LakeColumns;
import io.churnline.support.Columns;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.iterators.PeekingIterator;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * Computes the cohorts and features of any number of as-of dates in one pass over {@code daily}.
 *
 * <p>Each customer's days are brought together once and walked in plain code. A join of days to
 * dates would copy each day for every date, and could not count distinct values or runs as cheaply.
 */
final class FeatureSweep implements Serializable {
  private static final int FIRST_SOURCE_COLUMN = 2;

  private final EventPlan plan;
  private final List<Feature> measured;
  private final List<LocalDate> dates;
  private final List<Partial> partials;
  private final List<String> sources;
  private final int[] firstSlotOfSource;
  private final int[][] ruleSlots;
  private final int[][] featureSlots;

  FeatureSweep(EventPlan plan, Collection<LocalDate> dates) {
    this.plan = plan;
    this.measured = plan.measured();
    this.dates = dates.stream().sorted().toList();
    this.partials = plan.partials();
    List<String> owners = partials.stream().map(Partial::source).toList();
    this.sources = owners.stream().distinct().toList();
    this.firstSlotOfSource = sources.stream().mapToInt(owners::indexOf).toArray();
    this.ruleSlots =
        plan.cohort().stream().map(rule -> slots(rule.measure())).toArray(int[][]::new);
    this.featureSlots =
        measured.stream().map(feature -> slots(feature.measure())).toArray(int[][]::new);
  }

  /**
   * @param daily gives a source's daily table
   * @return entity_id, as_of_date and every feature, for the cohort of each date
   */
  Dataset<Row> over(Function<String, Dataset<Row>> daily, int partitions) {
    StructType columns =
        new StructType()
            .add(Columns.ENTITY_ID, DataTypes.StringType)
            .add(Columns.AS_OF_DATE, DataTypes.DateType);
    for (Feature feature : measured) {
      columns = columns.add(feature.name(), feature.type());
    }
    Dataset<Row> days =
        sources.stream()
            .map(source -> packed(source, daily.apply(source)))
            .reduce((a, b) -> a.unionByName(b, true))
            .orElseThrow()
            .repartition(partitions, col(Columns.ENTITY_ID))
            .sortWithinPartitions(Columns.ENTITY_ID, LakeColumns.DAY);
    Dataset<Row> rows =
        days.mapPartitions((MapPartitionsFunction<Row, Row>) Customers::new, Encoders.row(columns));
    Column[] inOrder =
        Stream.concat(
                Stream.of(Columns.ENTITY_ID, Columns.AS_OF_DATE),
                plan.features().stream().map(Feature::name))
            .map(Columns::named)
            .toArray(Column[]::new);
    return FeatureList.applyFormulas(rows, plan.features()).select(inOrder);
  }

  private Dataset<Row> packed(String source, Dataset<Row> daily) {
    Column[] own =
        plan.partialsOf(source).stream()
            .map(partial -> col(partial.columnName()))
            .toArray(Column[]::new);
    return daily.select(
        col(Columns.ENTITY_ID),
        unix_date(col(LakeColumns.DAY)).as(LakeColumns.DAY),
        struct(own).as("source_" + sources.indexOf(source)));
  }

  private int[] slots(Measure measure) {
    return measure.partials().stream().mapToInt(partials::indexOf).toArray();
  }

  private List<Row> rowsOf(String customer, Timeline timeline) {
    List<Timeline.Cursor> rules =
        IntStream.range(0, ruleSlots.length)
            .mapToObj(i -> timeline.cursor(plan.cohort().get(i).measure(), ruleSlots[i]))
            .toList();
    List<Timeline.Cursor> features =
        IntStream.range(0, featureSlots.length)
            .mapToObj(i -> timeline.cursor(measured.get(i).measure(), featureSlots[i]))
            .toList();
    List<Row> rows = new ArrayList<>();
    for (LocalDate date : dates) {
      int day = (int) date.toEpochDay();
      if (IntStream.range(0, rules.size())
          .allMatch(i -> plan.cohort().get(i).admits(rules.get(i).valueOn(day)))) {
        Object[] cells = new Object[2 + features.size()];
        cells[0] = customer;
        cells[1] = date;
        for (int i = 0; i < features.size(); i++) {
          LocalDate since = measured.get(i).since();
          cells[2 + i] = since != null && since.isAfter(date) ? null : features.get(i).valueOn(day);
        }
        rows.add(RowFactory.create(cells));
      }
    }
    return rows;
  }

  /** Holds one customer at a time. */
  private final class Customers implements Iterator<Row> {
    private final PeekingIterator<Row> days;
    private Iterator<Row> ready = Collections.emptyIterator();

    Customers(Iterator<Row> days) {
      this.days = new PeekingIterator<>(days);
    }

    @Override
    public boolean hasNext() {
      while (!ready.hasNext() && days.hasNext()) {
        String customer = days.peek().getString(0);
        Timeline timeline = new Timeline(partials.size());
        while (days.hasNext() && days.peek().getString(0).equals(customer)) {
          unpack(days.next(), timeline);
        }
        if (!plan.blockedIds().contains(customer)) {
          ready = rowsOf(customer, timeline).iterator();
        }
      }
      return ready.hasNext();
    }

    @Override
    public Row next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      return ready.next();
    }

    private void unpack(Row day, Timeline timeline) {
      Object[] cells = timeline.cellsOn(day.getInt(1));
      for (int source = 0; source < sources.size(); source++) {
        Row own = day.getStruct(FIRST_SOURCE_COLUMN + source);
        for (int i = 0; own != null && i < own.size(); i++) {
          cells[firstSlotOfSource[source] + i] =
              own.get(i) instanceof scala.collection.Seq ? own.getList(i) : own.get(i);
        }
      }
    }
  }
}
