package io.churnline.model.learn;

import static io.churnline.pipeline.spec.Parameter.COLSAMPLE;
import static io.churnline.pipeline.spec.Parameter.LEVELS;
import static io.churnline.pipeline.spec.Parameter.LOSS;
import static io.churnline.pipeline.spec.Parameter.MAX_DEPTH;
import static io.churnline.pipeline.spec.Parameter.MIN_LEAF;
import static io.churnline.pipeline.spec.Parameter.STEP_SIZE;
import static io.churnline.pipeline.spec.Parameter.SUBSAMPLE;
import static io.churnline.pipeline.spec.Parameter.TRANSFORM;

import io.churnline.connector.spi.Limits;
import io.churnline.model.data.Sample;
import io.churnline.pipeline.spec.AmountSpec.Goal;
import io.churnline.pipeline.spec.Family;
import java.util.stream.Stream;

/** The losses and transforms that suit skewed amounts. */
public final class AmountCandidates extends Candidates {
  private final Goal goal;
  private final boolean anyNegative;

  public AmountCandidates(Sample sample, Limits limits, Goal goal) {
    super(sample, limits);
    this.goal = goal;
    this.anyNegative = sample.whole().lowestLabel() < 0;
  }

  @Override
  public void open(Round round) {
    if (goal == Goal.MAE) {
      searchEachAmount(round);
    } else {
      searchMeanAmount(round);
    }
  }

  /** The transform is chosen with quick, coarse fits, and then the rest is searched on it. */
  private void searchEachAmount(Round round) {
    Candidate quick =
        xgboost
            ? forAmounts(boosted(4)).with(STEP_SIZE, 0.2)
            : ridge(Family.LINEAR_REGRESSION, "log", WEAK_PENALTY);
    String transform =
        round
            .attempt(
                Stream.of("log", "fourth_root", "sqrt", "none").map(t -> quick.with(TRANSFORM, t)))
            .map(best -> best.text(TRANSFORM, "none"))
            .orElse("none");
    Stream<Candidate> trees =
        xgboost ? Stream.of(deepAndRobust(), unlikeTheDeep()) : trees().map(this::forAmounts);
    round.attempt(
        Stream.concat(trees, linear(Family.LINEAR_REGRESSION))
            .map(candidate -> candidate.with(TRANSFORM, transform)));
    if (xgboost) {
      searchMedians(round, transform);
    }
  }

  /**
   * Where most amounts are nearly exact and a few lie far off, no transform keeps those few from
   * pulling at a mean. Elsewhere the absolute error learns slowly, so a quick try comes first.
   */
  private void searchMedians(Round round, String transform) {
    Candidate quick = forAmounts(boosted(5)).with(LOSS, "absolute").with(STEP_SIZE, 0.2);
    round
        .attempt(
            Stream.of(transform, transform.equals("none") ? "log" : "none")
                .map(t -> quick.with(TRANSFORM, t)))
        .filter(best -> best.text(LOSS, "").equals("absolute"))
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

  private void searchMeanAmount(Round round) {
    Stream<Candidate> trees = trees(6, 4).map(this::forAmounts);
    if (anyNegative) {
      round.attempt(Stream.concat(trees, linear(Family.LINEAR_REGRESSION)));
    } else {
      round.attempt(
          Stream.concat(trees.map(c -> xgboost ? c.with(LOSS, "tweedie") : c), linear(Family.GLM)));
    }
  }

  /** A few huge claims would each get a leaf of their own. */
  private Candidate forAmounts(Candidate trees) {
    int leaf = Math.max(1, Math.min(20, rows / 500));
    Candidate steady = trees.with(MIN_LEAF, leaf);
    return xgboost ? steady.with(STEP_SIZE, 0.04) : steady;
  }

  /** Huber's loss is near to the absolute error, and keeps deep trees from chasing outliers. */
  private Candidate deepAndRobust() {
    return boosted(8)
        .with(LOSS, "huber")
        .with(MIN_LEAF, Math.max(1, Math.min(50, rows / 200)))
        .with(STEP_SIZE, 0.03)
        .with(SUBSAMPLE, 0.6);
  }

  /** The less alike two models are, the more of their errors cancel in a blend. */
  private Candidate unlikeTheDeep() {
    return rows > MANY_ROWS
        ? forAmounts(boosted(6)).with(MIN_LEAF, 10).with(LEVELS, "rank")
        : forAmounts(boosted(4));
  }
}
