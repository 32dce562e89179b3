package io.churnline.model.outcome;

import io.churnline.model.data.Example;
import io.churnline.model.data.Validation;
import io.churnline.model.metrics.Metrics;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * How one would predict without a model, measured on the same rows as the candidates.
 *
 * @param constant true when it is the same for everyone
 * @param predictions for the validation rows
 */
@SuppressWarnings("ArrayRecordComponent")
public record SimpleRule(
    String name, boolean constant, double[] predictions, Metrics training, Metrics validation) {

  /**
   * @param figures of some predictions for some rows
   */
  static SimpleRule forAll(
      String name,
      double prediction,
      Validation split,
      BiFunction<double[], List<Example>, Metrics> figures) {
    Function<List<Example>, double[]> predict =
        rows -> rows.stream().mapToDouble(row -> prediction).toArray();
    List<Example> known = split.someTrainingRows();
    double[] predictions = predict.apply(split.rows());
    return new SimpleRule(
        name,
        true,
        predictions,
        figures.apply(predict.apply(known), known),
        figures.apply(predictions, split.rows()));
  }
}
