package io.churnline.support.spark;

import static org.apache.spark.sql.functions.col;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.pipeline.columns.Columns;
import io.churnline.testing.TestSpark;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;

class RanksTest {
  @Test
  void aListThatIsRankedInSeveralTasksGetsTheSameRanks() {
    Dataset<Row> rows =
        TestSpark.session()
            .range(3_000)
            .selectExpr(
                "cast(id as string) as entity_id",
                "date_add(date '2025-03-01', cast(id % 3 as int)) as as_of_date",
                "id % 7 as risk");
    Column[] order = {col("risk").desc(), col(Columns.ENTITY_ID)};

    Dataset<Row> divided =
        Ranks.within(Columns.AS_OF_DATE, rows, "rank", new Ranks.Size(2_500_000, 1_000_000), order);

    assertThat(divided.javaRDD().getNumPartitions()).isEqualTo(5);
    assertThat(divided.orderBy(Columns.ENTITY_ID).collectAsList())
        .isEqualTo(
            Ranks.within(Columns.AS_OF_DATE, rows, "rank", Ranks.Size.SMALL, order)
                .orderBy(Columns.ENTITY_ID)
                .collectAsList());
  }

  @Test
  void listsThatAreNamedByTextAreNumberedApart() {
    Dataset<Row> rows =
        TestSpark.session().range(9).selectExpr("concat('day ', id % 2) as unit", "id");

    Dataset<Row> divided =
        Ranks.within("unit", rows, "id", new Ranks.Size(2_000_000, 1_000_000), col("id"));

    assertThat(divided.collectAsList())
        .map(row -> row.mkString(":"))
        .containsExactly(
            "day 0:1", "day 0:2", "day 0:3", "day 0:4", "day 0:5", "day 1:1", "day 1:2", "day 1:3",
            "day 1:4");
  }
}
