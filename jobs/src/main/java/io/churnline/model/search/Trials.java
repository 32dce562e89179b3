package io.churnline.model.search;

import io.churnline.model.data.Example;
import io.churnline.model.data.Validation;
import io.churnline.model.data.Validation.Fold;
import io.churnline.model.encode.Encoder;
import io.churnline.model.learn.Candidate;
import io.churnline.model.learn.EarlyStopping;
import io.churnline.model.learn.Member;
import io.churnline.model.learn.TrainingSet;
import io.churnline.model.outcome.Outcome;
import io.churnline.model.outcome.RawScale;
import io.churnline.model.outcome.Task;
import io.churnline.pipeline.spec.Parameter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.util.MathArrays;

/** Tries candidates on one split of the sample. */
final class Trials {
  private final Fitter fitter;
  private final Task task;
  private final Validation split;
  private final Workers workers;
  private final List<Example> validationRows;
  private final List<Example> trainingRows;
  private final double validationRepeats;
  private final double trainingRepeats;

  @SuppressWarnings("ArrayRecordComponent")
  private record FoldScores(double[] validationRaw, double[] trainingRaw) {}

  Trials(Fitter fitter, Task task, Validation split, Workers workers) {
    this.fitter = fitter;
    this.task = task;
    this.split = split;
    this.workers = workers;
    this.validationRows = split.rows();
    this.trainingRows = split.someTrainingRows();
    this.validationRepeats = Example.repeats(split.rows());
    this.trainingRepeats = Example.repeats(trainingRows);
  }

  List<Trial> run(List<Candidate> candidates) {
    return Workers.await(candidates.stream().map(this::start).toList());
  }

  /** The weighted mean of two trials' raw scores, which must be on the same scale. */
  Trial blend(Trial first, Trial second, double firstWeight) {
    List<Trial.Part> parts = new ArrayList<>();
    first.parts().forEach(part -> parts.add(weighted(part, firstWeight)));
    second.parts().forEach(part -> parts.add(weighted(part, 1 - firstWeight)));
    return judge(
        parts,
        false,
        first.scale(),
        mix(first.validationRaw(), second.validationRaw(), firstWeight),
        mix(first.trainingRaw(), second.trainingRaw(), firstWeight));
  }

  /** XGBoost's trees, grown on what a linear model gets wrong. */
  Trial stack(Trial linear, Candidate trees) {
    RawScale scale = linear.scale();
    EarlyStopping.Result best =
        grow(
            trees,
            scale,
            fold -> fitter.fit(linear.candidate(), scale, fold.training()),
            raw -> MathArrays.ebeAdd(linear.validationRaw(), raw));
    return judge(
        List.of(linear.parts().get(0), stopped(trees, best)),
        true,
        scale,
        MathArrays.ebeAdd(linear.validationRaw(), best.validationRaw()),
        MathArrays.ebeAdd(linear.trainingRaw(), best.trainingRaw()));
  }

  private CompletableFuture<Trial> start(Candidate candidate) {
    RawScale scale = task.scaleOf(candidate);
    if (candidate.stopsEarly()) {
      return workers.start(() -> stopEarly(candidate, scale));
    }
    List<CompletableFuture<FoldScores>> folds =
        split.folds().stream()
            .map(fold -> workers.start(() -> score(candidate, scale, fold)))
            .toList();
    return CompletableFuture.allOf(folds.toArray(CompletableFuture<?>[]::new))
        .thenApply(
            unused -> {
              List<FoldScores> scores = Workers.await(folds);
              double[] pooled =
                  scores.stream().flatMapToDouble(s -> Arrays.stream(s.validationRaw())).toArray();
              Trial.Part part = new Trial.Part(candidate, 1, false);
              return judge(List.of(part), false, scale, pooled, scores.get(0).trainingRaw());
            });
  }

  private FoldScores score(Candidate candidate, RawScale scale, Fold fold) {
    Member fitted = fitter.fit(candidate, scale, fold.training());
    return new FoldScores(
        fitted.predictor().raw(fitted.encoder().encodeAll(fold.validation())),
        fitted.predictor().raw(fitted.encoder().encodeAll(trainingRows)));
  }

  private Trial stopEarly(Candidate candidate, RawScale scale) {
    EarlyStopping.Result best = grow(candidate, scale, fold -> null, raw -> raw);
    return judge(
        List.of(stopped(candidate, best)), false, scale, best.validationRaw(), best.trainingRaw());
  }

  /**
   * @param base the model that a fold's trees start from, or null
   * @param complete adds those models' validation scores to the trees' own
   */
  private EarlyStopping.Result grow(
      Candidate candidate,
      RawScale scale,
      Function<Fold, Member> base,
      UnaryOperator<double[]> complete) {
    List<TrainingSet> training = new ArrayList<>();
    List<float[][]> validation = new ArrayList<>();
    for (Fold fold : split.folds()) {
      training.add(fitter.trainingSet(candidate, scale, fold.training(), base.apply(fold)));
      validation.add(
          fitter.encoder(candidate, scale, fold.training()).encodeAll(fold.validation()));
    }
    Encoder first = fitter.encoder(candidate, scale, split.folds().get(0).training());
    return EarlyStopping.search(
        candidate,
        training,
        validation,
        first.encodeAll(trainingRows),
        raw -> task.quickLoss(scale, complete.apply(raw), validationRows));
  }

  private static Trial.Part stopped(Candidate candidate, EarlyStopping.Result best) {
    return new Trial.Part(candidate.with(Parameter.TREES, best.trees()), 1, true);
  }

  private Trial judge(
      List<Trial.Part> parts,
      boolean stacked,
      RawScale scale,
      double[] validationRaw,
      double[] trainingRaw) {
    Outcome outcome = task.fit(scale, validationRaw, validationRows);
    return new Trial(
        parts,
        stacked,
        split,
        scale,
        validationRaw,
        trainingRaw,
        outcome,
        outcome.measure(validationRaw, validationRows).withRepeats(validationRepeats),
        outcome.measure(trainingRaw, trainingRows).withRepeats(trainingRepeats),
        Arrays.stream(trainingRaw).allMatch(raw -> raw == trainingRaw[0]));
  }

  private static Trial.Part weighted(Trial.Part part, double weight) {
    return new Trial.Part(part.candidate(), part.weight() * weight, part.stoppedEarly());
  }

  private static double[] mix(double[] first, double[] second, double firstWeight) {
    double[] mixed = new double[first.length];
    Arrays.setAll(mixed, i -> firstWeight * first[i] + (1 - firstWeight) * second[i]);
    return mixed;
  }
}
