package io.churnline.job.report.facts;

import io.churnline.job.campaign.CampaignResults;
import io.churnline.model.Model;
import io.churnline.model.card.ModelCard;
import io.churnline.model.effect.EffectCard;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.SparkSession;

/**
 * All that one report is made from. Its size does not depend on the number of rows.
 *
 * @param columns by source
 */
public record Facts(
    ReportInputs inputs,
    Optional<ModelCard> card,
    Optional<RankedList> list,
    Optional<Population> population,
    Optional<GroupComparison> groups,
    Map<String, List<ColumnSummary>> columns,
    Optional<SubscriberBase> subscribers,
    Optional<EffectCard> effect,
    Optional<ContactList> contacts) {

  /** Reads the rows of a few dates, however long the history is. */
  public static Facts gather(ReportInputs inputs, ScoreScale scale, SparkSession spark) {
    Optional<Population> population = Population.of(inputs, spark);
    Map<String, List<ColumnSummary>> columns = new LinkedHashMap<>();
    for (SourceCounts counts : inputs.sources()) {
      columns.put(counts.source(), ColumnSummary.of(inputs, counts, spark));
    }
    Optional<Model> model = inputs.modelId().map(id -> inputs.view.model(id));
    Optional<EffectCard> effect = model.flatMap(Model::effectCard);
    return new Facts(
        inputs,
        model.map(Model::card),
        RankedList.of(inputs, scale, population.map(Population::bins).orElse(Map.of()), spark),
        population,
        GroupComparison.of(inputs, scale, model, spark),
        columns,
        SubscriberBase.of(inputs, spark),
        effect,
        ContactList.of(inputs, effect, spark));
  }

  public Optional<CampaignResults> results() {
    return inputs.campaign().results(effect);
  }

  public boolean rankedByEffect() {
    return effect.filter(EffectCard::ranks).isPresent();
  }
}
