package io.churnline.model.search;

import static io.churnline.pipeline.spec.Parameter.COLSAMPLE;
import static io.churnline.pipeline.spec.Parameter.LEVELS;
import static io.churnline.pipeline.spec.Parameter.LOSS;
import static io.churnline.pipeline.spec.Parameter.MAX_BINS;
import static io.churnline.pipeline.spec.Parameter.MAX_DEPTH;
import static io.churnline.pipeline.spec.Parameter.MIN_LEAF;
import static io.churnline.pipeline.spec.Parameter.REG_PARAM;
import static io.churnline.pipeline.spec.Parameter.SCALE;
import static io.churnline.pipeline.spec.Parameter.STEP_SIZE;
import static io.churnline.pipeline.spec.Parameter.SUBSAMPLE;
import static io.churnline.pipeline.spec.Parameter.TOP_K;
import static io.churnline.pipeline.spec.Parameter.TOTALS;
import static io.churnline.pipeline.spec.Parameter.TRANSFORM;

import io.churnline.model.data.Sample;
import io.churnline.model.learn.Candidate;
import io.churnline.model.metrics.Figures;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.AmountSpec.Goal;
import io.churnline.pipeline.spec.Family;
import io.churnline.pipeline.spec.Metric;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * {@code models: auto}: a few linear models and boosted trees, then variations on the best of each,
 * then the two together: blended, or the trees on top of the linear model.
 */
final class AutoSearch {
  private static final double[] TREE_WEIGHTS = {0.25, 0.5, 0.75};
  static final double STRONG_PENALTY = 0.1;
  private static final double WEAK_PENALTY = 0.003;
  static final double PENALTY_STEP = 5;
  private static final int MOST_FURTHER_PENALTIES = 2;
  private static final int MANY_ROWS = 10_000;
  private static final int FEW_CELLS = 300_000;
  // The linear solver's work grows with the cube of its width.
  private static final int MOST_LINEAR_INPUTS = 200;
  // Of thousands of features, most would only be read, split on by chance and monitored.
  private static final int MOST_TREE_INPUTS = 300;

  private final Trials trials;
  private final Sample sample;
  private final List<Integer> usable;
  private final Metric metric;
  private final boolean xgboost;
  private final List<Trial> tried = new ArrayList<>();

  /**
   * @param xgboost false where its library does not load
   */
  AutoSearch(Trials trials, Sample sample, List<Integer> usable, Metric metric, boolean xgboost) {
    this.trials = trials;
    this.sample = sample;
    this.usable = usable;
    this.metric = metric;
    this.xgboost = xgboost;
  }

  List<Trial> run(Pipeline pipeline) {
    if (pipeline.predictsProbability()) {
      // A customer comes back on many as-of dates, and deep trees would learn each one by heart.
      Stream<Candidate> trees = pipeline.forecasts() ? trees(2, 4) : trees(3, 5);
      attempt(
          Stream.of(trees, whereCheap(pipeline), linear(Family.LOGISTIC_REGRESSION))
              .flatMap(each -> each));
    } else if (pipeline.target().goal() == Goal.MAE) {
      searchEachAmount();
    } else {
      searchMeanAmount();
    }
    attempt(Stream.concat(withTotals(), otherPenalties()));
    for (int i = 0; i < MOST_FURTHER_PENALTIES; i++) {
      attempt(otherPenalties());
    }
    combine(pipeline.forecasts() ? 2 : 4);
    return tried;
  }

  /** A small table affords the two extremes: effects that only add up, and deep rules. */
  private Stream<Candidate> whereCheap(Pipeline pipeline) {
    if (!xgboost
        || pipeline.forecasts()
        || (long) sample.rows().size() * usable.size() > FEW_CELLS) {
      return Stream.empty();
    }
    return Stream.of(
        boosted(1).with(STEP_SIZE, 0.15), boosted(7).with(COLSAMPLE, 0.8).with(REG_PARAM, 5));
  }

  /** The transform is chosen with quick, coarse fits, and then the rest is searched on it. */
  private void searchEachAmount() {
    Candidate quick =
        xgboost
            ? forAmounts(boosted(4)).with(STEP_SIZE, 0.2)
            : ridge(Family.LINEAR_REGRESSION, "log", WEAK_PENALTY);
    attempt(Stream.of("log", "fourth_root", "sqrt", "none").map(t -> quick.with(TRANSFORM, t)));
    String transform =
        best(trial -> true).map(best -> best.candidate().text(TRANSFORM, "none")).orElse("none");
    Stream<Candidate> trees =
        xgboost ? Stream.of(deepAndRobust(), unlikeTheDeep()) : trees().map(this::forAmounts);
    attempt(
        Stream.concat(trees, linear(Family.LINEAR_REGRESSION))
            .map(candidate -> candidate.with(TRANSFORM, transform)));
    if (xgboost) {
      searchMedians(transform);
    }
  }

  /**
   * Where most amounts are nearly exact and a few lie far off, no transform keeps those few from
   * pulling at a mean. Elsewhere the absolute error learns slowly, so a quick try comes first.
   */
  private void searchMedians(String transform) {
    Candidate quick = forAmounts(boosted(5)).with(LOSS, "absolute").with(STEP_SIZE, 0.2);
    attempt(
        Stream.of(transform, transform.equals("none") ? "log" : "none")
            .map(t -> quick.with(TRANSFORM, t)));
    best(trial -> true)
        .map(Trial::asked)
        .filter(best -> best.text(LOSS, "").equals("absolute"))
        .ifPresent(
            best ->
                attempt(
                    Stream.of(4, 6)
                        .map(
                            depth ->
                                best.with(MAX_DEPTH, depth)
                                    .with(STEP_SIZE, 0.07)
                                    .with(COLSAMPLE, 1))));
  }

  private void searchMeanAmount() {
    Stream<Candidate> trees = trees(6, 4).map(this::forAmounts);
    if (sample.whole().lowestLabel() < 0) {
      attempt(Stream.concat(trees, linear(Family.LINEAR_REGRESSION)));
    } else {
      attempt(
          Stream.concat(trees.map(c -> xgboost ? c.with(LOSS, "tweedie") : c), linear(Family.GLM)));
    }
  }

  private Stream<Candidate> withTotals() {
    boolean any = usable.stream().anyMatch(input -> sample.inputs().get(input).total());
    return best(AutoSearch::hasTrees).filter(trial -> any).stream()
        .map(trial -> trial.asked().with(TOTALS, true));
  }

  /** The neighbours of the best linear model that have not been tried. */
  private Stream<Candidate> otherPenalties() {
    return best(trial -> !hasTrees(trial)).map(Trial::candidate).stream()
        .flatMap(
            best ->
                Stream.of(1 / PENALTY_STEP, PENALTY_STEP)
                    .map(by -> best.with(REG_PARAM, Figures.of(by * best.number(REG_PARAM, 0)))))
        .filter(next -> tried.stream().map(Trial::candidate).noneMatch(next::equals));
  }

  private void combine(int stackedDepth) {
    Optional<Trial> best = best(AutoSearch::hasTrees);
    if (best.isEmpty()) {
      return;
    }
    Trial first = best.get();
    Predicate<Trial> partner =
        trial -> trial.scale().equals(first.scale()) && !trial.parts().equals(first.parts());
    // The best partner is often not the second best alone, which makes the same mistakes.
    List<Trial> pairs =
        tried.stream()
            .filter(partner.and(AutoSearch::hasTrees))
            .filter(trial -> !trial.flat())
            .map(second -> trials.blend(first, second, 0.5))
            .toList();
    Trial.best(pairs, metric).ifPresent(tried::add);
    Trial trees = best(AutoSearch::hasTrees).orElseThrow();
    Optional<Trial> linear = best(partner.and(trial -> !hasTrees(trial)));
    if (linear.isEmpty()) {
      return;
    }
    for (double weight : TREE_WEIGHTS) {
      tried.add(trials.blend(trees, linear.get(), weight));
    }
    // Where trees alone are still best, the linear model knows nothing that they could build on.
    if (xgboost && !best(trial -> true).orElseThrow().parts().equals(trees.parts())) {
      tried.add(trials.stack(linear.get(), first.asked().with(MAX_DEPTH, stackedDepth)));
    }
  }

  private Stream<Candidate> trees(int... depths) {
    return xgboost
        ? IntStream.of(depths).mapToObj(this::boosted)
        : Stream.of(new Candidate(Family.RANDOM_FOREST, Map.of(), true));
  }

  private Candidate boosted(int depth) {
    int width = usable.size();
    Candidate trees = new Candidate(Family.XGBOOST, Map.of(), true);
    return (width > 2 * MOST_TREE_INPUTS ? trees.with(TOP_K, MOST_TREE_INPUTS) : trees)
        .with(MAX_DEPTH, depth)
        .with(MAX_BINS, sample.rows().size() > MANY_ROWS ? 128 : 256)
        .with(STEP_SIZE, 0.06)
        .with(SUBSAMPLE, 0.8)
        .with(COLSAMPLE, width > 60 ? 0.3 : width > 10 ? 0.5 : 0.8);
  }

  /** A few huge claims would each get a leaf of their own. */
  private Candidate forAmounts(Candidate trees) {
    int leaf = Math.max(1, Math.min(20, sample.rows().size() / 500));
    Candidate steady = trees.with(MIN_LEAF, leaf);
    return xgboost ? steady.with(STEP_SIZE, 0.04) : steady;
  }

  /** Huber's loss is near to the absolute error, and keeps deep trees from chasing outliers. */
  private Candidate deepAndRobust() {
    return boosted(8)
        .with(LOSS, "huber")
        .with(MIN_LEAF, Math.max(1, Math.min(50, sample.rows().size() / 200)))
        .with(STEP_SIZE, 0.03)
        .with(SUBSAMPLE, 0.6);
  }

  /** The less alike two models are, the more of their errors cancel in a blend. */
  private Candidate unlikeTheDeep() {
    return sample.rows().size() > MANY_ROWS
        ? forAmounts(boosted(6)).with(MIN_LEAF, 10).with(LEVELS, "rank")
        : forAmounts(boosted(4));
  }

  private Stream<Candidate> linear(Family family) {
    return Stream.of("log", "spline")
        .flatMap(
            scale -> Stream.of(STRONG_PENALTY, WEAK_PENALTY).map(p -> ridge(family, scale, p)));
  }

  private Candidate ridge(Family family, String scale, double penalty) {
    Candidate ridge =
        new Candidate(family, Map.of(), true)
            .with(SCALE, scale)
            .with(REG_PARAM, Figures.of(penalty));
    return usable.size() > MOST_LINEAR_INPUTS ? ridge.with(TOP_K, MOST_LINEAR_INPUTS) : ridge;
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
