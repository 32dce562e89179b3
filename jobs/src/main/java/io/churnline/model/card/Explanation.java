package io.churnline.model.card;

import io.churnline.model.data.Example;
import io.churnline.model.data.Inputs;
import io.churnline.model.encode.Term;
import io.churnline.model.learn.Ensemble;
import io.churnline.model.learn.Forest;
import io.churnline.model.learn.Linear;
import io.churnline.model.learn.Member;
import io.churnline.model.outcome.RawScale;
import io.churnline.pipeline.columns.FeatureInfo;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What the final model relies on. Lists that do not apply to its family are empty.
 *
 * @param importances the largest first
 * @param coefficients of a linear model, or of the linear part of a blend; the largest first
 * @param rules a decision tree, one line for each branch
 */
public record Explanation(
    List<Importance> importances,
    List<Coefficient> coefficients,
    List<Double> lossByIteration,
    List<String> rules) {
  private static final int ROWS_EXPLAINED = 400;

  /**
   * @param share this feature's part of the mean absolute contributions
   */
  public record Importance(String feature, String description, double share) {}

  /**
   * @param term a feature, one of its levels, or its logarithm, after scaling
   */
  public record Coefficient(String term, double value) {}

  static Explanation of(Ensemble model, RawScale scale, List<Example> rows) {
    List<Coefficient> coefficients = new ArrayList<>();
    List<Double> losses = List.of();
    List<String> rules = List.of();
    for (Member member : model.members()) {
      List<Term> terms = member.encoder().terms();
      if (member.predictor() instanceof Linear linear) {
        for (int i = 0; i < terms.size(); i++) {
          String name = terms.get(i).name(model.inputs().get(terms.get(i).input()));
          coefficients.add(new Coefficient(name, linear.coefficients()[i]));
        }
        losses = Arrays.stream(linear.lossByIteration()).boxed().toList();
      } else if (member.predictor() instanceof Forest forest && forest.trees().size() == 1) {
        rules = new TreeRules(forest.trees().get(0), terms, model.inputs(), scale).lines();
      }
    }
    coefficients.sort(Comparator.comparingDouble(coefficient -> -Math.abs(coefficient.value())));
    return new Explanation(importances(model, rows), coefficients, losses, rules);
  }

  private static List<Importance> importances(Ensemble model, List<Example> rows) {
    Inputs inputs = model.inputs();
    double[] sizes = model.reliance(Example.resampled(rows, ROWS_EXPLAINED));
    double total = Arrays.stream(sizes).sum();
    return IntStream.range(0, sizes.length)
        .filter(i -> sizes[i] > 0)
        .mapToObj(
            i -> {
              FeatureInfo feature = inputs.get(i).info();
              return new Importance(feature.name(), feature.description(), sizes[i] / total);
            })
        .sorted(Comparator.comparingDouble(importance -> -importance.share()))
        .toList();
  }
}
