package io.churnline.pipeline.spec;

import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/**
 * When and how models are trained.
 *
 * @param every days between trainings
 * @param history how many days of as-of dates a model learns from; null until the pipeline settles
 *     it
 * @param models the families to search; the candidate that validates best is kept
 * @param metric what "best" means; null for log loss, or for the error that suits an amount's goal
 * @param folds null for five, of which large data runs only as many as it needs
 * @param holdout validate on this share of the customers, in place of folds
 * @param searchRows the most rows that the search brings to the driver
 * @param sample learn from only this share of the customers
 * @param downsample fit on only this share of those who stay, and on every churner
 * @param classWeights give both classes the same total weight
 * @param dropCorrelated leave out a number correlated this strongly with an earlier one
 * @param maxLevels leave out a category with more values than this
 * @param keep features that are used even if they look like an id or a copy of the label
 * @param flag null for the best F1
 */
public record TrainSpec(
    Integer every,
    Integer history,
    List<ModelSpec> models,
    Metric metric,
    Integer folds,
    Double holdout,
    Integer seed,
    Integer searchRows,
    Double sample,
    Double downsample,
    boolean classWeights,
    Double dropCorrelated,
    Integer maxLevels,
    List<String> keep,
    Flag flag)
    implements Serializable {
  static final int MOST_FOLDS = 100;

  public static final TrainSpec DEFAULT =
      new TrainSpec(
          null, null, null, null, null, null, null, null, null, null, false, null, null, null,
          null);

  public TrainSpec {
    Settings.atLeast(every, 1, "every");
    Settings.between(history, 1, 10 * Settings.MOST_DAYS, "history");
    Settings.between(folds, 2, MOST_FOLDS, "folds");
    Settings.atLeast(searchRows, 100, "search_rows");
    Settings.atLeast(maxLevels, 2, "max_levels");
    Settings.check(
        holdout == null || (holdout > 0 && holdout < 1), "holdout", "must be between 0 and 1");
    Settings.check(holdout == null || folds == null, "holdout", "does not go with folds");
    checkShare(sample, "sample");
    checkShare(downsample, "downsample");
    checkShare(dropCorrelated, "drop_correlated");
    Settings.check(models == null || !models.isEmpty(), "models", "needs a model, or auto");
    every = Objects.requireNonNullElse(every, 7);

    models = models == null ? List.of(ModelSpec.AUTO) : Settings.list(models, "models");
    seed = Objects.requireNonNullElse(seed, 1);
    searchRows = Objects.requireNonNullElse(searchRows, 60_000);
    sample = Objects.requireNonNullElse(sample, 1.0);
    downsample = Objects.requireNonNullElse(downsample, 1.0);
    keep = Settings.list(keep, "keep");
  }

  /** What a contact costs and gains, if flags are set by that. */
  public Optional<Flag.Profit> profit() {
    return Optional.ofNullable(flag).map(Flag::profit);
  }

  /** With this history, unless it has one. */
  public TrainSpec orHistory(int days) {
    return new TrainSpec(
        every,
        Objects.requireNonNullElse(history, days),
        models,
        metric,
        folds,
        holdout,
        seed,
        searchRows,
        sample,
        downsample,
        classWeights,
        dropCorrelated,
        maxLevels,
        keep,
        flag);
  }

  /** Refuses settings that are for amounts in a churn pipeline, and the other way round. */
  public void checkSuits(boolean churn) {
    for (int i = 0; i < models.size(); i++) {
      models.get(i).checkSuits(churn, "train.models." + i);
    }
    Settings.check(
        metric == null || metric.measuresChurn() == churn,
        "train.metric",
        churn ? "is for amounts, not churn" : "is for churn, not amounts");
    String forChurn = "is for churn, not amounts";
    Settings.check(churn || flag == null, "train.flag", forChurn);
    Settings.check(churn || downsample == 1, "train.downsample", forChurn);
    Settings.check(churn || !classWeights, "train.class_weights", forChurn);
  }

  static void checkShare(Double value, String key) {
    Settings.check(
        value == null || (value > 0 && value <= 1),
        key,
        "must be above 0 and at most 1, not " + value);
  }
}
