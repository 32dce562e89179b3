package io.churnline.job.features;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.job.JobContract;
import io.churnline.job.Stage;
import io.churnline.testing.TinyLake;
import org.junit.jupiter.api.Test;

class FeaturesJobTest implements JobContract {
  @Override
  public Stage stage() {
    return Stage.FEATURES;
  }

  @Test
  void onlyMatureDatesAreLabelled() {
    assertThat(TinyLake.finished().lake().labels().snapshot().stamps())
        .containsOnlyKeys("2025-03-06", "2025-03-09");
  }
}
