package io.churnline.connector.file;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.pipeline.spec.ColumnType;
import io.churnline.testing.PublicData;
import java.util.Collections;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The public data loads with the counts that its README gives. */
@Tag("slow")
@Tag("long")
class PublicFilesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          orange/churn-bigml-80.csv          |                          | Churn     | 2666  | 388
          orange/churn-bigml-20.csv          |                          | Churn     | 667   | 95
          orange/noheader/churn-bigml-80.csv | format: {header_line: 0} | column_20 | 2666  | 388
          orange/noheader/churn-bigml-20.csv | format: {header_line: 0} | column_20 | 667   | 95
          telco                              | id: customerID           | Churn     | 7043  | 1869
          sparkify/users/mini.csv            |                          | label     | 225   | 52
          """)
  void customerTables(String path, String settings, String label, int rows, int churners) {
    Loaded table = load(path, settings == null ? "" : settings, "churn: {label: " + label + "}");

    assertWhole(table, rows);
    assertThat(Collections.frequency(table.values(label), true)).isEqualTo(churners);
  }

  @ParameterizedTest
  @CsvSource({
    "sparkify/users/train.parquet, 15438",
    "sparkify/users/test.parquet, 6840",
    "allstate/train-sample.csv.gz, 37664",
    "allstate/test-5-rows.csv, 5",
    "injury, 22036"
  })
  void otherTables(String path, int rows) {
    assertWhole(load(path, "", "amount: {target: loss}"), rows);
  }

  @ParameterizedTest
  @CsvSource({
    "sparkify/capstone, userId, ts, 6350, 0, 7",
    "sparkify/daily, userId, ts, 8056, 286, 97",
    "retail, CustomerID, InvoiceDate, 541909, 135080, 4372",
    "grocery, cust, date, 10483, 0, 1525"
  })
  void eventLogs(String path, String id, String time, int records, int anonymous, int customers) {
    Loaded log = Loaded.events(PublicData.path(path), "id: " + id + ", time: " + time);

    assertThat(log.raw().size()).isEqualTo(records);
    assertThat(log.rejections().size()).isEqualTo(anonymous);
    assertThat(Collections.frequency(log.rejections(), "no customer id")).isEqualTo(anonymous);
    assertThat(log.misfits()).isEmpty();
    assertThat(log.values(id).stream().distinct().count()).isEqualTo(customers);
  }

  @Test
  void blankChargesAreMissingNumbers() {
    Loaded telco = load("telco", "", "churn: {label: Churn}");

    assertThat(telco.column("TotalCharges").type()).isEqualTo(ColumnType.NUMBER);
    assertThat(Collections.frequency(telco.values("TotalCharges"), null)).isEqualTo(11);
  }

  private static Loaded load(String path, String settings, String goal) {
    return Loaded.of(Loaded.pipeline(PublicData.path(path), settings, goal));
  }

  private static void assertWhole(Loaded table, int rows) {
    assertThat(table.rejections()).isEmpty();
    assertThat(table.misfits()).isEmpty();
    assertThat(table.clean().size()).isEqualTo(rows);
  }
}
