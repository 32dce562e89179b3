package io.churnline.lake;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** The registry's entries in the order of their making, and what follows from them. */
public record ModelHistory(List<RegistryEntry> entries) {

  public List<RegistryEntry> trainings() {
    return entries.stream().filter(entry -> entry.training() != null).toList();
  }

  /** The latest training that made this model. */
  public Optional<RegistryEntry> trainingOf(String modelId) {
    return trainings().stream()
        .filter(t -> modelId.equals(t.modelId()))
        .reduce((earlier, later) -> later);
  }

  /**
   * The model that scores {@code asOfDate}: the newest in service that saw no later data.
   *
   * @param usable whether a model's features still exist and mean what they meant
   */
  public Optional<RegistryEntry> liveOn(
      LocalDate asOfDate, Predicate<RegistryEntry.Training> usable) {
    return inService().stream()
        .filter(model -> !model.asOfDate().isAfter(asOfDate) && usable.test(model.training()))
        .reduce((earlier, later) -> later);
  }

  /** The models that are accepted or promoted and not withdrawn, oldest first. */
  public List<RegistryEntry> inService() {
    List<RegistryEntry> serving = new ArrayList<>();
    for (RegistryEntry entry : entries) {
      // Whatever the news about a model, it overrides the earlier.
      serving.removeIf(model -> model.modelId().equals(entry.modelId()));
      if (entry.training() != null && entry.modelId() != null) {
        // A date that is trained again, as after late data, has a new outcome in place of the old.
        serving.removeIf(
            model ->
                model.asOfDate().equals(entry.asOfDate())
                    && model.training().meaning().equals(entry.training().meaning()));
      }
      if (entry.action() == RegistryEntry.Action.ACCEPTED) {
        serving.add(entry);
      } else if (entry.action() == RegistryEntry.Action.PROMOTED) {
        serving.removeIf(model -> model.asOfDate().isAfter(entry.asOfDate()));
        serving.add(trainingOf(entry.modelId()).orElseThrow());
      }
    }
    serving.sort(Comparator.comparing(RegistryEntry::asOfDate));
    return serving;
  }
}
