package io.churnline.model.learn;

import static io.churnline.pipeline.spec.Parameter.COLSAMPLE;
import static io.churnline.pipeline.spec.Parameter.LEVELS;
import static io.churnline.pipeline.spec.Parameter.LOSS;
import static io.churnline.pipeline.spec.Parameter.MAX_BINS;
import static io.churnline.pipeline.spec.Parameter.MAX_DEPTH;
import static io.churnline.pipeline.spec.Parameter.MIN_LEAF;
import static io.churnline.pipeline.spec.Parameter.REG_PARAM;
import static io.churnline.pipeline.spec.Parameter.STEP_SIZE;
import static io.churnline.pipeline.spec.Parameter.SUBSAMPLE;
import static io.churnline.pipeline.spec.Parameter.TOP_K;
import static io.churnline.pipeline.spec.Parameter.TRANSFORM;

import io.churnline.model.data.Sample;
import io.churnline.pipeline.spec.Family;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The models with which {@code models: auto} opens its search, sized to the sample.
 *
 * @param usable the inputs that models may use
 * @param xgboost false where its library does not load
 */
public record Candidates(Sample sample, List<Integer> usable, boolean xgboost, Depths depths) {
  public static final double STRONG_PENALTY = 0.1;
  private static final double WEAK_PENALTY = 0.003;
  private static final int MANY_ROWS = 10_000;
  private static final int FEW_CELLS = 300_000;
  // The linear solver's work grows with the cube of its width.
  private static final int MOST_LINEAR_INPUTS = 200;
  // Of thousands of features, most would only be read, split on by chance and monitored.
  private static final int MOST_TREE_INPUTS = 300;

  /**
   * How deep trees may grow.
   *
   * @param stacked of those on top of a linear model
   * @param extremes whether stumps and much deeper trees are worth a try too
   */
  public record Depths(int shallow, int deep, int stacked, boolean extremes) {}

  public interface Round {
    /** Tries these, and returns the best of all so far, as it was asked for. */
    Optional<Candidate> attempt(Stream<Candidate> candidates);
  }

  /** Trees of two depths beside logistic regressions, in one round. */
  public void tryForChurn(Round round) {
    Stream<Candidate> trees = Stream.concat(trees(depths.shallow(), depths.deep()), whereCheap());
    round.attempt(Stream.concat(trees, linear(Family.LOGISTIC_REGRESSION)));
  }

  /** A small table affords the two extremes: effects that only add up, and deep rules. */
  private Stream<Candidate> whereCheap() {
    if (!xgboost || !depths.extremes() || (long) rows() * usable.size() > FEW_CELLS) {
      return Stream.empty();
    }
    return Stream.of(
        boosted(1).with(STEP_SIZE, 0.15), boosted(7).with(COLSAMPLE, 0.8).with(REG_PARAM, 5));
  }

  /** The transform is chosen with quick, coarse fits, and then the rest is searched on it. */
  public void tryForEachAmount(Round round) {
    Candidate quick =
        xgboost
            ? forAmounts(boosted(4)).with(STEP_SIZE, 0.2)
            : ridge(Family.LINEAR_REGRESSION, "log", WEAK_PENALTY);
    String transform =
        round
            .attempt(
                Stream.of("log", "fourth_root", "sqrt", "none").map(t -> quick.with(TRANSFORM, t)))
            .map(best -> best.text(TRANSFORM))
            .orElse("none");
    Stream<Candidate> trees =
        xgboost ? Stream.of(deepAndRobust(), unlikeTheDeep()) : trees().map(this::forAmounts);
    round.attempt(
        Stream.concat(trees, linear(Family.LINEAR_REGRESSION))
            .map(candidate -> candidate.with(TRANSFORM, transform)));
    if (xgboost) {
      tryMedians(round, transform);
    }
  }

  /**
   * Where most amounts are nearly exact and a few lie far off, no transform keeps those few from
   * pulling at a mean. Elsewhere the absolute error learns slowly, so a quick try comes first.
   */
  private void tryMedians(Round round, String transform) {
    Candidate quick = forAmounts(boosted(5)).with(LOSS, "absolute").with(STEP_SIZE, 0.2);
    round
        .attempt(
            Stream.of(transform, transform.equals("none") ? "log" : "none")
                .map(t -> quick.with(TRANSFORM, t)))
        .filter(best -> best.text(LOSS).equals("absolute"))
        .ifPresent(
            best ->
                round.attempt(
                    Stream.of(4, 6)
                        .map(
                            depth ->
                                best.with(MAX_DEPTH, depth)
                                    .with(STEP_SIZE, 0.07)
                                    .with(COLSAMPLE, 1))));
  }

  public void tryForMeanAmount(Round round) {
    Stream<Candidate> trees = trees(6, 4).map(this::forAmounts);
    if (sample.whole().lowestLabel() < 0) {
      round.attempt(Stream.concat(trees, linear(Family.LINEAR_REGRESSION)));
    } else {
      round.attempt(
          Stream.concat(trees.map(c -> xgboost ? c.with(LOSS, "tweedie") : c), linear(Family.GLM)));
    }
  }

  /** A few huge claims would each get a leaf of their own. */
  private Candidate forAmounts(Candidate trees) {
    int leaf = Math.max(1, Math.min(20, rows() / 500));
    Candidate steady = trees.with(MIN_LEAF, leaf);
    return xgboost ? steady.with(STEP_SIZE, 0.04) : steady;
  }

  /** Huber's loss is near to the absolute error, and keeps deep trees from chasing outliers. */
  private Candidate deepAndRobust() {
    return boosted(8)
        .with(LOSS, "huber")
        .with(MIN_LEAF, Math.max(1, Math.min(50, rows() / 200)))
        .with(STEP_SIZE, 0.03)
        .with(SUBSAMPLE, 0.6);
  }

  /** The less alike two models are, the more of their errors cancel in a blend. */
  private Candidate unlikeTheDeep() {
    return rows() > MANY_ROWS
        ? forAmounts(boosted(6)).with(MIN_LEAF, 10).with(LEVELS, "rank")
        : forAmounts(boosted(4));
  }

  private Stream<Candidate> trees(int... depths) {
    return xgboost
        ? IntStream.of(depths).mapToObj(this::boosted)
        : Stream.of(Candidate.automatic(Family.RANDOM_FOREST));
  }

  private Candidate boosted(int depth) {
    int width = usable.size();
    Candidate trees = Candidate.automatic(Family.XGBOOST);
    return (width > 2 * MOST_TREE_INPUTS ? trees.with(TOP_K, MOST_TREE_INPUTS) : trees)
        .with(MAX_DEPTH, depth)
        .with(MAX_BINS, rows() > MANY_ROWS ? 128 : 256)
        .with(STEP_SIZE, 0.06)
        .with(SUBSAMPLE, 0.8)
        .with(COLSAMPLE, width > 60 ? 0.3 : width > 10 ? 0.5 : 0.8);
  }

  private Stream<Candidate> linear(Family family) {
    return Stream.of("log", "spline")
        .flatMap(
            scale -> Stream.of(STRONG_PENALTY, WEAK_PENALTY).map(p -> ridge(family, scale, p)));
  }

  private Candidate ridge(Family family, String scale, double penalty) {
    Candidate ridge = Candidate.ridge(family, scale, penalty);
    return usable.size() > MOST_LINEAR_INPUTS ? ridge.with(TOP_K, MOST_LINEAR_INPUTS) : ridge;
  }

  private int rows() {
    return sample.rows().size();
  }
}
