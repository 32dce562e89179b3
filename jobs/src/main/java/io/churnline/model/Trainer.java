package io.churnline.model;

import io.churnline.model.card.Cards;
import io.churnline.model.data.Example;
import io.churnline.model.data.ExampleTable;
import io.churnline.model.data.LossGap;
import io.churnline.model.data.NothingToLearnException;
import io.churnline.model.data.Sample;
import io.churnline.model.data.Screening;
import io.churnline.model.learn.NativeXgboost;
import io.churnline.model.metrics.Confidence;
import io.churnline.model.outcome.Outcome;
import io.churnline.model.outcome.Task;
import io.churnline.model.search.Search;
import io.churnline.model.search.SimpleRule;
import io.churnline.model.search.Trial;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.Family;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.support.Console;
import io.churnline.support.FeatureInfo;
import io.churnline.support.Suggestions;
import io.churnline.support.Words;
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
  private static final int ENOUGH_CHURNERS = 200;
  private static final int WARNING_WIDTH = 100 - "warning: ".length();

  private final Pipeline pipeline;
  private final Console console;
  private final Supplier<Optional<String>> xgboostProblem;

  public Trainer(Pipeline pipeline, Console console) {
    this(pipeline, console, NativeXgboost::problem);
  }

  Trainer(Pipeline pipeline, Console console, Supplier<Optional<String>> xgboostProblem) {
    this.pipeline = pipeline;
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
    ExampleTable table = new ExampleTable(examples, features, pipeline);
    requireBothClasses(table.size());
    return train(table, Sample.stratified(table, features, pipeline));
  }

  /** Reads the table only if the sample does not hold all of it. */
  Model train(ExampleTable table, Sample sample) throws NothingToLearnException {
    requireVaryingAmounts(sample);

    Screening screening = new Screening(sample, pipeline);
    List<String> warnings = new ArrayList<>(screening.warnings());
    Optional<String> problem = wantsXgboost() ? xgboostProblem.get() : Optional.empty();
    problem.ifPresent(text -> warnings.add(text + " Going on with MLlib's trees."));

    warnings.forEach(this::warn);
    if (screening.usable().isEmpty()) {
      throw new NothingToLearnException("there is no feature to learn from" + reasons(screening));
    }

    Search.Result search =
        new Search(pipeline, table, sample, screening.usable(), console).run(problem.isEmpty());
    Optional<String> chance = ChanceLevel.notBeatenBy(search, pipeline.tabular());
    Optional<String> weakness =
        chance
            .map(figure -> "On validation rows the model is not clearly better than chance.")
            .or(() -> againstBaseline(sample, search));
    List<String> found =
        Stream.concat(
                thinSample(sample, search.winner().split().rows()).stream(), weakness.stream())
            .toList();
    warnings.addAll(found);
    found.forEach(this::warn);
    Outcome outcome = FinalOutcome.of(pipeline, table, sample, search);
    return new Model(
        search.fitted(),
        outcome,
        Cards.of(pipeline, sample, search, outcome, screening.leftOut(), warnings),
        new Model.Doubts(screening.suspects(), chance));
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

  private void requireBothClasses(ExampleTable.Size size) throws NothingToLearnException {
    if (size.rows() == 0) {
      throw new NothingToLearnException("there are no labelled rows to learn from");
    }
    String rows = Words.format("%,d examples", size.rows());
    if (pipeline.predictsProbability() && size.positives() == 0) {
      throw new NothingToLearnException("there are no churners to learn from: none in " + rows);
    }
    if (pipeline.predictsProbability() && size.positives() == size.rows()) {
      throw new NothingToLearnException(
          "there is nobody who stayed to learn from: all " + rows + " churned");
    }
  }

  private void requireVaryingAmounts(Sample sample) throws NothingToLearnException {
    if (!pipeline.predictsProbability()
        && sample.rows().stream().mapToDouble(Example::label).distinct().limit(2).count() < 2) {
      throw new NothingToLearnException("every amount is the same, so there is nothing to predict");
    }
  }

  /** The validation rows choose the model, its calibration and its threshold. */
  private Optional<String> thinSample(Sample sample, List<Example> validated) {
    long drawn = validated.stream().filter(row -> row.label() > 0).count();
    double share = sample.drawn().ofChurners();
    if (!pipeline.predictsProbability() || drawn >= ENOUGH_CHURNERS || share > 0.5) {
      return Optional.empty();
    }
    return Optional.of(
        "The search sees only %s of the about %s churners that it could validate on. Raise train.search_rows."
            .formatted(Words.number(drawn), Words.number(Math.round(drawn / share))));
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

  private Optional<String> againstBaseline(Sample sample, Search.Result search) {
    Trial winner = search.winner();
    Task task = Task.of(pipeline, sample);
    SimpleRule rule = SimpleRule.of(pipeline, sample, task, winner.split());
    if (winner.validation().loss(search.metric())
        >= search.baseline().validation().loss(search.metric())) {
      return Optional.of("On validation rows the model is no better than " + rule.name() + ".");
    }
    List<Example> rows = winner.split().rows();
    LossGap gap =
        LossGap.of(
            task.usualMetric(),
            winner.outcome().predictAll(winner.validationRaw()),
            rule.predict(rows),
            rows);
    // To beat a constant is to beat chance, which has a sharper test of its own.
    return rule instanceof SimpleRule.Constant || gap.firstLeadsBy(Confidence.Z_95)
        ? Optional.empty()
        : Optional.of(
            "On validation rows the model is not clearly better than " + rule.name() + ".");
  }
}
