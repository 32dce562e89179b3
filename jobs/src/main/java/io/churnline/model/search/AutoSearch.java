package io.churnline.model.search;

import static io.churnline.pipeline.Parameter.COLSAMPLE;
import static io.churnline.pipeline.Parameter.LOSS;
import static io.churnline.pipeline.Parameter.MAX_DEPTH;
import static io.churnline.pipeline.Parameter.REG_PARAM;
import static io.churnline.pipeline.Parameter.SCALE;
import static io.churnline.pipeline.Parameter.STEP_SIZE;
import static io.churnline.pipeline.Parameter.SUBSAMPLE;
import static io.churnline.pipeline.Parameter.TOTALS;
import static io.churnline.pipeline.Parameter.TRANSFORM;

import io.churnline.model.data.Sample;
import io.churnline.model.learn.Candidate;
import io.churnline.pipeline.Amount.Goal;
import io.churnline.pipeline.Family;
import io.churnline.pipeline.Metric;
import io.churnline.pipeline.Pipeline;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** {@code models: auto}: a few linear models, a few of boosted trees, and blends of the best. */
final class AutoSearch {
  private static final double[] TREE_WEIGHTS = {0.25, 0.5, 0.75};

  private final Trials trials;
  private final Sample sample;
  private final Metric metric;
  private final boolean xgboost;
  private final boolean totals;
  private final List<Trial> tried = new ArrayList<>();

  /**
   * @param xgboost false where its library does not load
   * @param totals true when there are sums of related columns to try
   */
  AutoSearch(Trials trials, Sample sample, Metric metric, boolean xgboost, boolean totals) {
    this.trials = trials;
    this.sample = sample;
    this.metric = metric;
    this.xgboost = xgboost;
    this.totals = totals;
  }

  List<Trial> run(Pipeline pipeline) {
    if (pipeline.churn() != null) {
      searchChurn();
    } else if (pipeline.amount().goal() == Goal.MAE) {
      searchEachAmount();
    } else {
      searchMeanAmount();
    }
    blend();
    return tried;
  }

  private void searchChurn() {
    attempt(Stream.concat(trees(3, 5), linear(Family.LOGISTIC_REGRESSION)));
    tryTotals();
  }

  /** The transform is chosen with quick, coarse trees, and then the rest is searched on it. */
  private void searchEachAmount() {
    Candidate quick = xgboost ? boosted(4).with(STEP_SIZE, 0.3) : ridge(Family.LINEAR_REGRESSION);
    attempt(Stream.of("log", "sqrt", "none").map(transform -> quick.with(TRANSFORM, transform)));
    String transform =
        best(trial -> true).map(t -> t.candidate().text(TRANSFORM, "")).orElse("none");
    attempt(
        Stream.concat(trees(6, 4), linear(Family.LINEAR_REGRESSION))
            .map(candidate -> candidate.with(TRANSFORM, transform)));
    tryTotals();
  }

  private void searchMeanAmount() {
    if (sample.whole().lowestLabel() < 0) {
      attempt(Stream.concat(trees(6, 4), linear(Family.LINEAR_REGRESSION)));
    } else {
      Stream<Candidate> tweedie = trees(6, 4).map(c -> xgboost ? c.with(LOSS, "tweedie") : c);
      attempt(Stream.concat(tweedie, linear(Family.GLM)));
    }
    tryTotals();
  }

  private void tryTotals() {
    if (totals) {
      attempt(best(AutoSearch::hasTrees).stream().map(t -> t.asked().with(TOTALS, true)));
    }
  }

  private void blend() {
    Optional<Trial> trees = best(AutoSearch::hasTrees);
    Optional<Trial> linear =
        trees.flatMap(best -> best(t -> !hasTrees(t) && t.scale().equals(best.scale())));
    if (linear.isPresent()) {
      for (double weight : TREE_WEIGHTS) {
        tried.add(trials.blend(trees.get(), linear.get(), weight));
      }
    }
  }

  private Stream<Candidate> trees(int... depths) {
    return xgboost
        ? java.util.Arrays.stream(depths).mapToObj(this::boosted)
        : Stream.of(new Candidate(Family.RANDOM_FOREST, Map.of(), true));
  }

  private Candidate boosted(int depth) {
    return new Candidate(Family.XGBOOST, Map.of(), true)
        .with(MAX_DEPTH, depth)
        .with(STEP_SIZE, 0.06)
        .with(SUBSAMPLE, 0.8)
        .with(COLSAMPLE, 0.5);
  }

  private Stream<Candidate> linear(Family family) {
    return Stream.of("log", "spline")
        .flatMap(
            scale ->
                Stream.of(0.1, 0.003)
                    .map(p -> ridge(family).with(SCALE, scale).with(REG_PARAM, p)));
  }

  private static Candidate ridge(Family family) {
    return new Candidate(family, Map.of(), true).with(SCALE, "log");
  }

  private void attempt(Stream<Candidate> candidates) {
    tried.addAll(trials.run(candidates.toList()));
  }

  private Optional<Trial> best(Predicate<Trial> among) {
    return Trial.best(tried.stream().filter(among).toList(), metric);
  }

  private static boolean hasTrees(Trial trial) {
    return !trial.candidate().family().linear();
  }
}
