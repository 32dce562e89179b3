package io.churnline.job.score;

import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.job.Job;
import io.churnline.job.JobContract;
import io.churnline.job.NotReadyException;
import io.churnline.job.Stage;
import io.churnline.lake.Lake;
import io.churnline.pipeline.time.Dates;
import io.churnline.testing.StampedLake;
import io.churnline.testing.TestPipeline;
import io.churnline.testing.TinyLake;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScoreJobTest implements JobContract {
  @Override
  public Stage stage() {
    return Stage.SCORE;
  }

  @Test
  void everyoneInTheCohortIsScored() {
    Lake lake = TinyLake.finished().lake();
    String date = TinyLake.DATE.toString();

    assertThat(lake.scores().snapshot().rows(date))
        .isPositive()
        .isEqualTo(lake.features().snapshot().rows(date));
  }

  @ParameterizedTest
  @CsvSource({"INGEST, CLEAN", "CLEAN, FEATURES", "FEATURES, TRAIN"})
  void namesTheJobThatHasToRunFirst(Stage done, Stage missing) {
    TestPipeline pipeline = TinyLake.step(TinyLake.Occasion.FIRST_RUN, done).after();
    Job job = new ScoreJob(pipeline.withoutSpark(Dates.of(TinyLake.DATE), false));

    assertThatThrownBy(job::execute)
        .isInstanceOfSatisfying(
            NotReadyException.class, e -> assertThat(e.job()).isEqualTo(missing));
  }

  @Test
  void aNewModelMakesPublishedScoresStale(@TempDir Path folder) {
    StampedLake lake = new StampedLake(folder, "").days(12, 5).trained(10).scored(12).trained(12);

    assertThat(new ScoreJob(lake.context(12, 12)).pending(march(12)))
        .contains(new Job.Pending(false, "the live model is now " + lake.modelId()));
  }

  @Test
  void aLaterModelLeavesEarlierScoresAlone(@TempDir Path folder) {
    StampedLake lake = new StampedLake(folder, "").days(12, 5).trained(10).scored(11).trained(12);

    assertThat(new ScoreJob(lake.context(11, 11)).pending(march(11))).isEmpty();
  }
}
