package io.churnline.job.periods;

import static io.churnline.job.periods.PeriodTable.day;
import static org.apache.spark.sql.functions.count_if;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.lower;

import io.churnline.connector.schema.PeriodColumns;
import io.churnline.connector.schema.SecondStart;
import io.churnline.connector.schema.SourceSchema;
import io.churnline.connector.schema.StoppedStatus;
import io.churnline.job.CleanSnapshot;
import io.churnline.job.JobContext;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.spec.SourceSpec;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Holds the newest billing export against its own other columns. */
public final class ExportChecks {
  private ExportChecks() {}

  /**
   * Warns of periods that stopped on an unknown day.
   *
   * @throws SettingException if the start is a column that moves
   */
  public static void run(JobContext context) {
    CleanSnapshot clean = context.view().clean();
    String name = context.pipeline().customerSource();
    SourceSpec source = context.pipeline().source(name);
    SourceSchema schema = clean.schemas().get(name);
    List<String> last = clean.slicesByDay(name).descendingMap().values().stream().limit(1).toList();
    Dataset<Row> newest = clean.table(name).read(context.spark(), last);
    SecondStart.in(name, source, schema).ifPresent(second -> requireStartIsFirst(second, newest));
    Optional<StoppedStatus> status = StoppedStatus.in(source, schema);
    if (status.isPresent() && !source.dated()) {
      long stopped = newest.where(stoppedWithoutEnd(source, schema)).count();
      if (stopped > 0) {
        context.console().warn(status.get().warning(stopped));
      }
    }
  }

  private static void requireStartIsFirst(SecondStart second, Dataset<Row> export) {
    Column days = day(second.start()).minus(day(second.other()));
    Row counts =
        export
            .where(Columns.named(second.other()).isNotNull())
            .agg(count_if(days.gt(1)), count_if(days.lt(-1)))
            .first();
    second.requireStartIsFirst(counts.getLong(0), counts.getLong(1));
  }

  /** {@link PeriodColumns#stoppedWithoutEnd} for clean rows. */
  static Column stoppedWithoutEnd(SourceSpec source, SourceSchema schema) {
    return StoppedStatus.in(source, schema)
        .map(status -> lower(Columns.named(status.column())))
        .map(
            word ->
                word.isInCollection(StoppedStatus.NOT_PAYING)
                    .or(word.isInCollection(StoppedStatus.OVER).and(isBlank(source.notice())))
                    .and(isBlank(source.end()))
                    .and(isBlank(source.expires())))
        .orElse(lit(false));
  }

  private static Column isBlank(String date) {
    return day(date).equalTo(Period.NEVER);
  }
}
