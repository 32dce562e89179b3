package io.churnline.job;

import io.churnline.lake.FeatureCatalog;
import io.churnline.lake.ModelHistory;
import io.churnline.lake.RegistryEntry;
import io.churnline.lake.Snapshot;
import io.churnline.lake.Stamps;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.Pipeline;
import java.time.LocalDate;
import java.util.Optional;
import java.util.Set;

/** Which stored models can score today's features. */
public final class UsableModels {
  private final String meaning;
  private final FeatureCatalog catalog;

  public UsableModels(Pipeline pipeline, Snapshot<Stamps.Built> features) {
    this.meaning = Fingerprints.meaning(pipeline);
    this.catalog = features.note(FeatureCatalog.class).orElse(FeatureCatalog.EMPTY);
  }

  /** True if the model's features mean what they meant in its training, and exist on this date. */
  public boolean usableOn(LocalDate asOfDate, RegistryEntry.Training training) {
    return training.meaning().equals(meaning)
        && Set.copyOf(catalog.namesOn(asOfDate)).containsAll(training.features());
  }

  public Optional<RegistryEntry> liveOn(LocalDate asOfDate, ModelHistory history) {
    return history.liveOn(asOfDate, training -> usableOn(asOfDate, training));
  }
}
