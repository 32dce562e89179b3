package io.churnline.lake;

import io.churnline.support.Suggestions;
import io.churnline.support.UsageException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The registry's entries in the order of their making, and what follows from them. */
public record ModelHistory(List<RegistryEntry> entries) {

  public List<RegistryEntry> trainings() {
    return entries.stream().filter(entry -> entry.training() != null).toList();
  }

  /** Whether someone has promoted a model of this meaning that was held back as too good. */
  public boolean vouchesFor(String meaning) {
    return promoted(meaning).anyMatch(training -> training.tooGood() != null);
  }

  /** The same for one that was held back as not clearly better than chance. */
  public boolean acceptsWeak(String meaning) {
    return promoted(meaning).anyMatch(RegistryEntry.Training::heldBackAsWeak);
  }

  private Stream<RegistryEntry.Training> promoted(String meaning) {
    return entries.stream()
        .filter(entry -> entry.action() == RegistryEntry.Action.PROMOTED)
        .map(entry -> trainingOf(entry.modelId()).orElseThrow().training())
        .filter(training -> training.meaning().equals(meaning));
  }

  public Edits edits() {
    return new Edits(this);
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
  public Optional<RegistryEntry> liveOn(LocalDate asOfDate, Predicate<RegistryEntry> usable) {
    List<RegistryEntry> models = inService();
    Collections.reverse(models);
    return models.stream()
        .filter(model -> !model.asOfDate().isAfter(asOfDate))
        .filter(usable)
        .filter(model -> !edits().hasLapsedOn(asOfDate, model))
        .findFirst();
  }

  /**
   * @throws UsageException if no training made this model
   */
  public RegistryEntry require(String modelId) {
    List<String> known =
        trainings().stream()
            .map(RegistryEntry::modelId)
            .filter(Objects::nonNull)
            .distinct()
            .toList();
    String fault = "There is no model '" + modelId + "'. ";
    return trainingOf(modelId)
        .orElseThrow(() -> new UsageException(fault + Suggestions.forName(modelId, known)));
  }

  public ModelHistory with(RegistryEntry entry) {
    return new ModelHistory(Stream.concat(entries.stream(), Stream.of(entry)).toList());
  }

  /** The models that are accepted or promoted and not withdrawn, oldest first. */
  public List<RegistryEntry> inService() {
    List<RegistryEntry> serving = new ArrayList<>();
    // By model, those that it has put out of service. They return if it is rolled back.
    Map<String, List<RegistryEntry>> displaced = new HashMap<>();
    for (RegistryEntry entry : entries) {
      if (entry.modelId() == null || sparesEarlierRelease(entry)) {
        continue;
      }
      // Whatever the news about a model, it overrides the earlier.
      Predicate<RegistryEntry> itself = model -> model.modelId().equals(entry.modelId());
      serving.removeIf(itself);
      displaced.values().forEach(models -> models.removeIf(itself));
      if (entry.action() == RegistryEntry.Action.ROLLED_BACK) {
        serving.addAll(Objects.requireNonNullElse(displaced.remove(entry.modelId()), List.of()));
        continue;
      }
      List<RegistryEntry> leaving =
          serving.stream().filter(model -> displaces(entry, model)).toList();
      serving.removeAll(leaving);
      displaced.computeIfAbsent(entry.modelId(), id -> new ArrayList<>()).addAll(leaving);
      if (entry.action() != RegistryEntry.Action.REJECTED) {
        serving.add(trainingOf(entry.modelId()).orElseThrow());
      }
    }
    serving.sort(Comparator.comparing(RegistryEntry::asOfDate));
    return serving;
  }

  /**
   * An upgrade trains its date again. That must not take away the model that was live before it.
   */
  private boolean sparesEarlierRelease(RegistryEntry entry) {
    return entry.training() != null
        && entry.training().heldBackAsWeak()
        && trainings().stream()
            .anyMatch(
                other ->
                    other.modelId() != null
                        && other.training().tooWeak() == null
                        && displaces(entry, other));
  }

  // A model of the settings before an edit stays, so that undoing the edit brings it back.
  private boolean displaces(RegistryEntry news, RegistryEntry model) {
    if (news.action() == RegistryEntry.Action.PROMOTED) {
      RegistryEntry.Training promoted = trainingOf(news.modelId()).orElseThrow().training();
      return !model.asOfDate().isBefore(news.asOfDate())
          && (promoted.predecessor() == null
              || promoted.meaning().equals(model.training().meaning()));
    }
    if (news.action() == RegistryEntry.Action.REJECTED
        && news.training().predecessor() != null
        && !news.training().recipe().equals(model.training().recipe())) {
      return false;
    }
    // A date that is trained again, as after late data, has a new outcome in place of the old.
    return model.asOfDate().equals(news.asOfDate())
        && model.training().meaning().equals(news.training().meaning());
  }
}
