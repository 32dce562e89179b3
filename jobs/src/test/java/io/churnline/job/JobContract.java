package io.churnline.job;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.pipeline.time.Dates;
import io.churnline.run.Jobs;
import io.churnline.testing.TestPipeline;
import io.churnline.testing.TinyLake;
import java.io.File;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What every job owes to the runner and to the plan. A job's test names its stage. */
public interface JobContract {
  Stage stage();

  @ParameterizedTest
  @EnumSource
  default void workIsPendingBeforeARunThatDoesSome(TinyLake.Occasion occasion) {
    TinyLake.Step step = TinyLake.step(occasion, stage());

    assertThat(pending(step.before())).isPresent();
    assertThat(step.worked()).isTrue();
  }

  @ParameterizedTest
  @EnumSource
  default void nothingIsPendingAfterARun(TinyLake.Occasion occasion) {
    assertThat(pending(TinyLake.step(occasion, stage()).after())).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  default void aSecondRunCommitsNothingAndStartsNoSpark(
      TinyLake.Occasion occasion, @TempDir Path folder) {
    TestPipeline pipeline = TinyLake.step(occasion, stage()).after().copyTo(folder);
    Map<File, Long> files = filesBelow(folder);

    JobResult result = job(pipeline).execute();

    assertThat(result.worked()).isFalse();
    assertThat(filesBelow(folder)).isEqualTo(files);
  }

  private Job job(TestPipeline pipeline) {
    return Jobs.of(stage(), pipeline.withoutSpark(Dates.of(TinyLake.DATE), false));
  }

  private Optional<Job.Pending> pending(TestPipeline pipeline) {
    return job(pipeline).pending(TinyLake.DATE);
  }

  private static Map<File, Long> filesBelow(Path folder) {
    return FileUtils.listFiles(folder.toFile(), null, true).stream()
        .collect(Collectors.toMap(file -> file, File::lastModified));
  }
}
