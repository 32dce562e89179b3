package io.churnline.support.spark;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.testing.TestSpark;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Test;

class PlainRowsTest {
  private static Dataset<Row> select(String... columns) {
    return TestSpark.session().range(1, 3, 1, 1).selectExpr(columns);
  }

  @Test
  void cellsArePlainValuesThatOutliveTheirRow() {
    Dataset<Row> rows =
        select(
            "concat('é', id)",
            "if(id = 1, null, id / 4)",
            "date_from_unix_date(int(id))",
            "timestamp_micros(id)",
            "array(struct(string(id)), null)");
    List<Row> expected =
        List.of(
            RowFactory.create("é1", null, 1, 1L, Arrays.asList(RowFactory.create("1"), null)),
            RowFactory.create("é2", 0.5, 2, 2L, Arrays.asList(RowFactory.create("2"), null)));

    assertThat(PlainRows.of(rows).collect()).isEqualTo(expected);
    assertThat(PlainRows.collect(rows)).isEqualTo(expected);
  }

  @Test
  void bytesThatAreNoUtf8ComeBackAsTheSameText() {
    String bytes = "unhex(concat('f', id))";
    Dataset<Row> binary = select(bytes, "array(%s)".formatted(bytes));
    Dataset<Row> texts = select("'' as one", "array('') as list");

    Dataset<Row> back = PlainRows.frame(TestSpark.session(), PlainRows.of(binary), texts.schema());

    assertThat(back.selectExpr("hex(one)", "hex(list[0])").collectAsList())
        .containsExactly(RowFactory.create("F1", "F1"), RowFactory.create("F2", "F2"));
  }
}
