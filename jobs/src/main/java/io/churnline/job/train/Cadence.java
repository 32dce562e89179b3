package io.churnline.job.train;

import io.churnline.lake.ModelHistory;
import io.churnline.lake.RegistryEntry;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.Pipeline;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** Whether a date is one to train on, given the trainings so far. */
final class Cadence {
  private static final int DAYS_AFTER_WEAK = 7;

  private final Pipeline pipeline;
  private final ModelHistory history;
  private final List<RegistryEntry> comparable;

  /** Only trainings with today's settings count; any change of them calls for a new model. */
  Cadence(Pipeline pipeline, ModelHistory history) {
    String meaning = Fingerprints.meaning(pipeline);
    String recipe = Fingerprints.recipe(pipeline);
    this.pipeline = pipeline;
    this.history = history;
    this.comparable =
        history.trainings().stream()
            .filter(entry -> entry.training().hasSettings(meaning, recipe))
            .toList();
  }

  /** The latest training on exactly this date. */
  Optional<RegistryEntry> on(LocalDate date) {
    return comparable.stream()
        .filter(entry -> entry.asOfDate().equals(date))
        .reduce((earlier, later) -> later)
        .filter(this::stillOwnsItsModel);
  }

  // An edit that changes no value gives the very same model, which then goes by the new settings.
  private boolean stillOwnsItsModel(RegistryEntry entry) {
    return entry.modelId() == null
        || history.trainingOf(entry.modelId()).filter(comparable::contains).isPresent();
  }

  /** An earlier training that makes one on this date needless. Later ones never do. */
  Optional<RegistryEntry> stillGood(
      LocalDate date, String examples, Predicate<RegistryEntry> usable) {
    // A table without snapshots changes when someone changes it, and they expect a new model.
    boolean periodic =
        !pipeline.target().timing().labelsComeWithRows()
            || pipeline.source(pipeline.mainSource()).hasDatedUnits();

    return comparable.stream()
        .filter(entry -> entry.modelId() != null && entry.asOfDate().isBefore(date))
        .sorted(Comparator.comparing(RegistryEntry::asOfDate).reversed())
        .filter(this::stillOwnsItsModel)
        .filter(usable)
        .filter(entry -> !history.edits().hasLapsedOn(date, entry))
        .findFirst()
        .filter(
            entry ->
                entry.training().examples().equals(examples)
                    || (periodic && entry.asOfDate().plusDays(daysAfter(entry)).isAfter(date)));
  }

  /** How long the next training waits. More data may soon mend a weak model. */
  int daysAfter(RegistryEntry training) {
    int every = pipeline.train().every();
    return training.training().heldBackAsWeak() ? Math.min(every, DAYS_AFTER_WEAK) : every;
  }
}
