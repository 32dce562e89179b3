package io.churnline.operation;

import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.churnline.cli.Shell;
import io.churnline.job.train.ModelChoice;
import io.churnline.lake.RegistryEntry;
import io.churnline.run.status.ModelListing;
import io.churnline.support.UsageException;
import io.churnline.testing.RecordingConsole;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A champion of March 1 and a worse challenger of March 2. Each test has its own copy. */
@Tag("slow")
class ModelLifeTest {
  private static final String YAML =
      """
      sources: {customers: {path: "in/{date}.csv", id: id}}
      churn: {label: left}
      train: {every: 1, folds: 2, models: [xgboost]}
      quality: {accept: [2025-03-02]}
      """;
  private static final String SECOND_DAY = "2025-03-02";

  @TempDir static Path prepared;
  private static TestPipeline original;
  private static String said;
  private static String champion;
  private static String challenger;

  private TestPipeline pipeline;
  private ModelChoice choice;

  @BeforeAll
  static void trainBoth() {
    original = new TestPipeline(prepared, YAML);
    original.write("in/2025-03-01.csv", customers(0, 1500, false));
    // Far fewer rows, and noisier: what is learned from them does worse even on their own kind.
    original.write("in/2025-03-02.csv", customers(5000, 400, true));
    said = original.run(Shop.ALL_JOBS, "2025-03-01", SECOND_DAY, false);
    List<RegistryEntry> trainings = original.lake().registry().history().trainings();
    champion = trainings.get(0).modelId();
    challenger = trainings.get(1).modelId();
  }

  @BeforeEach
  void copy(@TempDir Path folder) {
    pipeline = original.copyTo(folder);
    choice = new ModelChoice(pipeline.pipeline(), pipeline.lake());
  }

  @Test
  void aWorseChallengerIsRejected() {
    assertThat(pipeline.lake().registry().history().entries())
        .extracting(RegistryEntry::asOfDate, RegistryEntry::action)
        .containsExactly(
            tuple(march(1), RegistryEntry.Action.ACCEPTED),
            tuple(march(2), RegistryEntry.Action.REJECTED));
    assertThat(said).contains("challenger rejected", "that neither was fitted on");
  }

  @Test
  void theChampionScoresTheDateOfARejectedChallenger() {
    assertThat(scoredBy()).isEqualTo(champion);
  }

  @Test
  void theOnlyModelInServiceCannotBeRolledBack() {
    assertThatThrownBy(() -> choice.rollBack("no"))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining("no earlier model");
  }

  @Test
  void promotingWithoutANameTakesTheNewest() {
    assertThat(choice.promote(null, "worth a try")).startsWith(challenger);
  }

  @Test
  void promotingTheLiveModelRecordsNothing() {
    choice.promote(null, "worth a try");

    assertThat(choice.promote(null, "again")).contains("live already");
    assertThat(pipeline.lake().registry().history().entries()).hasSize(3);
  }

  @Test
  void aPromotedModelScoresADateOnlyWhenItIsRunAgain() {
    choice.promote(null, "worth a try");
    assertThat(scoredBy()).isEqualTo(champion);

    pipeline.run(Shop.ALL_JOBS, SECOND_DAY);

    assertThat(scoredBy()).isEqualTo(challenger);
  }

  @Test
  void aRollbackOutlastsAForcedRun() {
    choice.promote(null, "worth a try");
    pipeline.run(Shop.ALL_JOBS, SECOND_DAY);
    assertThat(choice.rollBack("it was not")).startsWith(champion);

    pipeline.run(Shop.ALL_JOBS, SECOND_DAY, SECOND_DAY, true);

    assertThat(scoredBy()).isEqualTo(champion);
  }

  @Test
  void rollingBackAnOlderModelReturnsTheOneThatItDisplaced() {
    choice.promote(challenger, "once more");
    choice.promote(champion, "the old one");

    assertThat(choice.rollBack("undo")).startsWith(challenger);
  }

  @Test
  void aRequestThatIsSentTwiceRollsBackOnce() {
    Shell shell = new Shell(pipeline.path("")).define(YAML);
    choice.promote(challenger, "worth a try");
    shell.expect(0, "rollback --request first%3A+%7B%7Bno%7D%7D+--good");
    choice.promote(challenger, "once more");

    assertThat(shell.expect(0, "rollback --request first%3A+%7B%7Bno%7D%7D+--good"))
        .contains("carried out before", challenger + " is live");

    assertThat(shell.expect(0, "rollback --request second")).startsWith(champion);
    assertThat(pipeline.lake().registry().history().entries())
        .extracting(RegistryEntry::reason)
        .endsWith("worth a try", "first: {{no}} --good", "once more", "second");
  }

  @Test
  void theListingTellsEveryDecisionInOrder() {
    choice.promote(null, "worth a try");
    choice.rollBack("it was not");
    choice.promote(challenger, "once more");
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

  private String scoredBy() {
    return pipeline.lake().scores().snapshot().stamps().get(SECOND_DAY).modelId();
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
