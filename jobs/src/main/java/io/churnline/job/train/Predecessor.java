package io.churnline.job.train;

import io.churnline.job.JobContext;
import io.churnline.job.LakeView;
import io.churnline.job.UsableModels;
import io.churnline.lake.ModelHistory;
import io.churnline.lake.RegistryEntry;
import io.churnline.model.Contest;
import io.churnline.model.Evidence;
import io.churnline.model.Model;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.Pipeline;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The model whose list an edit of the pipeline file would replace, where the label is the same. */
final class Predecessor {
  private final JobContext context;
  private final LocalDate date;
  private final ModelHistory history;
  private final UsableModels models;
  private final RegistryEntry entry;

  private Predecessor(
      JobContext context, LocalDate date, ModelHistory history, RegistryEntry entry) {
    this.context = context;
    this.date = date;
    this.history = history;
    this.models = context.view().usableModels();
    this.entry = entry;
  }

  /** Empty unless a training on this date follows such an edit. */
  static Optional<Predecessor> on(JobContext context, LocalDate date, ModelHistory history) {
    UsableModels models = context.view().usableModels();
    String label = Fingerprints.label(context.pipeline());
    // A date that is trained again meets the same model, which its own may have replaced by now.
    Optional<RegistryEntry> met =
        new Cadence(context.pipeline(), history)
            .on(date)
            .map(earlier -> earlier.training().predecessor())
            .map(history::require);
    return met.or(
            () ->
                models
                    .liveOn(date, history)
                    .or(() -> lastToList(context.view(), date, history))
                    .filter(model -> !models.hasTodaysSettings(model)))
        .filter(model -> label.equals(model.training().label()))
        .map(model -> new Predecessor(context, date, history, model));
  }

  /** The one that would be live with the features of the last list, which may be restored ones. */
  private static Optional<RegistryEntry> lastToList(
      LakeView view, LocalDate date, ModelHistory history) {
    Optional<String> meaning =
        Optional.ofNullable(view.scores().stamps().floorEntry(date.toString()))
            .flatMap(list -> history.trainingOf(list.getValue().modelId()))
            .map(model -> model.training().meaning());
    return history.liveOn(
        date, model -> meaning.map(model.training().meaning()::equals).orElse(true));
  }

  RegistryEntry entry() {
    return entry;
  }

  boolean canScore() {
    return models.usableOn(date, entry);
  }

  /**
   * @param contest empty if none could be held
   */
  EditVerdict judge(Model model, Examples examples, Optional<Contest> contest) {
    Pipeline pipeline = context.pipeline();
    if (history.edits().isAccepted(Fingerprints.meaning(pipeline), Fingerprints.recipe(pipeline))) {
      return new EditVerdict(false, "a model of these settings has been promoted");
    }
    List<Evidence> results = new OldResults(context, examples, entry, history).against(model);
    Optional<RegistryEntry> waiting = firstHeldBack();
    // Each test is one more chance for a harmless edit to fail.
    List<Evidence> evidence =
        Stream.concat(contest.stream(), results.stream().limit(waiting.isEmpty() ? 1 : 2)).toList();
    EditVerdict verdict =
        waiting
            .map(first -> EditVerdict.ofLater(evidence, entry.modelId(), first))
            .orElseGet(() -> EditVerdict.ofFirst(evidence, entry.modelId()));
    // Late data must not take a date's list away once the edit has gone live.
    return verdict.waits()
            && models.liveOn(date, history).filter(models::hasTodaysSettings).isPresent()
        ? new EditVerdict(false, "a model of these settings is live")
        : verdict;
  }

  /** With other features, a new seed or cohort is no new start. */
  private Optional<RegistryEntry> firstHeldBack() {
    String meaning = Fingerprints.meaning(context.pipeline());
    boolean otherFeatures = !entry.training().meaning().equals(meaning);
    return history
        .edits()
        .heldBackBy(date)
        .filter(held -> held.training().meaning().equals(meaning))
        .filter(held -> otherFeatures || models.hasTodaysSettings(held))
        .findFirst();
  }
}
