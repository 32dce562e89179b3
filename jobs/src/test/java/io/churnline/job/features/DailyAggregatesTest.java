package io.churnline.job.features;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.job.features.plan.PartialAggregate;
import io.churnline.job.features.plan.RowExpression;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.support.Buckets;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DailyAggregatesTest {
  // Only Spark's optimiser knows 'epoch'. Evaluated without it, the cast gives null.
  @Test
  void anExpressionGivesTheSameOnASmallDayAsOnALargeOne(@TempDir Path folder) {
    TestPipeline pipeline =
        new TestPipeline(
                folder,
                "sources: {log: {path: log.csv, id: user, time: at}}\nchurn: {horizon: 7}\n")
            .write("log.csv", "user,at\nann,2025-03-10 09:00:00\nann,2025-03-10 10:00:00\n");
    pipeline.run(TestPipeline.TO_CLEAN, "2025-03-10");
    Snapshot<Stamps.Cleaned> clean = pipeline.lake().clean("log").snapshot();
    Dataset<Row> records = clean.read(pipeline.spark());
    RowExpression sinceEpoch = new RowExpression.Sql("cast(at as date) > cast('epoch' as date)");
    DailyAggregates count =
        new DailyAggregates(
            List.of(
                new PartialAggregate("log", PartialAggregate.Kind.COUNT, null, sinceEpoch, false)));

    List<Row> small = count.ofWholeDays(records).collectAsList();
    List<Row> large =
        count.of(records, Buckets.of(clean.stamps().keySet(), clean::rows, 1), 2).collectAsList();

    assertThat(small).isEqualTo(large).extracting(day -> day.getLong(2)).containsExactly(2L);
  }
}
