package io.churnline.job;

import io.churnline.lake.FeatureCatalog;
import io.churnline.lake.ModelHistory;
import io.churnline.lake.RegistryEntry;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.columns.FeatureInfo;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** Which stored models can score today's features. */
public final class UsableModels {
  private final String meaning;
  private final String recipe;
  private final LakeView view;
  private final FeatureCatalog catalog;

  UsableModels(LakeView view) {
    this.meaning = Fingerprints.meaning(view.pipeline());
    this.recipe = Fingerprints.recipe(view.pipeline());
    this.view = view;
    this.catalog = FeatureCatalog.of(view.features());
  }

  /**
   * True if the model's features mean what they meant in its training, and exist on this date with
   * the types that they had. May read the model's files.
   */
  public boolean usableOn(LocalDate asOfDate, RegistryEntry model) {
    Map<String, Boolean> categorical =
        catalog.forModelsOn(asOfDate).stream()
            .collect(Collectors.toMap(FeatureInfo::name, FeatureInfo::categorical));
    return model.training().meaning().equals(meaning)
        && categorical.keySet().containsAll(model.training().features())
        && view.model(model.modelId()).features().stream()
            .allMatch(input -> categorical.get(input.name()) == input.categorical());
  }

  /** Why the model that would be live on this date is not, if it reads features that are gone. */
  public Optional<String> retirementOn(LocalDate asOfDate, ModelHistory history) {
    List<String> features = catalog.forModelsOn(asOfDate).stream().map(FeatureInfo::name).toList();
    return history
        .liveOn(asOfDate, model -> model.training().meaning().equals(meaning))
        .filter(model -> !features.containsAll(model.training().features()))
        .map(
            model ->
                "model %s is retired, since it reads features that models no longer get: %s."
                    .formatted(
                        model.modelId(),
                        model.training().features().stream()
                            .filter(name -> !features.contains(name))
                            .collect(Collectors.joining(", "))));
  }

  /** The model of today's settings that waits on this date, as worse than that before an edit. */
  public Optional<RegistryEntry> waitingOn(LocalDate asOfDate, ModelHistory history) {
    return history
        .edits()
        .heldBackBy(asOfDate)
        .filter(this::hasTodaysSettings)
        .reduce((earlier, later) -> later)
        .filter(model -> liveOn(asOfDate, history).filter(this::hasTodaysSettings).isEmpty());
  }

  public boolean hasTodaysSettings(RegistryEntry model) {
    return model.training().hasSettings(meaning, recipe);
  }

  public Optional<RegistryEntry> liveOn(LocalDate asOfDate, ModelHistory history) {
    return history.liveOn(asOfDate, model -> usableOn(asOfDate, model));
  }
}
