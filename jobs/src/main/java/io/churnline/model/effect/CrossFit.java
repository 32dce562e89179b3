package io.churnline.model.effect;

import io.churnline.model.data.Example;
import io.churnline.model.data.Inputs;
import io.churnline.model.encode.Encoder;
import io.churnline.model.encode.EncoderFitter;
import io.churnline.model.encode.Encoding;
import io.churnline.model.encode.LevelMeans;
import io.churnline.model.learn.Candidate;
import io.churnline.model.learn.Learners;
import io.churnline.model.learn.Member;
import io.churnline.model.learn.Point;
import io.churnline.model.learn.TrainingSet;
import io.churnline.pipeline.spec.Family;
import io.churnline.pipeline.spec.Parameter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Fits models to any target of some rows, and scores each row by models that have not seen it. */
record CrossFit(Inputs inputs, List<Integer> usable, List<Example> rows, int seed) {
  static final int FOLDS = 4;

  /**
   * One model to fit.
   *
   * @param yesOrNo true for targets of 0 and 1, whose raw scores are log odds
   * @param weights 0 leaves a row out
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Fit(Candidate candidate, boolean yesOrNo, double[] targets, double[] weights) {}

  /** Few and shallow, with large leaves: one customer says next to nothing about an effect. */
  Candidate trees(int depth, int trees) {
    return Candidate.automatic(Family.XGBOOST)
        .with(Parameter.MAX_DEPTH, depth)
        .with(Parameter.TREES, trees)
        .with(Parameter.STEP_SIZE, 0.08)
        .with(Parameter.MAX_BINS, 32)
        .with(Parameter.COLSAMPLE, 0.6)
        .with(Parameter.MIN_LEAF, Math.max(10, rows.size() / 200));
  }

  /** For each fit, each row's raw score from the other folds. A customer stays in one fold. */
  double[][] heldOut(List<Fit> fits) {
    double[][] raw = new double[fits.size()][rows.size()];
    for (int fold = 0; fold < FOLDS; fold++) {
      int own = fold;
      score(fits, held -> held == own, raw);
    }
    return raw;
  }

  /** For each fold, {@link #heldOut} as if that fold were not there. Its own rows score 0. */
  double[][][] heldOutWithoutEachFold(List<Fit> fits) {
    double[][][] raw = new double[FOLDS][fits.size()][rows.size()];
    double[][] ofPair = new double[fits.size()][rows.size()];
    for (int one = 0; one < FOLDS; one++) {
      for (int other = one + 1; other < FOLDS; other++) {
        score(fits, Set.of(one, other)::contains, ofPair);
        copy(ofPair, raw[one], rowsOf(other));
        copy(ofPair, raw[other], rowsOf(one));
      }
    }
    return raw;
  }

  private static void copy(double[][] from, double[][] to, int[] positions) {
    for (int fit = 0; fit < from.length; fit++) {
      for (int i : positions) {
        to[fit][i] = from[fit][i];
      }
    }
  }

  /** Fills in the scores of the rows of these folds, by models of the others. */
  private void score(List<Fit> fits, IntPredicate folds, double[][] raw) {
    int[] held = positions(folds);
    if (held.length == 0) {
      return;
    }
    double[][] values =
        Arrays.stream(held).mapToObj(i -> rows.get(i).values()).toArray(double[][]::new);
    List<Member> members = fit(fits, fits.get(0), positions(folds.negate()));
    IdentityHashMap<Encoder, float[][]> encoded = new IdentityHashMap<>();
    for (int m = 0; m < members.size(); m++) {
      Member member = members.get(m);
      double[] own =
          member
              .predictor()
              .raw(encoded.computeIfAbsent(member.encoder(), unused -> member.encode(values)));
      for (int i = 0; i < held.length; i++) {
        raw[m][held[i]] = own[i];
      }
    }
  }

  /**
   * @param first the first of the fits that were held out, by whose targets categories are encoded
   */
  List<Member> onAllRows(List<Fit> fits, Fit first) {
    return fit(fits, first, positions(fold -> true));
  }

  private List<Member> fit(List<Fit> fits, Fit first, int[] kept) {
    List<Example> training = Arrays.stream(kept).mapToObj(rows::get).toList();
    double[] levelTargets = Arrays.stream(kept).mapToDouble(i -> first.targets()[i]).toArray();
    LevelMeans means = LevelMeans.of(inputs, usable, training, levelTargets);
    Map<Encoding, Encoder> encoders = new HashMap<>();
    Map<Encoding, List<float[]>> vectors = new HashMap<>();
    List<Member> members = new ArrayList<>();
    for (Fit fit : fits) {
      Encoding encoding = fit.candidate().encoding();
      Encoder encoder =
          encoders.computeIfAbsent(
              encoding, key -> EncoderFitter.fit(key, inputs, usable, training, means));
      List<float[]> encoded =
          vectors.computeIfAbsent(
              encoding, key -> training.stream().map(encoder::encodeForTraining).toList());
      double meanWeight =
          Arrays.stream(kept)
              .mapToDouble(i -> fit.weights()[i])
              .filter(weight -> weight > 0)
              .average()
              .orElse(1);
      List<Point> points =
          IntStream.range(0, kept.length)
              .filter(i -> fit.weights()[kept[i]] > 0)
              .mapToObj(
                  i ->
                      new Point(
                          encoded.get(i),
                          fit.targets()[kept[i]],
                          fit.weights()[kept[i]] / meanWeight))
              .toList();
      // These learners need Spark only for rows that are not on the driver.
      TrainingSet set = new TrainingSet(null, points, null, fit.yesOrNo(), seed);
      members.add(new Member(encoder, Learners.fit(fit.candidate(), set), 1));
    }
    return members;
  }

  int[] rowsOf(int fold) {
    return positions(own -> own == fold);
  }

  int[] positions(IntPredicate folds) {
    return IntStream.range(0, rows.size())
        .filter(i -> folds.test(Math.floorMod(rows.get(i).customer(), FOLDS)))
        .toArray();
  }
}
