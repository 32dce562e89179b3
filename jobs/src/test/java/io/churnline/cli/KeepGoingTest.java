package io.churnline.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.pipeline.time.Dates;
import io.churnline.run.Runner;
import io.churnline.support.DataException;
import io.churnline.testing.RecordingConsole;
import io.churnline.testing.TestPipeline;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeepGoingTest {
  private static final String YAML =
      """
      sources: {log: {path: in, id: id, time: at}}
      churn: {horizon: 3}
      quality: {checks: {sane: {range: amount, min: 0}}}
      """;

  @TempDir Path folder;
  private final RecordingConsole console = new RecordingConsole();
  private final StringWriter printed = new StringWriter();

  private static GateOptions keepingGoing() {
    GateOptions options = new GateOptions();
    options.keepGoing = true;
    return options;
  }

  private int lookAtGates(String keepGoing) throws IOException {
    Path file = Files.writeString(folder.resolve("p.yaml"), "name: p\n" + YAML);
    return Churnline.commandLine()
        .setOut(new PrintWriter(printed))
        .setErr(new PrintWriter(printed))
        .execute(
            "look",
            file.toString(),
            "--lake",
            folder.resolve("lake").toString(),
            "--at=gates",
            "--from=2025-03-01",
            "--to=2025-03-03",
            keepGoing);
  }

  @Test
  void aFailedGateIsAWarningUntilTheDagAsksForTheVerdict() throws IOException {
    TestPipeline pipeline = new TestPipeline(folder, YAML);
    for (int day = 1; day <= 3; day++) {
      pipeline.write(
          "in/" + day + ".csv",
          "id,at,amount\na,2025-03-0%dT10:00:00,%d\n".formatted(day, day == 3 ? -5 : 5));
    }
    Dates dates = new Dates(LocalDate.of(2025, 3, 1), LocalDate.of(2025, 3, 3));

    keepingGoing()
        .run(
            console,
            () -> Runner.run(pipeline.context(dates, false, console), TestPipeline.TO_CLEAN));

    assertThat(console.text()).contains("nothing is published for 2025-03-03");
    assertThat(lookAtGates("--keep-going=true")).isZero();
    assertThat(printed.toString()).as("no date is scored").doesNotContain("listed:");
    assertThat(lookAtGates("--keep-going=false")).isEqualTo(3);
  }

  @Test
  void aRefusedFileStillStopsTheJob() {
    DataException refusal = new DataException("a.csv is refused");

    assertThatThrownBy(
            () ->
                keepingGoing()
                    .run(
                        console,
                        () -> {
                          throw refusal;
                        }))
        .isSameAs(refusal);
  }
}
