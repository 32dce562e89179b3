package io.churnline.model.learn;

import static io.churnline.pipeline.spec.Parameter.COLSAMPLE;
import static io.churnline.pipeline.spec.Parameter.MAX_BINS;
import static io.churnline.pipeline.spec.Parameter.MAX_DEPTH;
import static io.churnline.pipeline.spec.Parameter.REG_PARAM;
import static io.churnline.pipeline.spec.Parameter.SCALE;
import static io.churnline.pipeline.spec.Parameter.STEP_SIZE;
import static io.churnline.pipeline.spec.Parameter.SUBSAMPLE;
import static io.churnline.pipeline.spec.Parameter.TOP_K;

import io.churnline.model.data.Sample;
import io.churnline.model.metrics.Figures;
import io.churnline.pipeline.spec.Family;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The models with which {@code models: auto} opens its search, sized to the sample. */
public abstract sealed class Candidates permits ChurnCandidates, AmountCandidates {
  public static final double STRONG_PENALTY = 0.1;
  static final double WEAK_PENALTY = 0.003;
  static final int MANY_ROWS = 10_000;
  // The linear solver's work grows with the cube of its width.
  private static final int MOST_LINEAR_INPUTS = 200;
  // Of thousands of features, most would only be read, split on by chance and monitored.
  private static final int MOST_TREE_INPUTS = 300;

  final int rows;
  final int width;
  final boolean xgboost;

  /**
   * @param width how many inputs models may use
   * @param xgboost false where its library does not load
   */
  public record Limits(int width, boolean xgboost, Depths depths) {}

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

  Candidates(Sample sample, Limits limits) {
    this.rows = sample.rows().size();
    this.width = limits.width();
    this.xgboost = limits.xgboost();
  }

  public abstract void open(Round round);

  Stream<Candidate> trees(int... depths) {
    return xgboost
        ? IntStream.of(depths).mapToObj(this::boosted)
        : Stream.of(new Candidate(Family.RANDOM_FOREST, Map.of(), true));
  }

  Candidate boosted(int depth) {
    Candidate trees = new Candidate(Family.XGBOOST, Map.of(), true);
    return (width > 2 * MOST_TREE_INPUTS ? trees.with(TOP_K, MOST_TREE_INPUTS) : trees)
        .with(MAX_DEPTH, depth)
        .with(MAX_BINS, rows > MANY_ROWS ? 128 : 256)
        .with(STEP_SIZE, 0.06)
        .with(SUBSAMPLE, 0.8)
        .with(COLSAMPLE, width > 60 ? 0.3 : width > 10 ? 0.5 : 0.8);
  }

  Stream<Candidate> linear(Family family) {
    return Stream.of("log", "spline")
        .flatMap(
            scale -> Stream.of(STRONG_PENALTY, WEAK_PENALTY).map(p -> ridge(family, scale, p)));
  }

  Candidate ridge(Family family, String scale, double penalty) {
    Candidate ridge =
        new Candidate(family, Map.of(), true)
            .with(SCALE, scale)
            .with(REG_PARAM, Figures.of(penalty));
    return width > MOST_LINEAR_INPUTS ? ridge.with(TOP_K, MOST_LINEAR_INPUTS) : ridge;
  }
}
