package io.churnline.model;

import io.churnline.model.card.Cards;
import io.churnline.model.data.Example;
import io.churnline.model.data.ExampleTable;
import io.churnline.model.data.Labels;
import io.churnline.model.data.LossGap;
import io.churnline.model.data.NothingToLearnException;
import io.churnline.model.data.Sample;
import io.churnline.model.data.Screening;
import io.churnline.model.learn.NativeXgboost;
import io.churnline.model.metrics.Confidence;
import io.churnline.model.outcome.FinalModel;
import io.churnline.model.outcome.Outcome;
import io.churnline.model.outcome.SimpleRule;
import io.churnline.model.outcome.Task;
import io.churnline.model.search.Search;
import io.churnline.model.search.TimeAxis;
import io.churnline.model.search.Trial;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.spec.Family;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.support.Console;
import io.churnline.support.Suggestions;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.text.WordUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Learns a model from labelled examples, as the pipeline's {@code train} section asks. */
public final class Trainer {
  private static final int WARNING_WIDTH = 100 - "warning: ".length();

  private final Pipeline pipeline;
  private final Problem problem;
  private final Console console;
  private final Supplier<Optional<String>> xgboostProblem;

  public Trainer(Pipeline pipeline, Console console) {
    this(pipeline, console, NativeXgboost::problem);
  }

  Trainer(Pipeline pipeline, Console console, Supplier<Optional<String>> xgboostProblem) {
    this.pipeline = pipeline;
    this.problem = new Problem(pipeline);
    this.console = console;
    this.xgboostProblem = xgboostProblem;
  }

  /**
   * The same rows and seed give the same model, in any order and partitioning. Warnings go to the
   * console and stay in the model's card.
   *
   * @param examples the id, the label, each feature and, if the pipeline forecasts, the as-of date;
   *     read twice, and again for the final fit if larger than {@code search_rows}
   */
  public Model train(Dataset<Row> examples, List<FeatureInfo> features)
      throws NothingToLearnException {
    checkKeptFeaturesExist(features);
    console.progress("Reading the examples");
    TimeAxis timeAxis = problem.timeAxis();
    ExampleTable table = timeAxis.table(examples, features);
    if (table.size().rows() == 0) {
      throw new NothingToLearnException("there are no labelled rows to learn from");
    }
    problem.labels().requireBothOutcomes(table.size());
    // Rare churners are drawn more often, since they limit what a sample can show.
    double room = problem.labels().roomForRare() / 2;
    return train(table, timeAxis.sample(table, features, room));
  }

  /** Reads the table only if the sample does not hold all of it. */
  Model train(ExampleTable table, Sample sample) throws NothingToLearnException {
    Labels labels = problem.labels();
    labels.requireVariety(sample);
    TimeAxis timeAxis = problem.timeAxis();
    Screening screening = timeAxis.screen(sample);
    List<String> warnings = new ArrayList<>(screening.warnings());
    Optional<String> noXgboost = wantsXgboost() ? xgboostProblem.get() : Optional.empty();
    noXgboost.ifPresent(text -> warnings.add(text + " Going on with MLlib's trees."));

    warnings.forEach(this::warn);
    if (screening.usable().isEmpty()) {
      throw new NothingToLearnException("there is no feature to learn from" + reasons(screening));
    }

    Task task = problem.task(sample);
    Search.Result search =
        new Search(task, timeAxis, table, sample, screening.usable())
            .run(noXgboost.isEmpty(), console);
    Trial winner = search.winner();
    Optional<String> chance = ChanceLevel.notBeatenBy(search, timeAxis);
    Optional<String> weakness =
        chance
            .map(figure -> "On validation rows the model is not clearly better than chance.")
            .or(() -> againstBaseline(search));
    List<String> found =
        Stream.concat(labels.tooThin(sample, winner.split().rows()).stream(), weakness.stream())
            .toList();
    warnings.addAll(found);
    found.forEach(this::warn);
    Outcome outcome =
        timeAxis.keepsLevel(sample)
            ? winner.outcome()
            : task.levelled(
                winner.outcome(),
                winner.validationRaw(),
                winner.split(),
                new FinalModel(search.fitted(), table, sample, labels));
    return new Model(
        search.fitted(),
        outcome,
        Cards.of(task, timeAxis, sample, search, outcome, screening.leftOut(), warnings),
        new Model.Doubts(screening.suspects(), chance),
        new Validated(winner.split().rows(), winner.outcome().predictAll(winner.validationRaw())),
        Optional.empty());
  }

  private void warn(String text) {
    console.warn(WordUtils.wrap(text, WARNING_WIDTH, "\n  ", false));
  }

  private void checkKeptFeaturesExist(List<FeatureInfo> features) {
    List<String> names = features.stream().map(FeatureInfo::name).toList();
    for (String kept : pipeline.train().keep()) {
      if (!names.contains(kept)) {
        throw new SettingException(
            "train.keep",
            "there is no feature '" + kept + "'. " + Suggestions.forName(kept, names));
      }
    }
  }

  private boolean wantsXgboost() {
    return pipeline.train().models().stream()
        .anyMatch(spec -> spec.family() == Family.AUTO || spec.family() == Family.XGBOOST);
  }

  private static String reasons(Screening screening) {
    List<String> reasons =
        screening.leftOut().entrySet().stream()
            .map(entry -> "'" + entry.getKey() + "' is " + entry.getValue())
            .limit(10)
            .toList();
    return reasons.isEmpty() ? "" : ": " + String.join(", ", reasons);
  }

  private Optional<String> againstBaseline(Search.Result search) {
    Trial winner = search.winner();
    SimpleRule rule = search.rule();
    if (winner.validation().loss(search.metric()) >= rule.validation().loss(search.metric())) {
      return Optional.of("On validation rows the model is no better than " + rule.name() + ".");
    }
    List<Example> rows = winner.split().rows();
    LossGap gap =
        LossGap.of(
            problem.labels().usualMetric(),
            winner.outcome().predictAll(winner.validationRaw()),
            rule.predictions(),
            rows);
    // To beat a constant is to beat chance, which has a sharper test of its own.
    return rule.constant() || gap.firstLeadsBy(Confidence.Z_95)
        ? Optional.empty()
        : Optional.of(
            "On validation rows the model is not clearly better than " + rule.name() + ".");
  }
}
