package io.churnline.job;

import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.job.lists.Lists;
import io.churnline.job.quality.Gates;
import io.churnline.pipeline.time.Dates;
import io.churnline.testing.StampedLake;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LakeViewTest {
  @TempDir Path folder;
  private StampedLake lake;

  @BeforeEach
  void scoreADay() {
    lake = new StampedLake(folder, "").days(12, 5).trained(10).scored(10);
  }

  @Test
  void aJobsOutputIsSeenAtItsStartWhateverItAsksForFirst() {
    LakeView view = lake.context(11, 11).atStartOf(Stage.SCORE).view();

    lake.day(13, 5, Map.of()).scored(11);

    assertThat(view.clean().slicesByDay("log")).containsKey(march(13));
    assertThat(Lists.of(view).isScored(march(11))).isFalse();
  }

  @Test
  void theGatesJudgeTheCleanTablesThatTheJobSees() {
    JobContext job = lake.context(11, 11);
    job.view().clean();

    lake.spoiled(11);

    assertThat(Gates.of(job.view()).holdingBack(march(11))).isEmpty();
    assertThat(Gates.of(job.lookingAgain().view()).holdingBack(march(11))).isNotEmpty();
  }

  @Test
  void whatIsWorkedOutIsMadeOnceForAllOfAJobsDates() {
    JobContext job = lake.context(10, 11);

    LakeView ofOneDate = job.only(Dates.of(march(11))).view();

    assertThat(Gates.of(ofOneDate)).isSameAs(Gates.of(job.view()));
    assertThat(Lists.of(ofOneDate)).isSameAs(Lists.of(job.view()));
  }
}
