package io.churnline.job.report;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.job.JobContract;
import io.churnline.job.Stage;
import io.churnline.lake.Lake;
import io.churnline.testing.TinyLake;
import org.junit.jupiter.api.Test;

class ReportJobTest implements JobContract {
  @Override
  public Stage stage() {
    return Stage.REPORT;
  }

  @Test
  void theReportNamesTheModelThatScored() {
    Lake lake = TinyLake.finished().lake();

    assertThat(lake.reports().read(TinyLake.DATE).orElseThrow())
        .contains(lake.registry().history().inService().get(0).modelId());
  }
}
