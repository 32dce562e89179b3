package io.churnline.job.train;

import io.churnline.job.JobContext;
import io.churnline.lake.ModelHistory;
import io.churnline.lake.RegistryEntry;
import io.churnline.model.Contest;
import io.churnline.model.Model;
import io.churnline.model.Problem;
import io.churnline.model.Trainer;
import io.churnline.model.data.NothingToLearnException;
import io.churnline.model.effect.EffectCard;
import io.churnline.model.effect.EffectModel;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.spec.Metric;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Trains one model as of one date, and decides whether it goes live. */
final class Training {
  private final JobContext context;
  private final LocalDate date;
  private final Examples examples;
  private final boolean vouchedFor;
  private final boolean mayBeWeak;
  private final Optional<Predecessor> predecessor;
  private Optional<EffectModel> effect = Optional.empty();
  private boolean worse;

  Training(JobContext context, LocalDate date, Examples examples, ModelHistory history) {
    this.vouchedFor = history.vouchesFor(Fingerprints.meaning(context.pipeline()));
    this.mayBeWeak = history.acceptsWeak(Fingerprints.meaning(context.pipeline()));
    this.context = context;
    this.date = date;
    this.examples = examples;
    this.predecessor = Predecessor.on(context, date, history);
  }

  /**
   * @param champion the model to beat, if there is one with the same settings
   */
  RegistryEntry run(Optional<RegistryEntry> champion) {
    Optional<String> whyNone = examples.whyNone();
    if (whyNone.isPresent()) {
      return entry(RegistryEntry.Action.SKIPPED, null, whyNone.get());
    }
    context.console().progress("Training as of " + date);
    Dataset<Row> rows = examples.rows();
    try {
      effect = examples.effect();
      if (predecessor.isPresent()) {
        return succeed(predecessor.get(), rows);
      }
      if (champion.isEmpty()) {
        return entry(RegistryEntry.Action.ACCEPTED, fit(rows), "the first with these settings");
      }
      return challenge(champion.get(), rows);
    } catch (NothingToLearnException e) {
      return entry(RegistryEntry.Action.SKIPPED, null, e.getMessage());
    }
  }

  /** After an edit. The user wants the new model, so only a clearly worse one is held back. */
  private RegistryEntry succeed(Predecessor old, Dataset<Row> rows) throws NothingToLearnException {
    Optional<ChampionChallenger> split =
        Optional.of(old)
            .filter(Predecessor::canScore)
            .map(any -> examples.contestWith(old.entry().training(), rows))
            .filter(ChampionChallenger::hasEnoughRows);
    Model model = fit(split.map(ChampionChallenger::trainingRows).orElse(rows));
    EditVerdict verdict =
        old.judge(model, examples, split.map(heldOut -> judge(heldOut, model, old.entry())));
    worse = verdict.waits();
    return entry(
        worse ? RegistryEntry.Action.REJECTED : RegistryEntry.Action.ACCEPTED,
        model,
        examples.lastAsOfDate(),
        (split.isPresent() && examples.reserveCustomers()) ? true : null,
        verdict.reason());
  }

  private Contest judge(ChampionChallenger split, Model challenger, RegistryEntry champion) {
    Metric metric = new Problem(context.pipeline()).labels().usualMetric();
    return split.judge(metric, challenger, context.view().model(champion.modelId()));
  }

  private RegistryEntry challenge(RegistryEntry champion, Dataset<Row> rows)
      throws NothingToLearnException {
    RegistryEntry.Training old = champion.training();
    ChampionChallenger split = examples.contestWith(old, rows);
    LocalDate last = examples.lastAsOfDate();
    Boolean heldOut = examples.reserveCustomers() ? true : null;
    if (!split.hasEnoughRows()) {
      return entry(
          examples.supersede(old) ? RegistryEntry.Action.ACCEPTED : RegistryEntry.Action.REJECTED,
          fit(examples.reserveCustomers() ? split.trainingRows() : rows),
          last,
          heldOut,
          "too few new rows to compare it with " + champion.modelId());
    }
    Model reigning = context.view().model(champion.modelId());
    Model challenger = fit(split.trainingRows());
    Contest contest = judge(split, challenger, champion);
    String comparison = contest.describe(champion.modelId());
    if (!contest.challengerGoesLive() && effect.isPresent()) {
      // The contest is about risk alone, and must not hold back what is newly known of the effect.
      return entry(
          RegistryEntry.Action.ACCEPTED,
          reigning.with(effect.get()),
          old.lastExampleDate(),
          old.heldOut(),
          "a new model of the effect, and the old one of the risk, since a new one had "
              + comparison);
    }
    return entry(
        contest.challengerGoesLive()
            ? RegistryEntry.Action.ACCEPTED
            : RegistryEntry.Action.REJECTED,
        challenger,
        last,
        heldOut,
        comparison);
  }

  private Model fit(Dataset<Row> rows) throws NothingToLearnException {
    Model model =
        new Trainer(context.pipeline(), context.console()).train(rows, examples.features());
    if (context.dates().from().equals(date) || context.dates().to().equals(date)) {
      context.say("train: " + model.summary());
      context.console().detail(model.describe().indent(2).stripTrailing());
      effect.map(EffectModel::card).ifPresent(this::describe);
    }
    return effect.map(model::with).orElse(model);
  }

  private void describe(EffectCard card) {
    examples.findings(card).forEach(line -> context.say("  " + line));
    context.say("  " + card.ranking());
  }

  private RegistryEntry entry(RegistryEntry.Action action, Model model, String reason) {
    return entry(action, model, examples.lastAsOfDate(), null, reason);
  }

  private RegistryEntry entry(
      RegistryEntry.Action action,
      Model model,
      LocalDate lastExampleDate,
      Boolean heldOut,
      String reason) {
    Pipeline pipeline = context.pipeline();
    Optional<String> tooGood =
        model == null || vouchedFor ? Optional.empty() : LeakCheck.why(model, pipeline);
    Optional<String> tooWeak = model == null || mayBeWeak ? Optional.empty() : whyTooWeak(model);
    // Of a model that is both weak and worse, the comparison says more.
    Optional<String> heldBack = tooGood.or(() -> worse ? Optional.of(reason) : tooWeak);
    RegistryEntry.Training training =
        new RegistryEntry.Training(
            Fingerprints.meaning(pipeline),
            Fingerprints.recipe(pipeline),
            examples.fingerprint(),
            lastExampleDate,
            model == null ? List.of() : model.features().stream().map(FeatureInfo::name).toList(),
            model == null ? null : model.headline(),
            tooGood.isPresent() ? true : null,
            model == null ? null : tooWeak.isPresent(),
            heldOut,
            new RegistryEntry.Succession(
                Fingerprints.label(pipeline),
                Fingerprints.population(pipeline),
                predecessor.map(old -> old.entry().modelId()).orElse(null),
                worse));
    String modelId = model == null ? null : context.lake().registry().store(date, model.toFiles());
    return new RegistryEntry(
        heldBack.isPresent() ? RegistryEntry.Action.REJECTED : action,
        modelId,
        date,
        heldBack.orElse(reason),
        Instant.now(),
        training);
  }

  // A list that is ranked by the effect of contact has passed a test of its own.
  private static Optional<String> whyTooWeak(Model model) {
    return model
        .doubts()
        .likeChance()
        .filter(figure -> !model.ranksByEffect())
        .map(
            figure ->
                "its validation "
                    + figure
                    + " is not clearly better than chance. More history or other columns may help. To use it anyway, 'churnline promote' makes this model live, and later ones go live as usual");
  }
}
