package io.churnline.connector.file;

import static io.churnline.testing.TestPipeline.TO_CLEAN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.cli.setup.CheckCommand;
import io.churnline.connector.spi.CommonFault;
import io.churnline.support.DataException;
import io.churnline.testing.TestPipeline;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

/** Many records that fail alike stop a run, though most of their file can be read. */
class CommonFaultTest {
  private static final String DAY = "2024-03-01";
  private static final String EVENTS =
      "churn: {horizon: 7}\nsources: {e: {path: in, id: id, time: at}}\n";
  private static final String CAUSE = "20 of 100 records cannot be divided into fields";
  // Every fifth value holds the separator, with no quote and no escape.
  private static final String ROWS =
      IntStream.range(0, 100)
          .mapToObj(i -> i + "|" + DAY + (i % 5 == 4 ? "|Help | Acme\n" : "|Home\n"))
          .collect(Collectors.joining("", "id|at|page\n", ""));

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "unreadable, 11, 100, true",
    "bad time, 11, 100, true",
    "unreadable, 10, 100, false",
    "unreadable, 9, 20, false",
    "no customer id, 60, 100, false"
  })
  void itTakesTenRecordsAndMoreThanATenth(String kind, long count, long records, boolean common) {
    assertThat(CommonFault.among(Map.of(kind, count), records).isPresent()).isEqualTo(common);
  }

  @Test
  void checkNamesTheFileAndTheCause() throws IOException {
    Saved.file(folder.resolve("in/a"), ROWS);
    Path yaml = Saved.file(folder.resolve("p.yaml"), "name: p\n" + EVENTS);
    CheckCommand check = new CheckCommand();
    new CommandLine(check).setOut(new PrintWriter(new StringWriter())).parseArgs(yaml.toString());
    assertThatThrownBy(check::call)
        .isInstanceOf(DataException.class)
        .hasMessageContainingAll("In a, " + CAUSE, "format.separator");
  }

  @Test
  void aRunStopsUntilThePipelineAllowsThem() {
    TestPipeline pipeline = new TestPipeline(folder, EVENTS).write("in/a", ROWS);
    assertThatThrownBy(() -> pipeline.run(TO_CLEAN, DAY))
        .isInstanceOf(DataException.class)
        .hasMessageContaining(CAUSE);
    pipeline.define(EVENTS + "quality: {unreadable: {max: 0.3}}");
    assertThat(pipeline.run(TO_CLEAN, DAY)).contains("nothing new");
  }
}
