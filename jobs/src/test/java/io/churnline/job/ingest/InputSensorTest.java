package io.churnline.job.ingest;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.pipeline.time.Dates;
import io.churnline.support.Storage;
import io.churnline.testing.Store;
import io.churnline.testing.TestPipeline;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InputSensorTest {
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
    return InputSensor.awaited(
        pipeline.pipeline(),
        Dates.of(DAY),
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

  /** Empty files below "in", written at this time. */
  private void land(Instant time, String... names) throws IOException {
    for (String name : names) {
      Path file = folder.resolve("in").resolve(name);
      Files.createDirectories(file.getParent());
      Files.writeString(file, "");
      Files.setLastModifiedTime(file, FileTime.from(time));
    }
  }

  private static Instant at(int minutesAfterMidnight) {
    return END.plus(Duration.ofMinutes(minutesAfterMidnight));
  }

  private String why(Instant now) {
    return why("path: in", now);
  }

  private String why(String settings, Instant now) {
    return String.join(
        "\n",
        InputSensor.awaited(
            reading(settings).pipeline(), Dates.of(DAY), now, Storage.configuration()));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "dt=2025-03-02/_temporary/0/attempt_1/part-1.csv",
        "_temporary/0/task_1/dt=2025-03-02/part-1.csv",
        ".spark-staging-7/dt=2025-03-02/part-1.csv",
        "dt=2025-03-02/part-1.csv.part",
        "dt=2025-03-02/part-1.csv._COPYING_",
        "dt=2025-03-02/.part-1.inprogress.7f"
      })
  void aDayNeverStartsBesideAnUnfinishedWrite(String unfinished) throws IOException {
    land(at(0), "dt=2025-03-02/part-0.csv", "dt=2025-03-03/part-0.csv", unfinished);

    assertThat(why(at(10_000))).contains(unfinished + " shows a write that has not ended");
  }

  @ParameterizedTest
  @ValueSource(strings = {"tmp", "partial", "filepart", "inprogress", "_COPYING_"})
  void aPartialUploadIsNoFileOfItsDay(String suffix) throws IOException {
    land(at(0), "2025-03-01.csv", "2025-03-03.csv." + suffix);

    assertThat(why(at(60))).contains("has no file of 2025-03-02");
  }

  @Test
  void anEmptyStagingFolderIsAnUnfinishedWrite() throws IOException {
    land(at(0), "dt=2025-03-02/part-0.csv");
    Files.createDirectories(folder.resolve("in/dt=2025-03-02/_temporary"));

    assertThat(why(at(600))).contains("dt=2025-03-02/_temporary shows a write");
  }

  @Test
  void aDayThatMayBeQuietIsAwaitedOnceItsWriteHasBegun() throws IOException {
    land(at(0), "dt=2025-03-01/part-0.csv", "dt=2025-03-02/_temporary/0/part-0.csv");

    assertThat(why("path: in, missing_days: normal", at(600))).contains("_temporary");
  }

  @Test
  void aFeedThatWritesSuccessMarkersIsAwaitedUntilTheDayHasOne() throws IOException {
    land(at(-1440), "dt=2025-03-01/part-0.csv", "dt=2025-03-01/_SUCCESS");
    land(at(10), "dt=2025-03-02/part-0.csv");
    assertThat(why(at(900))).endsWith("dt=2025-03-02 has no _SUCCESS yet");

    land(at(11), "dt=2025-03-02/_SUCCESS");
    assertThat(why(at(11))).isEmpty();
  }

  @Test
  void aFeedWithoutMarkersIsAwaitedUntilItsFolderHasStoppedChanging() throws IOException {
    land(at(10), "dt=2025-03-02/part-0.csv");
    land(at(20), "dt=2025-03-02/part-1.csv");

    assertThat(why(at(24))).contains("part-1.csv was written in the last 5 minutes");
    assertThat(why(at(25))).isEmpty();
  }

  @Test
  void everyFolderOfTheDayIsAwaited() throws IOException {
    land(
        at(-1440),
        "eu/2025-03-01/a.csv",
        "eu/2025-03-01/_SUCCESS",
        "us/2025-03-01/a.csv",
        "us/2025-03-01/_SUCCESS");
    land(at(10), "eu/2025-03-02/a.csv", "eu/2025-03-02/_SUCCESS");
    assertThat(why(at(60))).contains("has no folder us/{date} yet");

    land(at(70), "us/2025-03-02/a.csv");
    assertThat(why(at(120))).contains("us/2025-03-02 has no _SUCCESS yet");

    land(at(130), "us/2025-03-02/_SUCCESS");
    assertThat(why(at(130))).isEmpty();
  }

  @Test
  void aFolderThatDoesNotComeIsAwaitedOnlyForAWhile() throws IOException {
    land(at(-1440), "2025-03-01/hour=00/a.csv", "2025-03-01/hour=01/a.csv");
    land(at(0), "2025-03-02/hour=00/a.csv");

    assertThat(why(at(359))).contains("{date}/hour=01");
    assertThat(why(at(360))).isEmpty();
  }

  @Test
  void aBackfillWaitsNeitherForMarkersNorForLaterDays() throws IOException {
    Instant now = at(100_000);
    land(now, "dt=2025-03-01/part-0.csv", "dt=2025-03-01/_SUCCESS", "dt=2025-03-02/part-0.csv");
    land(now, "dt=2025-03-03/part-0.csv", "dt=2025-03-03/_temporary/0/a", "_temporary/0/a");

    assertThat(why(now)).isEmpty();
  }

  @Test
  void aRangeWaitsForEachOfItsDays() throws IOException {
    land(
        at(0),
        "dt=2025-03-01/part-0.csv",
        "dt=2025-03-01/part-1.csv.part",
        "dt=2025-03-02/part-0.csv");

    assertThat(why(at(60))).isEmpty();
    assertThat(
            InputSensor.awaited(
                reading("path: in").pipeline(),
                new Dates(DAY.minusDays(1), DAY),
                at(60),
                Storage.configuration()))
        .singleElement()
        .asString()
        .contains("part-1.csv.part");
  }

  @Test
  void filesWithNoDayInTheirNamesAreAwaitedUnlessTheyNeverStopComing() throws IOException {
    land(at(10), "part-0.csv");
    assertThat(why(at(12))).contains("part-0.csv was written in the last");

    land(at(70), "part-1.csv");
    assertThat(why(at(71))).isEmpty();
  }

  @Test
  void aTableOfAttributesIsNotReadWhileItIsWritten() throws IOException {
    land(at(0), "events/2025-03-02.csv", "plans/part-0.csv", "plans/_temporary/0/part-1.csv");
    TestPipeline pipeline =
        reading("path: in/events}, plans: {path: in/plans, id: id, kind: attributes");

    assertThat(awaited(pipeline, 1)).singleElement().asString().startsWith("plans is not complete");
  }

  @Test
  void theNeighboursOfASingleFileAreNotAwaited() throws IOException {
    land(at(0), "log.csv", "other.csv.part");

    assertThat(why("path: in/log.csv", at(30))).isEmpty();
  }

  @Test
  void digitsInARandomNameAreNoLaterDay() throws IOException {
    land(at(-60), "part-0-73910412-a1b2.csv");

    assertThat(why(at(60))).contains("has no file of 2025-03-02");
  }

  private void commit(int version, String operation, Instant time) throws IOException {
    String name = "_delta_log/%020d.json".formatted(version);
    land(time, name);
    Path file = folder.resolve("in").resolve(name);
    Files.writeString(file, "{\"commitInfo\":{\"operation\":\"" + operation + "\"}}\n");
    Files.setLastModifiedTime(file, FileTime.from(time));
  }

  @Test
  void aDeltaTableIsThereOnceItHasACommitAfterTheDay() throws IOException {
    commit(0, "WRITE", at(-1));
    Files.setLastModifiedTime(folder.resolve("in"), FileTime.from(at(30)));
    assertThat(why(at(60))).contains("has no file of 2025-03-02");

    commit(1, "WRITE", at(60));
    Files.setLastModifiedTime(folder.resolve("in"), FileTime.from(at(-1000)));
    assertThat(why(at(60))).isEmpty();
  }

  @Test
  void theUpkeepOfADeltaTableIsNoLoad() throws IOException {
    commit(0, "WRITE", at(-1));
    commit(1, "OPTIMIZE", at(10));

    assertThat(why(at(60))).contains("has no file of 2025-03-02");
  }

  private List<String> awaitedOnS3(String... names) throws IOException {
    String root = Store.S3.newFolder(folder);
    for (String name : names) {
      org.apache.hadoop.fs.Path file = new org.apache.hadoop.fs.Path(root + "/" + name);
      file.getFileSystem(Storage.configuration()).create(file).close();
    }
    return InputSensor.awaited(
        reading("path: '" + root + "'").pipeline(),
        Dates.of(DAY),
        Instant.now(),
        Storage.configuration());
  }

  @Test
  @Tag("slow")
  void onS3TheOneFileOfADayIsWholeAtOnceAndAFirstPartIsNot() throws IOException {
    assertThat(awaitedOnS3("2025-03-01.csv", "2025-03-02.csv")).isEmpty();
    assertThat(awaitedOnS3("2025-03-01/part-0.csv", "2025-03-02/part-0.csv"))
        .singleElement()
        .asString()
        .contains("was written in the last");
  }
}
