package io.churnline.job.publish;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.job.JobContext;
import io.churnline.support.UsageException;
import io.churnline.testing.StampedLake;
import io.churnline.testing.TinyLake;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExportedTableTest {
  @Test
  void scoresComeInTheOrderOfTheirRanks() {
    List<Map<String, Object>> rows = TinyLake.finished().rows(ExportedTable.SCORES);

    assertThat(rows.get(0).keySet())
        .startsWith("entity_id", "as_of_date", "prediction", "rank", "model_id");
    assertThat(rows.stream().map(row -> (Long) row.get("rank")).toList()).startsWith(1L).isSorted();
  }

  @Test
  void predictionsHaveTheInputsNameForTheId() {
    assertThat(TinyLake.finished().rows(ExportedTable.PREDICTIONS).get(0).keySet())
        .containsExactly("user", "churn");
  }

  @Test
  void cleanRowsHaveOnlyTheInputsColumns() {
    assertThat(TinyLake.finished().rows(ExportedTable.CLEAN).get(0).keySet())
        .containsExactly("user", "at", "amount");
  }

  @Test
  void rejectsAreThoseOfTheDatesAskedFor() {
    assertThat(TinyLake.finished().rows(ExportedTable.REJECTS, "2025-03-02", "2025-03-04"))
        .hasSize(3);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      SCORES      | 9  | 9  |      | The lake has 2 dates from 2025-03-11 to 2025-03-12
      PREDICTIONS | 11 | 12 |      | it holds one date
      FEATURES    | 12 | 12 |      | There are no features
      CLEAN       | 12 | 12 | logs | Did you mean
      """)
  void whatIsNotThereIsRefusedBeforeSparkStarts(
      ExportedTable table, int from, int to, String source, String message, @TempDir Path folder) {
    JobContext job =
        new StampedLake(folder, "").days(12, 5).trained(10).scored(11).scored(12).context(from, to);

    assertThatThrownBy(
            () -> table.rows(job.pipeline(), job.lake(), job.dates(), source, job.session()))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining(message);
  }
}
