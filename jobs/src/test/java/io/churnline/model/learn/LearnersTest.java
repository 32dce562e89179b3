package io.churnline.model.learn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.churnline.pipeline.spec.Family;
import io.churnline.pipeline.spec.Parameter;
import io.churnline.testing.TestSpark;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Stored models and the own solver, against MLlib itself. */
@Tag("slow")
class LearnersTest {
  @ParameterizedTest
  @CsvSource({
    "DECISION_TREE, true",
    "RANDOM_FOREST, true",
    "BOOSTED_TREES, true",
    "RANDOM_FOREST, false",
    "BOOSTED_TREES, false"
  })
  void storedTreesPredictAsMllibDoes(Family family, boolean churn) {
    TrainingSet set = new TrainingSet(TestSpark.session(), points(churn), null, churn, 1);
    Candidate candidate =
        new Candidate(family, Map.of(Parameter.TREES, "3", Parameter.MAX_DEPTH, "3"), false);
    Model<?> fitted = set.withFrame(MllibTrees.estimator(candidate, set)::fit);
    List<Row> expected = set.withFrame(frame -> fitted.transform(frame).collectAsList());

    double[] raw = MllibTrees.forest(fitted, family, churn).raw(vectors(set));

    boolean logOdds = churn && family == Family.BOOSTED_TREES;
    assertThat(Arrays.stream(raw).map(r -> logOdds ? 1 / (1 + Math.exp(-r)) : r).toArray())
        .containsExactly(
            expected.stream()
                .mapToDouble(
                    row ->
                        churn
                            ? row.<Vector>getAs("probability").apply(1)
                            : row.<Double>getAs("prediction"))
                .toArray(),
            within(1e-9));
  }

  @ParameterizedTest
  @EnumSource(names = {"LOGISTIC_REGRESSION", "LINEAR_REGRESSION", "GLM"})
  void theOwnSolverFindsWhatMllibFinds(Family family) {
    boolean churn = family == Family.LOGISTIC_REGRESSION;
    List<Point> points = points(churn);
    TrainingSet local = new TrainingSet(TestSpark.session(), points, null, churn, 1);

    Map<Parameter, String> settings = Map.of(Parameter.REG_PARAM, "0.0001");

    double[] expected =
        Learners.fit(new Candidate(family, settings, false), local).raw(vectors(local));

    for (TrainingSet set : List.of(local, distributed(local))) {
      assertThat(Learners.fit(new Candidate(family, settings, true), set).raw(vectors(local)))
          .containsExactly(expected, within(0.02));
    }
  }

  @Test
  void xgboostHonoursWeightsGapsAndOffsetsWhereverTheRowsAre() {
    List<Point> points =
        points(true).stream()
            .map(
                point -> {
                  float[] x = point.vector();
                  float[] gappy = {x[0], x[1], x[2] < 0.2 ? Float.NaN : x[2]};
                  return new Point(gappy, point.target(), 1 + x[1], 3 * x[0]);
                })
            .toList();
    TrainingSet local = new TrainingSet(TestSpark.session(), points, null, true, 1);
    Candidate trees = new Candidate(Family.XGBOOST, Map.of(Parameter.TREES, "20"), false);

    Predictor onDriver = Learners.fit(trees, local);

    assertThat(Learners.fit(trees, distributed(local)).raw(vectors(local)))
        .containsExactly(onDriver.raw(vectors(local)), within(1e-4));
    // The offsets overstate the first term, so the trees must take some of it back.
    double[] raw = onDriver.raw(new float[][] {{-1, 0, 0.5f}, {1, 0, 0.5f}});
    assertThat(raw[1]).isLessThan(raw[0]);
  }

  private static TrainingSet distributed(TrainingSet set) {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(set.spark().sparkContext());
    return new TrainingSet(
        set.spark(),
        set.local().subList(0, 200),
        context.parallelize(set.local(), 2),
        set.churn(),
        1);
  }

  private static List<Point> points(boolean churn) {
    Random random = new Random(1);
    List<Point> points = new ArrayList<>();
    for (int i = 0; i < 600; i++) {
      float[] vector = {(float) random.nextGaussian(), random.nextInt(2), random.nextFloat()};
      double effect = vector[0] - vector[1] + 1.5 * random.nextGaussian();
      points.add(new Point(vector, churn ? (effect > 0 ? 1 : 0) : Math.exp(effect / 3), 1));
    }
    return points;
  }

  private static float[][] vectors(TrainingSet set) {
    return set.local().stream().map(Point::vector).toArray(float[][]::new);
  }
}
