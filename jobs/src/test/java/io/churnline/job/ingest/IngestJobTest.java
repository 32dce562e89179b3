package io.churnline.job.ingest;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.job.JobContract;
import io.churnline.job.Stage;
import io.churnline.lake.Lake;
import io.churnline.run.RunRecord;
import io.churnline.testing.TinyLake;
import java.util.Map;
import org.junit.jupiter.api.Test;

class IngestJobTest implements JobContract {
  @Override
  public Stage stage() {
    return Stage.INGEST;
  }

  @Test
  void onlyANewFileIsRead() {
    Lake lake = TinyLake.step(TinyLake.Occasion.LATE_DATA, stage()).after().lake();

    assertThat(RunRecord.recent(lake, 1).get(0).jobs().get(0).counts())
        .isEqualTo(Map.of("files", 1L, "records", 1L));
  }
}
