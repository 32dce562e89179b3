package io.churnline.model;

import static org.apache.spark.sql.functions.col;

import io.churnline.model.card.CardText;
import io.churnline.model.card.ModelCard;
import io.churnline.model.card.RedundantFeature;
import io.churnline.model.effect.EffectCard;
import io.churnline.model.effect.EffectModel;
import io.churnline.model.learn.Ensemble;
import io.churnline.model.outcome.ChurnOutcome;
import io.churnline.model.outcome.Outcome;
import io.churnline.model.reasons.Reasons;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.support.spark.Ranks;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** A trained model: all that scoring needs, and its card. */
public record Model(
    Ensemble ensemble,
    Outcome outcome,
    ModelCard card,
    Doubts doubts,
    Validated validated,
    Optional<EffectModel> effect) {
  public static final String PREDICTION = "prediction";
  public static final String RANK = "rank";
  public static final String FLAGGED = "flagged";
  public static final String EFFECT = "effect";
  public static final String LOW = "low";
  public static final String HIGH = "high";
  public static final List<String> REASONS = List.of("reason_1", "reason_2", "reason_3");

  /**
   * What training found against the model. It is not stored.
   *
   * @param suspects the features that alone nearly give the label away
   * @param likeChance its validation figure, if chance could have given that too
   */
  public record Doubts(List<String> suspects, Optional<String> likeChance) {
    static final Doubts NONE = new Doubts(List.of(), Optional.empty());
  }

  /**
   * @param files by name, as {@link #toFiles} gave them; others are passed over
   */
  public static Model fromFiles(Map<String, byte[]> files) {
    return ModelFiles.read(files);
  }

  public Map<String, byte[]> toFiles() {
    return ModelFiles.write(this);
  }

  /** The same model of the risk, with this one of what contact does to it. */
  public Model with(EffectModel learned) {
    return new Model(ensemble, outcome, card, doubts, validated, Optional.of(learned));
  }

  /** Empty unless it has learned from an experiment or a campaign. */
  public Optional<EffectCard> effectCard() {
    return effect.map(EffectModel::card);
  }

  public boolean ranksByEffect() {
    return effectCard().filter(EffectCard::ranks).isPresent();
  }

  /**
   * Whom {@code train.flag} flags by risk among the scores of this churn model, which is what its
   * validation measured. A campaign flags fewer: it passes over those who are resting.
   */
  public Column flagsByRisk() {
    ChurnOutcome churn = (ChurnOutcome) outcome;
    return ranksByEffect() ? col(PREDICTION).geq(churn.threshold()) : Scorer.flagged(churn);
  }

  /** Whether its scores say who is flagged. */
  public boolean flags() {
    return outcome instanceof ChurnOutcome;
  }

  /** One of its predictions, for people. */
  public String show(double prediction) {
    return outcome.show(prediction);
  }

  /** The features that {@link #score} needs. */
  public List<FeatureInfo> features() {
    Map<String, FeatureInfo> byName = new LinkedHashMap<>();
    Stream.concat(
            Stream.of(ensemble),
            effect.stream().flatMap(each -> Stream.of(each.points(), each.proportional())))
        .flatMap(part -> part.needed().stream().map(index -> part.inputs().get(index).info()))
        .forEach(feature -> byName.putIfAbsent(feature.name(), feature));
    return List.copyOf(byName.values());
  }

  /** One line: what was chosen and how it validated. */
  public String headline() {
    return new CardText(card).headline();
  }

  /** How good it is beside the baseline, in plain words. */
  public String summary() {
    return new CardText(card).summary();
  }

  /** The comparison table and the findings. The card's warnings were given during training. */
  public String describe() {
    return new CardText(card).describe();
  }

  /**
   * Scores every row. Each action on the result scores again, so persist it if there are several.
   *
   * @param features the id, the as-of date and each of {@link #features}
   * @param current the features as their catalog describes them, for reasons in today's words
   * @return the id, the as-of date, the prediction, its rank within the date, then {@code flagged}
   *     for churn or {@code low} and {@code high} for an amount, then three reasons, and last the
   *     {@code effect} if it has learned one
   */
  public Dataset<Row> score(Dataset<Row> features, List<FeatureInfo> current, Ranks.Size size) {
    List<RedundantFeature> twins = Objects.requireNonNullElse(card.twins(), List.of());
    Reasons reasons = new Reasons(ensemble.inputs(), card.distributions(), twins, current, flags());
    Dataset<Row> scores = new Scorer(ensemble, outcome, reasons, exactFrom()).score(features, size);
    return effect.map(model -> EffectScorer.addTo(scores, features, model, size)).orElse(scores);
  }

  /** As {@link #score}, by risk alone and without the reasons, which take most of its time. */
  public Dataset<Row> predict(Dataset<Row> features) {
    long rows = features.count();
    return new Scorer(ensemble, outcome, null, 0)
        .score(features, new Ranks.Size(rows, rows))
        .drop(REASONS.toArray(String[]::new));
  }

  /**
   * Of a model that is slow to explain, only the rows that are read: the highest, and the flagged.
   */
  private double exactFrom() {
    List<Double> tenths = card.predictionDistribution().cuts();
    if (!ensemble.isSlowToExplain() || tenths.isEmpty()) {
      return Double.NEGATIVE_INFINITY;
    }
    double highest = tenths.get(tenths.size() - 1);
    return outcome instanceof ChurnOutcome churn ? Math.min(highest, churn.threshold()) : highest;
  }
}
