package io.churnline.job.quality;

import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.job.Stage;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The gates of days that are too old to hold back the date of a run. */
@Tag("slow")
class OldDaysTest {
  private static final LocalDate TODAY = LocalDate.of(2025, 3, 28);
  private static final String YAML =
      """
      sources: {log: {path: in, id: user, time: at}}
      churn: {horizon: 3}
      features: {windows: all, aggregates: {spent: {sum: amount}}}
      quality: {checks: {no_refunds: {range: amount, min: 0}}%s}
      """;

  @TempDir Path folder;

  /** Twenty records a day. The day with this number has such records instead. */
  private TestPipeline march(int oddDay, String oddRecord) {
    String records =
        IntStream.rangeClosed(1, 28)
            .boxed()
            .flatMap(
                day ->
                    IntStream.range(0, 20)
                        .mapToObj(
                            user ->
                                (day == oddDay ? oddRecord : "u%s,2025-03-%02d,1\n")
                                    .formatted(user, day)))
            .collect(Collectors.joining());
    return new TestPipeline(folder, YAML.formatted(""))
        .write("in/log.csv", "user,at,amount\n" + records);
  }

  private static List<Integer> exampleDays(TestPipeline pipeline) {
    return Gates.of(pipeline.view()).exampleDates(pipeline.view().clean(), TODAY).stream()
        .map(LocalDate::getDayOfMonth)
        .toList();
  }

  @Test
  void aFailedCheckIsShownAndItsWeekIsNotLearntFromUntilItIsAccepted() {
    TestPipeline pipeline = march(8, "u%s,2025-03-%02d,-9\n");

    assertThat(pipeline.run(TestPipeline.TO_FEATURES, TODAY.toString()))
        .containsOnlyOnce("no_refunds of log, 2025-03-08: 20 of 20 rows");
    assertThat(pipeline.run(List.of(Stage.FEATURES), TODAY.toString()))
        .contains("no_refunds of log, 2025-03-08");
    assertThat(exampleDays(pipeline)).containsExactly(6, 20, 25);
    assertThat(pipeline.lake().labels().snapshot().stamps())
        .containsOnlyKeys("2025-03-06", "2025-03-20", "2025-03-25");

    pipeline.define(YAML.formatted(", accept: 2025-03-08"));

    assertThat(pipeline.run(List.of(Stage.CLEAN), TODAY.toString())).doesNotContain("no_refunds");
    assertThat(exampleDays(pipeline)).containsExactly(6, 13, 20, 25);
  }

  @Test
  void aDayOfLostRecordsAlsoSpoilsTheLabelsThatLookAtIt() {
    TestPipeline pipeline = march(8, ",2025-03-%2$02d,%1$s\n");

    pipeline.run(TestPipeline.TO_CLEAN, TODAY.toString());

    assertThat(exampleDays(pipeline)).containsExactly(20, 25);
  }
}
