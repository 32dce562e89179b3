package io.churnline.run;

import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.job.Stage;
import io.churnline.pipeline.time.Dates;
import io.churnline.testing.RecordingConsole;
import io.churnline.testing.TestPipeline;
import io.churnline.testing.TinyLake;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A date is done only if a run would write nothing. */
@Tag("slow")
class DryRunTest {
  private static final Dates DATE = Dates.of(TinyLake.DATE);

  @TempDir Path folder;

  private static Plan.Stretch plan(TestPipeline pipeline) {
    return new Plan(pipeline.withoutSpark(DATE, false)).ofRun().get(0);
  }

  private static void assertWaitsOneRunFor(String why, TestPipeline pipeline) {
    assertThat(plan(pipeline).state()).isEqualTo(Plan.State.STALE);
    assertThat(plan(pipeline).why()).isEqualTo(why);
    assertThat(Runner.run(pipeline.context(DATE, false, new RecordingConsole()), TestPipeline.ALL))
        .isTrue();
    assertThat(plan(pipeline).state()).isEqualTo(Plan.State.DONE);
    assertThat(Runner.run(pipeline.withoutSpark(DATE, false), TestPipeline.ALL)).isFalse();
  }

  @Test
  void aScoredDateWaitsForItsReport() {
    assertWaitsOneRunFor(
        "there is a report to write",
        TinyLake.step(TinyLake.Occasion.FIRST_RUN, Stage.SCORE).after().copyTo(folder));
  }

  @Test
  void aScoredDateWaitsForItsLabels() {
    assertWaitsOneRunFor(
        "there are features or labels to build",
        TinyLake.finished().copyTo(folder).remove("lake/p/labels"));
  }

  @Test
  void ofARangeOnlyTheLastDateWaitsForAReport() {
    TestPipeline pipeline = TinyLake.withDays(TinyLake.finished().copyTo(folder), 14);
    Dates range = new Dates(march(13), march(14));
    Runner.run(pipeline.context(range, false, new RecordingConsole()), TestPipeline.ALL);

    assertThat(new Plan(pipeline.withoutSpark(range, false)).ofRun())
        .containsExactly(new Plan.Stretch(march(13), march(14), Plan.State.DONE, ""));
  }
}
