package io.churnline.model.learn;

import static io.churnline.pipeline.spec.Parameter.ELASTIC_NET;
import static io.churnline.pipeline.spec.Parameter.MAX_ITER;
import static io.churnline.pipeline.spec.Parameter.REG_PARAM;
import static io.churnline.pipeline.spec.Parameter.SMOOTHING;
import static io.churnline.pipeline.spec.Parameter.VARIANCE_POWER;

import java.util.Arrays;
import org.apache.spark.ml.classification.LinearSVC;
import org.apache.spark.ml.classification.LinearSVCModel;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.classification.NaiveBayes;
import org.apache.spark.ml.classification.NaiveBayesModel;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionModel;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** MLlib's linear families. Scaling is the encoder's work, so MLlib's own is off. */
final class MllibLinear {

  // Without any penalty, the GLM's solver fails on indicators that add up to one.
  private static final double LEAST_GLM_PENALTY = 1e-8;

  private final Candidate candidate;
  private final double[] means;
  private final double penalty;
  private final int iterations;

  private MllibLinear(Candidate candidate, double[] means) {
    this.candidate = candidate;
    this.means = means;
    this.penalty = candidate.number(REG_PARAM);
    this.iterations = candidate.whole(MAX_ITER);
  }

  static Linear fit(Candidate candidate, TrainingSet set) {
    MllibLinear learner = new MllibLinear(candidate, set.means());
    return set.withFrame(
        frame ->
            switch (candidate.family()) {
              case LOGISTIC_REGRESSION -> learner.logistic(frame);
              case LINEAR_SVM -> learner.svm(frame);
              case NAIVE_BAYES -> learner.bayes(frame);
              case LINEAR_REGRESSION -> learner.leastSquares(frame);
              case GLM -> learner.glm(frame);
              default -> throw new IllegalArgumentException(candidate.family() + " is not linear");
            });
  }

  private Linear logistic(Dataset<Row> frame) {
    LogisticRegressionModel model =
        new LogisticRegression()
            .setFamily("binomial")
            .setRegParam(penalty)
            .setElasticNetParam(candidate.number(ELASTIC_NET))
            .setMaxIter(iterations)
            .setStandardization(false)
            .setWeightCol(TrainingSet.WEIGHT)
            .fit(frame);
    return linear(model.coefficients(), model.intercept(), model.summary().objectiveHistory());
  }

  private Linear svm(Dataset<Row> frame) {
    LinearSVCModel model =
        new LinearSVC()
            .setRegParam(penalty)
            .setMaxIter(iterations)
            .setStandardization(false)
            .setWeightCol(TrainingSet.WEIGHT)
            .fit(frame);
    return linear(model.coefficients(), model.intercept(), model.summary().objectiveHistory());
  }

  /** The log odds of multinomial naive Bayes are linear in its inputs. */
  private Linear bayes(Dataset<Row> frame) {
    NaiveBayesModel model =
        new NaiveBayes()
            // With none at all, a term that one class never shows gets an infinite weight.
            .setSmoothing(Math.max(1e-9, candidate.number(SMOOTHING)))
            .setWeightCol(TrainingSet.WEIGHT)
            .fit(frame);
    double[] coefficients = new double[means.length];
    Arrays.setAll(coefficients, i -> model.theta().apply(1, i) - model.theta().apply(0, i));
    double intercept = model.pi().apply(1) - model.pi().apply(0);
    return new Linear(coefficients, intercept, means, new double[0]);
  }

  private Linear leastSquares(Dataset<Row> frame) {
    LinearRegressionModel model =
        new LinearRegression()
            .setSolver("l-bfgs")
            .setRegParam(penalty)
            .setElasticNetParam(candidate.number(ELASTIC_NET))
            .setMaxIter(iterations)
            .setStandardization(false)
            .fit(frame);
    return linear(model.coefficients(), model.intercept(), model.summary().objectiveHistory());
  }

  private Linear glm(Dataset<Row> frame) {
    GeneralizedLinearRegressionModel model =
        new GeneralizedLinearRegression()
            .setFamily("tweedie")
            .setVariancePower(candidate.number(VARIANCE_POWER))
            .setLinkPower(0)
            .setRegParam(Math.max(LEAST_GLM_PENALTY, penalty))
            .setMaxIter(candidate.whole(MAX_ITER))
            .setTol(1e-4)
            .fit(frame);
    return linear(model.coefficients(), model.intercept(), new double[0]);
  }

  private Linear linear(Vector coefficients, double intercept, double[] lossByIteration) {
    return new Linear(coefficients.toArray(), intercept, means, lossByIteration);
  }
}
