package io.churnline.model.search;

import io.churnline.model.data.Example;
import io.churnline.model.data.ExampleTable;
import io.churnline.model.data.NothingToLearnException;
import io.churnline.model.data.Sample;
import io.churnline.model.data.Validation;
import io.churnline.model.learn.Candidate;
import io.churnline.model.learn.Candidates;
import io.churnline.model.learn.Ensemble;
import io.churnline.model.learn.Member;
import io.churnline.model.outcome.SimpleRule;
import io.churnline.model.outcome.Task;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.Family;
import io.churnline.pipeline.spec.Metric;
import io.churnline.pipeline.spec.ModelSpec;
import io.churnline.pipeline.spec.Parameter;
import io.churnline.support.Console;
import io.churnline.support.DataException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Tries every model that the pipeline asks for, and fits the best on all examples. */
public record Search(
    Task task, TimeAxis timeAxis, ExampleTable table, Sample sample, List<Integer> usable) {
  public record Result(
      Metric metric, List<Trial> tried, Trial winner, SimpleRule rule, Ensemble fitted) {
    public Baseline baseline() {
      return Baseline.of(rule, winner.split());
    }
  }

  /**
   * @param xgboost false where its library does not load; MLlib then stands in
   */
  public Result run(boolean xgboost, Console console) throws NothingToLearnException {
    Pipeline pipeline = timeAxis.pipeline;
    Fitter fitter = new Fitter(table, sample, usable, timeAxis);
    Candidates automatic = new Candidates(sample, usable, xgboost, timeAxis.depths());
    Metric metric =
        Objects.requireNonNullElse(pipeline.train().metric(), task.labels().usualMetric());
    List<Trial> tried = new ArrayList<>();
    List<Trial> finalists = new ArrayList<>();
    try (Workers workers = new Workers()) {
      for (ModelSpec spec : pipeline.train().models()) {
        Integer folds = spec.folds() != null ? spec.folds() : pipeline.train().folds();
        Validation split = timeAxis.split(sample.rows(), folds);
        Trials trials = new Trials(fitter, task, split, workers);
        Metric own = Objects.requireNonNullElse(spec.metric(), metric);
        console.progress("Searching models: " + spec.family().key());
        List<Trial> results =
            spec.family() == Family.AUTO
                ? new AutoSearch(trials, own, automatic).run(task)
                : trials.run(candidates(spec, xgboost));
        tried.addAll(results);
        Optional<Trial> finalist =
            spec.family() == Family.AUTO
                ? timeAxis.choose(results, own, task)
                : Trial.best(results, own);
        finalist.ifPresent(finalists::add);
      }
      Trial winner = Trial.best(finalists, metric).orElseThrow(() -> allFlat(tried));

      List<Member> members = new ArrayList<>();
      LongSilence.member(pipeline, sample, usable, winner).ifPresent(members::add);
      members.addAll(fitter.finalFit(winner, workers, console));
      Ensemble fitted = new Ensemble(sample.inputs(), List.copyOf(members));
      double[] raw = fitted.raw(Ensemble.valuesOf(Example.spread(sample.rows(), 2_000)));
      if (Arrays.stream(raw).allMatch(score -> score == raw[0])) {
        throw allFlat(List.of(winner));
      }
      return new Result(metric, tried, winner, task.simpleRule(winner.split()), fitted);
    }
  }

  private List<Candidate> candidates(ModelSpec spec, boolean xgboost) {
    boolean standIn = spec.family() == Family.XGBOOST && !xgboost;
    Family family = standIn ? Family.BOOSTED_TREES : spec.family();
    List<Candidate> candidates = List.of(new Candidate(family, Map.of(), false));
    for (Map.Entry<String, List<String>> axis : spec.grid().entrySet()) {
      Parameter parameter = Parameter.valueOf(axis.getKey().toUpperCase(Locale.ROOT));
      if (parameter.appliesTo(family)) {
        candidates =
            candidates.stream()
                .flatMap(so -> axis.getValue().stream().map(value -> so.with(parameter, value)))
                .toList();
      }
    }
    candidates.forEach(this::requireSuitableAmounts);
    return candidates;
  }

  private void requireSuitableAmounts(Candidate candidate) {
    double lowest = sample.whole().lowestLabel();
    if (candidate.logLink() && lowest < 0) {
      throw new DataException(
          "Some amounts are negative, which a Tweedie or Gamma model cannot fit."
              + " Filter them out, or choose another model.");
    }
    if (lowest == 0 && candidate.number(Parameter.VARIANCE_POWER, 0) == 2) {
      throw new DataException(
          "Some amounts are zero, which a Gamma model cannot fit."
              + " Filter them out, or set variance_power below 2.");
    }
  }

  private static NothingToLearnException allFlat(List<Trial> tried) {
    return new NothingToLearnException(
        tried.stream().allMatch(trial -> trial.candidate().family().linear())
            ? "every coefficient is zero, so all would get the same score:"
                + " lower reg_param or elastic_net"
            : "no model found anything to tell the rows apart by, so all would get the same score");
  }
}
