package io.churnline.job.train;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.not;

import io.churnline.job.JobContext;
import io.churnline.job.campaign.CampaignResults;
import io.churnline.job.campaign.Treatments;
import io.churnline.model.data.NothingToLearnException;
import io.churnline.model.effect.EffectCard;
import io.churnline.model.effect.EffectModel;
import io.churnline.model.effect.EffectTrainer;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.target.Experiment;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** A customer table in which some were contacted. The risk is learnt from the others. */
final class ExperimentExamples extends TableExamples {
  private final Experiment experiment;

  ExperimentExamples(JobContext context, LocalDate date, Experiment experiment) {
    super(context, date);
    this.experiment = experiment;
  }

  @Override
  Dataset<Row> rows() {
    treatments().requireBothGroups(context.console());
    Treatments.warnOfBothArms(context, clean.labelledSlice(date));
    return withGroups().where(not(col(EffectTrainer.CONTACTED))).drop(EffectTrainer.CONTACTED);
  }

  @Override
  Optional<EffectModel> effect() throws NothingToLearnException {
    Optional<EffectModel> learned = learnEffect(withGroups(), overall -> true);
    learned.map(model -> model.card().notRandom()).ifPresent(context.console()::warn);
    return learned;
  }

  @Override
  List<String> findings(EffectCard card) {
    return CampaignResults.ofExperiment(card).sentences();
  }

  /** The rows whose group is known, with that group. */
  private Dataset<Row> withGroups() {
    return treatments()
        .addTo(super.rows())
        .where(col(EffectTrainer.CONTACTED).isNotNull())
        .join(
            Treatments.inBothArms(context, clean.labelledSlice(date)),
            Columns.ENTITY_ID,
            "left_anti");
  }

  private Treatments treatments() {
    return new Treatments(experiment, context.view(), clean.labelledSlice(date), context.spark());
  }
}
