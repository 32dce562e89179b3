package io.churnline.job.report.sections;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.model.metrics.Metrics;
import io.churnline.model.metrics.ScoreCounts;
import io.churnline.pipeline.spec.Metric;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MeasuresTest {
  private static Metrics measured(double... labels) {
    ScoreCounts counts = ScoreCounts.of(new double[] {0.9, 0.7, 0.4, 0.1}, labels);
    return ChurnMetrics.of(counts, counts.confusionAt(0.5));
  }

  @ParameterizedTest
  @CsvSource({
    "ROC_AUC, AUC, 0.750",
    "PR_AUC, PR AUC, 0.833",
    "PRECISION, Precision, 50.0%",
    "LIFT, Lift, 2.0×",
    "BALANCED_ACCURACY, Balanced accuracy, 0.500"
  })
  void eachMetricHasItsNameAndItsForm(Metric metric, String title, String text) {
    assertThat(List.of(Measures.title(metric), Measures.text(measured(1, 0, 1, 0), metric)))
        .containsExactly(title, text);
  }

  @Test
  void anUndefinedFigureIsADash() {
    assertThat(Measures.text(measured(0, 0, 0, 0), Metric.ROC_AUC)).isEqualTo("–");
  }
}
