package io.churnline.job.train;

import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.lake.RegistryEntry;
import io.churnline.model.Evidence;
import io.churnline.model.ValidationGap;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.model.metrics.ScoreCounts;
import io.churnline.pipeline.spec.Metric;
import io.churnline.support.Words;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EditVerdictTest {
  private static final RegistryEntry WAITING =
      new RegistryEntry(RegistryEntry.Action.REJECTED, "b", march(1), "AUC 0.6", null, null);

  /** Against an AUC of 0.8. */
  private static List<Evidence> figures(double auc, double margin) {
    return List.of(
        ValidationGap.of(Metric.LOG_LOSS, metrics(auc, margin), null, metrics(0.8, margin))
            .orElseThrow());
  }

  private static ChurnMetrics metrics(double auc, double margin) {
    ScoreCounts.Range range = new ScoreCounts.Range(auc - margin, auc + margin);
    return new ChurnMetrics(500, 50, auc, range, 0, null, 0, 0, 0, null);
  }

  @ParameterizedTest
  @CsvSource({
    "0.70, 0.05, true, true, it is worse",
    "0.74, 0.05, false, true, the gap is within chance",
    "0.79, 0.002, false, false, 'it is worse, by too little to matter'",
    "0.90, 0.05, false, false, it is better"
  })
  void theFirstModelHasTheBenefitOfTheDoubtAndLaterOnesDoNot(
      double auc, double margin, boolean firstWaits, boolean laterWaits, String words) {
    EditVerdict first = EditVerdict.ofFirst(figures(auc, margin), "a");

    assertThat(first.waits()).isEqualTo(firstWaits);
    assertThat(first.reason()).contains(Words.format("AUC %.3f against 0.800 for a", auc), words);
    assertThat(EditVerdict.ofLater(figures(auc, margin), "a", WAITING).waits())
        .isEqualTo(laterWaits);
  }

  @Test
  void withNothingToCompareAModelWaitsOnlyIfAnotherDoes() {
    assertThat(EditVerdict.ofFirst(List.of(), "a").waits()).isFalse();
    assertThat(EditVerdict.ofLater(List.of(), "a", WAITING))
        .matches(EditVerdict::waits)
        .matches(verdict -> verdict.reason().contains("AUC 0.6"));
  }
}
