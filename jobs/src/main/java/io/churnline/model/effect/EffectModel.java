package io.churnline.model.effect;

import io.churnline.model.learn.Ensemble;
import java.util.Set;
import java.util.TreeSet;

/**
 * By how much contact lowers a customer's risk: the one model's score, plus the other's times the
 * risk. Both read the same inputs.
 *
 * @param breakEven the effect from which an offer pays; null unless the pipeline flags for profit
 * @param offset added to each, so that the effects average what was measured
 */
public record EffectModel(
    Ensemble points, Ensemble proportional, Double breakEven, EffectCard card, double offset) {

  /** Contact cannot lower a risk below 0, or raise it above 1. */
  public static double possible(double effect, double risk) {
    return Math.max(risk - 1, Math.min(risk, effect));
  }

  /** The positions of the inputs that it reads. */
  public Set<Integer> needed() {
    Set<Integer> needed = new TreeSet<>(points.needed());
    needed.addAll(proportional.needed());
    return needed;
  }
}
