package io.churnline.lake;

import java.time.Instant;
import java.time.LocalDate;
import java.util.List;

/**
 * One thing that happened to a pipeline's models.
 *
 * @param modelId null for a training that had nothing to learn from
 * @param asOfDate the date of the training, and so the last day of data that the model saw
 * @param training null for a promotion or a rollback
 */
public record RegistryEntry(
    Action action,
    String modelId,
    LocalDate asOfDate,
    String reason,
    Instant recordedAt,
    Training training) {

  public enum Action {
    /** Trained, and live from its as-of date. */
    ACCEPTED,
    /** Trained, but worse than the champion, or held back. */
    REJECTED,
    /** There was nothing to learn from. */
    SKIPPED,
    PROMOTED,
    ROLLED_BACK
  }

  /**
   * What a training was made from.
   *
   * @param meaning fingerprint of what the features and the label mean
   * @param recipe fingerprint of the other settings that shape a model
   * @param examples fingerprint of the examples
   * @param lastExampleDate the newest as-of date among them; null for a customer table
   * @param features the names of those that the model needs
   * @param tooGood true if the model was held back as too good to be true; else null
   * @param tooWeak whether it was held back as not clearly better than chance; null if there is no
   *     model, or its release did not ask
   * @param heldOut true if it went without the latest rows of the customers whom contests over time
   *     are judged on; else null
   * @param succession null in an earlier release
   */
  public record Training(
      String meaning,
      String recipe,
      String examples,
      LocalDate lastExampleDate,
      List<String> features,
      String headline,
      Boolean tooGood,
      Boolean tooWeak,
      Boolean heldOut,
      Succession succession) {
    public boolean heldBack() {
      return tooGood != null || heldBackAsWeak() || heldBackAsWorse();
    }

    public boolean heldBackAsWorse() {
      return succession != null && succession.worse();
    }

    public boolean hasSettings(String otherMeaning, String otherRecipe) {
      return meaning.equals(otherMeaning) && recipe.equals(otherRecipe);
    }

    /** Null in an earlier release. */
    public String label() {
      return succession == null ? null : succession.label();
    }

    /** The model that an edit's model was to replace; null if there was no edit. */
    public String predecessor() {
      return succession == null ? null : succession.predecessor();
    }

    public boolean heldBackAsWeak() {
      return Boolean.TRUE.equals(tooWeak);
    }
  }

  /**
   * How a model stands to those of other settings.
   *
   * @param label fingerprint of what it predicts
   * @param population fingerprint of the settings that chose its examples
   * @param predecessor the model of the settings before an edit; null if it followed no edit
   * @param worse whether it was held back as worse than that model
   */
  public record Succession(String label, String population, String predecessor, boolean worse) {}
}
