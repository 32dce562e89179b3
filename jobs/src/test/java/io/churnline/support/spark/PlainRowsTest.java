package io.churnline.support.spark;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.testing.TestSpark;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;

class PlainRowsTest {
  @Test
  void aReusedRowKeepsNothingOfTheOneBefore() {
    var asRow = PlainRows.writer(StructType.fromDDL("page string, views double"));

    assertThat(
            Stream.of(
                    new Object[] {null, 1.0},
                    new Object[] {"Home", null},
                    new Object[] {"Home", 2.0},
                    new Object[] {null, 2.0})
                .map(cells -> asRow.apply(cells).toString()))
        .containsExactly("[null,1.0]", "[Home,null]", "[Home,2.0]", "[null,2.0]");
  }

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
