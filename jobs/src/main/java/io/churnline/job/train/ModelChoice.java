package io.churnline.job.train;

import io.churnline.job.LakeView;
import io.churnline.lake.Lake;
import io.churnline.lake.ModelHistory;
import io.churnline.lake.RegistryEntry;
import io.churnline.pipeline.Pipeline;
import io.churnline.support.UsageException;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Optional;
import java.util.function.Function;

/** Puts a model into service or takes one out by hand, and records it. */
public record ModelChoice(Pipeline pipeline, Lake lake, Repeat repeat) {
  /** What a choice does whose reason is in the record already. */
  public enum Repeat {
    /** It is made again: a second rollback goes one model further back. */
    COUNTS,
    /** Nothing. The reason names one request, which a scheduler may send twice. */
    IS_IGNORED
  }

  public ModelChoice(Pipeline pipeline, Lake lake) {
    this(pipeline, lake, Repeat.COUNTS);
  }

  /**
   * Returns what has happened, in words.
   *
   * @param modelId null for the newest
   */
  public String promote(String modelId, String reason) {
    return decide(
        reason,
        history -> {
          RegistryEntry model = modelId == null ? newest(history) : history.require(modelId);
          if (!isUsable(model)) {
            throw new UsageException(
                "The model "
                    + model.modelId()
                    + " was trained on features that mean something else now."
                    + " Restore the pipeline file that it was trained with, or run with --retrain.");
          }
          return live(history).equals(Optional.of(model))
              ? Optional.empty()
              : Optional.of(entry(RegistryEntry.Action.PROMOTED, model, reason));
        });
  }

  /** Takes the live model out, so that the one before it serves. */
  public String rollBack(String reason) {
    return decide(
        reason,
        history -> {
          RegistryEntry live =
              live(history)
                  .orElseThrow(() -> new UsageException("No model is live in " + lake + "."));
          RegistryEntry entry = entry(RegistryEntry.Action.ROLLED_BACK, live, reason);
          if (live(history.with(entry)).isEmpty()) {
            throw new UsageException(
                "There is no earlier model for today's features, so %s stays live."
                    .formatted(live.modelId()));
          }
          return Optional.of(entry);
        });
  }

  /** The model that scores the dates to come. */
  private Optional<RegistryEntry> live(ModelHistory history) {
    return new LakeView(pipeline, lake).usableModels().liveOn(LocalDate.MAX, history);
  }

  private String decide(String reason, Function<ModelHistory, Optional<RegistryEntry>> decision) {
    while (true) {
      ModelHistory history = lake.registry().history();
      if (repeat == Repeat.IS_IGNORED
          && history.entries().stream().anyMatch(past -> reason.equals(past.reason()))) {
        return "This request was carried out before, so nothing changes."
            + live(history).map(now -> " " + now.modelId() + " is live.").orElse("");
      }
      Optional<RegistryEntry> entry = decision.apply(history);
      if (entry.isEmpty()) {
        return live(history).orElseThrow().modelId() + " is live already.";
      }
      if (lake.registry().append(history, entry.get())) {
        RegistryEntry now = live(history.with(entry.get())).orElseThrow();
        String instead = live(history).map(before -> " in place of " + before.modelId()).orElse("");
        return "%s is live%s, for dates from %s.".formatted(now.modelId(), instead, now.asOfDate())
            + "\nPublished scores stay until their date is run again.";
      }
    }
  }

  private RegistryEntry newest(ModelHistory history) {
    return history.trainings().stream()
        .filter(entry -> entry.modelId() != null)
        .reduce((earlier, later) -> later.asOfDate().isBefore(earlier.asOfDate()) ? earlier : later)
        .orElseThrow(() -> new UsageException("There is no model in " + lake + " yet."));
  }

  private boolean isUsable(RegistryEntry model) {
    return new LakeView(pipeline, lake).usableModels().usableOn(LocalDate.MAX, model);
  }

  private static RegistryEntry entry(
      RegistryEntry.Action action, RegistryEntry model, String reason) {
    return new RegistryEntry(
        action, model.modelId(), model.asOfDate(), reason, Instant.now(), null);
  }
}
