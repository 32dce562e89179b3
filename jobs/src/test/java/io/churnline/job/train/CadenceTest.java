package io.churnline.job.train;

import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.lake.ModelHistory;
import io.churnline.lake.RegistryEntry;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.yaml.PipelineFile;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CadenceTest {
  private static final String EVENTS =
      "sources: {s: {path: in, id: id, time: at}}\nchurn: {horizon: 3}\n";

  private static Pipeline pipeline(String yaml) {
    return new PipelineFile("/p.yaml", "name: p\n" + yaml, Map.of()).pipeline();
  }

  private static RegistryEntry training(String yaml, int day, String modelId) {
    return training(yaml, day, modelId, false);
  }

  private static RegistryEntry training(String yaml, int day, String modelId, boolean weak) {
    Pipeline pipeline = pipeline(yaml);
    return new RegistryEntry(
        modelId == null ? RegistryEntry.Action.SKIPPED : RegistryEntry.Action.ACCEPTED,
        modelId,
        march(day),
        "",
        Instant.EPOCH,
        new RegistryEntry.Training(
            Fingerprints.meaning(pipeline),
            Fingerprints.recipe(pipeline),
            "old",
            null,
            List.of(),
            null,
            null,
            weak,
            null,
            null));
  }

  private static Cadence cadence(String yaml, RegistryEntry... trainings) {
    return new Cadence(pipeline(yaml), new ModelHistory(List.of(trainings)));
  }

  @ParameterizedTest(name = "on {0} with {1} examples and train: {2}: {3}")
  @CsvSource({
    "16, new, {}, true",
    "17, new, {}, false",
    "60, old, {}, true",
    "9, old, {}, false",
    "10, old, {}, false",
    "17, new, {every: 8}, true",
    "11, old, {seed: 2}, false"
  })
  void whetherATrainingOfTheTenthIsStillGood(int day, String examples, String train, boolean good) {
    Cadence cadence = cadence(EVENTS + "train: " + train, training(EVENTS, 10, "a"));

    assertThat(cadence.stillGood(march(day), examples, any -> true).isPresent()).isEqualTo(good);
  }

  @ParameterizedTest
  @CsvSource({"in.csv, new, false", "in.csv, old, true", "in/{date}.csv, new, true"})
  void aTableWithoutSnapshotsIsLearntAgainAsSoonAsItChanges(
      String path, String examples, boolean good) {
    String table = "sources: {s: {path: '" + path + "'}}\nchurn: {label: left}";

    assertThat(
            cadence(table, training(table, 10, "a"))
                .stillGood(march(11), examples, any -> true)
                .isPresent())
        .isEqualTo(good);
  }

  @ParameterizedTest
  @CsvSource({"16, true", "17, false"})
  void aWeakModelPutsOffTheNextTrainingForAWeekAtMost(int day, boolean good) {
    Cadence cadence = cadence(EVENTS + "train: {every: 60}", training(EVENTS, 10, "a", true));

    assertThat(cadence.stillGood(march(day), "new", any -> true).isPresent()).isEqualTo(good);
  }

  @Test
  void aTrainingForAnotherLabelDoesNotCount() {
    assertThat(cadence(EVENTS.replace("3", "4"), training(EVENTS, 10, "a")).on(march(10)))
        .isEmpty();
  }

  @Test
  void aTrainingWithoutAModelPutsOffNoOther() {
    assertThat(cadence(EVENTS, training(EVENTS, 10, null)).stillGood(march(11), "old", any -> true))
        .isEmpty();
  }

  @Test
  void theNewestUsableModelCountsInWhateverOrderTheyWereMade() {
    Cadence cadence =
        cadence(
            EVENTS,
            training(EVENTS, 12, "unusable"),
            training(EVENTS, 11, "newer"),
            training(EVENTS, 10, "older"));

    assertThat(cadence.stillGood(march(13), "new", model -> !model.modelId().equals("unusable")))
        .map(RegistryEntry::modelId)
        .contains("newer");
  }

  @Test
  void ofTwoTrainingsOnOneDateTheLaterCounts() {
    assertThat(cadence(EVENTS, training(EVENTS, 10, "a"), training(EVENTS, 10, "b")).on(march(10)))
        .map(RegistryEntry::modelId)
        .contains("b");
  }
}
