package io.churnline.ingest;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.support.Storage;
import io.churnline.testing.TestPipeline;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ArrivalsTest {
  private static final LocalDate DAY = LocalDate.of(2025, 3, 2);
  private static final Instant END = Instant.parse("2025-03-03T05:00:00Z");

  @TempDir Path folder;

  private TestPipeline reading(String settings) {
    return new TestPipeline(
        folder,
        "timezone: America/New_York\nchurn: {horizon: 7}\nsources: {log: {id: id, time: at, "
            + settings
            + "}}");
  }

  private static List<String> awaited(TestPipeline pipeline, int hoursAfterMidnight) {
    return Arrivals.awaited(
        pipeline.pipeline(),
        DAY,
        END.plus(Duration.ofHours(hoursAfterMidnight)),
        Storage.configuration());
  }

  @Test
  void aDayIsAwaitedUntilItsFileOrALaterOneIsThere() {
    TestPipeline pipeline = reading("path: in").write("in/dt=2025-03-01/part-0.csv", "id,at\n");
    assertThat(awaited(pipeline, 30))
        .singleElement()
        .asString()
        .contains("log has no file of 2025-03-02");

    assertThat(awaited(pipeline.write("in/dt=2025-03-03/part-0.csv", "id,at\n"), 0)).isEmpty();
  }

  @Test
  void aDayThatMayBeQuietIsAwaitedOnlyForAWhile() {
    TestPipeline pipeline =
        reading("path: in, missing_days: normal").write("in/20250301.csv", "id,at\n");

    assertThat(awaited(pipeline, 5)).hasSize(1);
    assertThat(awaited(pipeline, 7)).isEmpty();
  }

  @Test
  void aFileWithNoDateInItsNameMustHaveBeenWrittenAfterTheDay() throws IOException {
    TestPipeline pipeline = reading("path: log.csv").write("log.csv", "id,at\n");

    Files.setLastModifiedTime(pipeline.path("log.csv"), FileTime.from(END.minusSeconds(1)));
    assertThat(awaited(pipeline, 1)).hasSize(1);
    Files.setLastModifiedTime(pipeline.path("log.csv"), FileTime.from(END));
    assertThat(awaited(pipeline, 1)).isEmpty();
  }
}
