package io.churnline.operation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.job.train.ModelChoice;
import io.churnline.run.status.ModelListing;
import io.churnline.testing.RecordingConsole;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ModelLifeTest {
  @TempDir Path folder;

  @Test
  void aWorseChallengerStaysOutUntilPromotedAndARollbackUndoesThat() {
    TestPipeline pipeline =
        new TestPipeline(
            folder,
            """
        sources: {customers: {path: "in/{date}.csv", id: id}}
        churn: {label: left}
        train: {every: 1, folds: 2, models: [xgboost]}
        """);
    pipeline.write("in/2025-03-01.csv", customers(0, 1500, false));
    // Far fewer rows, and noisier: what is learned from them does worse even on their own kind.
    pipeline.write("in/2025-03-02.csv", customers(5000, 400, true));

    assertThat(pipeline.run(Shop.ALL_JOBS, "2025-03-01", "2025-03-02", false))
        .contains("challenger rejected", "that neither was fitted on");
    assertThat(scoredBy(pipeline)).startsWith("2025-03-01");

    ModelChoice choice = new ModelChoice(pipeline.pipeline(), pipeline.lake());
    assertThatThrownBy(() -> choice.rollBack("no")).hasMessageContaining("no earlier model");
    assertThat(choice.promote(null, "worth a try")).startsWith("2025-03-02");
    assertThat(choice.promote(null, "again")).contains("live already");
    assertThat(scoredBy(pipeline)).startsWith("2025-03-01");
    pipeline.run(Shop.ALL_JOBS, "2025-03-02");
    String challenger = scoredBy(pipeline);
    assertThat(challenger).startsWith("2025-03-02");

    assertThat(choice.rollBack("it was not")).startsWith("2025-03-01");
    pipeline.run(Shop.ALL_JOBS, "2025-03-02", "2025-03-02", true);
    String champion = scoredBy(pipeline);
    assertThat(champion).startsWith("2025-03-01");

    choice.promote(challenger, "once more");
    choice.promote(champion, "the old one");
    assertThat(choice.rollBack("undo")).startsWith(challenger);
    RecordingConsole console = new RecordingConsole();
    ModelListing.print(pipeline.pipeline(), pipeline.lake(), console);
    assertThat(console.text())
        .containsSubsequence(
            "accepted",
            "2 dates",
            "rejected",
            "promoted",
            "worth a try",
            "rolled back",
            "it was not",
            "Live: " + challenger);
  }

  private static String scoredBy(TestPipeline pipeline) {
    return pipeline.lake().scores().snapshot().stamps().get("2025-03-02").modelId();
  }

  private static String customers(int first, int count, boolean noisy) {
    Random random = new Random(first);
    StringBuilder rows = new StringBuilder("id,a,b,c,d,left\n");
    for (int id = first; id < first + count; id++) {
      int[] values = random.ints(4, 0, 100).toArray();
      boolean left = Arrays.stream(values).sum() + random.nextGaussian() * (noisy ? 60 : 15) > 200;
      rows.append(
          "%d,%d,%d,%d,%d,%b\n".formatted(id, values[0], values[1], values[2], values[3], left));
    }
    return rows.toString();
  }
}
