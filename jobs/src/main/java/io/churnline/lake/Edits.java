package io.churnline.lake;

import io.churnline.lake.RegistryEntry.Action;
import java.time.LocalDate;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** What the registry says of the models that followed an edit of the pipeline file. */
public record Edits(ModelHistory history) {
  /** The trainings up to this date whose model was held back as worse, oldest first. */
  public Stream<RegistryEntry> heldBackBy(LocalDate date) {
    return history.trainings().stream()
        .filter(entry -> entry.training().heldBackAsWorse() && !entry.asOfDate().isAfter(date))
        .sorted(Comparator.comparing(RegistryEntry::asOfDate));
  }

  /** Whether someone has promoted a worse model of these settings, and not rolled it back. */
  public boolean isAccepted(String meaning, String recipe) {
    return heldBackBy(LocalDate.MAX)
        .anyMatch(entry -> entry.training().hasSettings(meaning, recipe) && isPromoted(entry));
  }

  /** Whether a model's features mean something else than those of the model before the edit. */
  public boolean changedMeaning(RegistryEntry entry) {
    RegistryEntry before = history.require(entry.training().predecessor());
    return !before.training().meaning().equals(entry.training().meaning());
  }

  /**
   * Whether a backfill's model may not score this date. Say the first model is of March 10, the
   * features are edited, and March 1 is run. Its model meets no other, so it serves up to March 9,
   * and March 10 needs a training of its own.
   */
  public boolean hasLapsedOn(LocalDate date, RegistryEntry model) {
    Predicate<RegistryEntry> since =
        entry -> entry.asOfDate().isAfter(model.asOfDate()) && !entry.asOfDate().isAfter(date);
    return model.training().label() != null
        && (hasFailed(model, date, since) || isUntried(model, since))
        && !isPromoted(model);
  }

  private boolean hasFailed(RegistryEntry model, LocalDate date, Predicate<RegistryEntry> since) {
    return heldBackBy(date).filter(since).filter(meaningOf(model)).anyMatch(this::changedMeaning);
  }

  private boolean isUntried(RegistryEntry model, Predicate<RegistryEntry> since) {
    List<RegistryEntry> unmet =
        history.trainings().stream()
            .takeWhile(meaningOf(model).negate())
            .filter(since)
            .filter(entry -> model.training().label().equals(entry.training().label()))
            .toList();
    return !unmet.isEmpty()
        && !Collections.disjoint(unmet, history.inService())
        && history.inService().stream()
            .filter(meaningOf(model))
            .noneMatch(entry -> entry.training().predecessor() != null);
  }

  private static Predicate<RegistryEntry> meaningOf(RegistryEntry model) {
    return entry -> entry.training().meaning().equals(model.training().meaning());
  }

  private boolean isPromoted(RegistryEntry model) {
    return history.entries().stream()
        .filter(entry -> entry.training() == null && entry.modelId().equals(model.modelId()))
        .reduce((earlier, later) -> later)
        .filter(choice -> choice.action() == Action.PROMOTED)
        .isPresent();
  }
}
