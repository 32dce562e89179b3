package io.churnline.job.train;

import static org.apache.spark.sql.functions.col;

import io.churnline.job.CleanSnapshot;
import io.churnline.job.JobContext;
import io.churnline.lake.RegistryEntry;
import io.churnline.model.Problem;
import io.churnline.model.data.Example;
import io.churnline.model.data.NothingToLearnException;
import io.churnline.model.effect.Comparison;
import io.churnline.model.effect.EffectCard;
import io.churnline.model.effect.EffectModel;
import io.churnline.model.effect.EffectTrainer;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.columns.FeatureInfo;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The labelled rows that a training on one date may learn from. */
abstract sealed class Examples permits TableExamples, LogExamples {
  final JobContext context;
  final CleanSnapshot clean;
  final LocalDate date;

  Examples(JobContext context, LocalDate date) {
    this.context = context;
    this.clean = context.view().clean();
    this.date = date;
  }

  static Examples of(JobContext context, LocalDate date) {
    return switch (context.pipeline().target().timing()) {
      case NONE ->
          context
              .pipeline()
              .experiment()
              .<Examples>map(experiment -> new ExperimentExamples(context, date, experiment))
              .orElseGet(() -> new TableExamples(context, date));
      case PAST -> new LogExamples(context, date);
      case AHEAD -> new ForecastExamples(context, date);
    };
  }

  abstract String fingerprint();

  /** Null for a customer table. */
  abstract LocalDate lastAsOfDate();

  /** Why there can be no examples yet, if that is so. */
  abstract Optional<String> whyNone();

  abstract List<FeatureInfo> features();

  /** As they would have been had no one been contacted. */
  abstract Dataset<Row> rows();

  /** Splits the {@link #rows} for a contest with the model of an earlier training. */
  abstract ChampionChallenger contestWith(RegistryEntry.Training champion, Dataset<Row> rows);

  /**
   * What the stored lists of some models predicted for these examples, by key, where they were made
   * before the outcome was known.
   */
  Map<Long, Double> listed(List<Example> rows, Set<String> modelIds) {
    return Map.of();
  }

  /** Whether every contest holds out the same customers, whom no challenger may then learn from. */
  boolean reserveCustomers() {
    return false;
  }

  /**
   * Whether a model of these takes over where no contest can be held, as it does from rows that
   * they replace.
   */
  boolean supersede(RegistryEntry.Training champion) {
    return true;
  }

  /** What contact does, where the examples can show it. */
  Optional<EffectModel> effect() throws NothingToLearnException {
    return Optional.empty();
  }

  /**
   * @param all as {@link EffectTrainer#train} takes them
   * @param enough whether groups of these sizes are worth learning from
   */
  Optional<EffectModel> learnEffect(Dataset<Row> all, Predicate<Comparison> enough)
      throws NothingToLearnException {
    context.console().progress("Learning the effect of contact");
    Dataset<Row> rows = all.where(col(Columns.LABEL).isNotNull()).persist();
    try {
      Comparison overall = EffectTrainer.compare(rows);
      Pipeline pipeline = context.pipeline();
      EffectTrainer trainer = new EffectTrainer(pipeline, new Problem(pipeline).timeAxis());
      return enough.test(overall)
          ? Optional.of(trainer.train(rows, features(), overall))
          : Optional.empty();
    } finally {
      rows.unpersist();
    }
  }

  /** What a training has to say of that, beyond how it ranks. */
  List<String> findings(EffectCard card) {
    return List.of();
  }
}
