package io.churnline.job.report.facts;

import com.clearspring.analytics.stream.cardinality.CardinalityMergeException;
import com.clearspring.analytics.stream.cardinality.HyperLogLogPlus;
import io.churnline.connector.schema.SourceColumn;
import io.churnline.lake.CleanSchema;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.spec.ColumnType;
import io.churnline.support.spark.PlainRows;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.StatCounter;

/** One column of a source's clean records. */
public final class ColumnSummary implements Serializable {
  // Of all sources together; one source gets at most half.
  private static final int MOST_COLUMNS = 600;

  private final SourceColumn column;
  private final StatCounter numbers = new StatCounter();
  private final HyperLogLogPlus distinct = new HyperLogLogPlus(14, 25);
  private long present;
  private long missing;

  private ColumnSummary(SourceColumn column) {
    this.column = column;
  }

  /** Of the source's latest slice, in one Spark action: older days are never read again. */
  public static List<ColumnSummary> of(
      ReportInputs inputs, SourceCounts counts, SparkSession spark) {
    if (counts.latestSlice() == null) {
      return List.of();
    }
    Snapshot<Stamps.Cleaned> table = inputs.clean.table(counts.source());

    List<ColumnSummary> empty =
        CleanSchema.settled(table, inputs.pipeline(), counts.source()).columns().stream()
            .limit(MOST_COLUMNS / Math.max(2, inputs.sources().size()))
            .map(ColumnSummary::new)
            .toList();
    List<ColumnSummary> summaries =
        PlainRows.of(
                table
                    .read(spark, List.of(counts.latestSlice()))
                    .select(empty.stream().map(ColumnSummary::value).toArray(Column[]::new)))
            .aggregate(new ArrayList<>(empty), ColumnSummary::add, ColumnSummary::merge);
    // A day has only its own columns; the table also has those that came later.
    return summaries.stream().filter(each -> each.present > 0 || counts.days().isEmpty()).toList();
  }

  public SourceColumn column() {
    return column;
  }

  public long present() {
    return present;
  }

  public long missing() {
    return missing;
  }

  /** Exact up to a few thousand, and within about 1% beyond. */
  public long distinct() {
    return Math.min(present, distinct.cardinality());
  }

  /** Empty for text. A time is in seconds since 1970, and true is 1. */
  public StatCounter numbers() {
    return numbers;
  }

  private Column value() {
    return Columns.named(column.name())
        .cast(column.type() == ColumnType.TEXT ? "string" : "double");
  }

  private static <L extends List<ColumnSummary>> L add(L summaries, Row row) {
    for (int i = 0; i < summaries.size(); i++) {
      summaries.get(i).add(row.get(i));
    }
    return summaries;
  }

  private void add(Object value) {
    if (value == null) {
      missing++;
      return;
    }
    present++;
    if (value instanceof Double number) {
      numbers.merge(number);
      distinct.offer(ByteBuffer.allocate(Double.BYTES).putDouble(number).array());
    } else {
      distinct.offer(value.toString().getBytes(StandardCharsets.UTF_8));
    }
  }

  private static <L extends List<ColumnSummary>> L merge(L summaries, L others)
      throws CardinalityMergeException {
    for (int i = 0; i < summaries.size(); i++) {
      ColumnSummary own = summaries.get(i);
      ColumnSummary other = others.get(i);
      own.present += other.present;
      own.missing += other.missing;
      own.numbers.merge(other.numbers);
      own.distinct.addAll(other.distinct);
    }
    return summaries;
  }
}
