package io.churnline.job.train;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.job.JobContract;
import io.churnline.job.Stage;
import io.churnline.lake.ModelHistory;
import io.churnline.testing.TinyLake;
import org.junit.jupiter.api.Test;

class TrainJobTest implements JobContract {
  @Override
  public Stage stage() {
    return Stage.TRAIN;
  }

  @Test
  void aDateThatIsTrainedAgainHasOnlyItsNewModelInService() {
    ModelHistory history =
        TinyLake.step(TinyLake.Occasion.LATE_DATA, stage()).after().lake().registry().history();

    assertThat(history.trainings()).hasSize(2);
    assertThat(history.inService()).containsExactly(history.trainings().get(1));
  }
}
