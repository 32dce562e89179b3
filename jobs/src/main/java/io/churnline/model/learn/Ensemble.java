package io.churnline.model.learn;

import io.churnline.model.data.Example;
import io.churnline.model.data.Inputs;
import io.churnline.model.encode.Encoder;
import io.churnline.model.encode.Term;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** The fitted winner of a search: one model, or several whose weighted raw scores add up. */
public record Ensemble(Inputs inputs, List<Member> members) implements Serializable {
  public static double[][] valuesOf(List<Example> rows) {
    return rows.stream().map(Example::values).toArray(double[][]::new);
  }

  public double[] raw(double[][] values) {
    double[] raw = new double[values.length];
    for (Member member : members) {
      double[] own = member.predictor().raw(member.encode(values));
      for (int row = 0; row < raw.length; row++) {
        raw[row] += member.weight() * own[row];
      }
    }
    return raw;
  }

  /** For each input, the sum of the sizes of its contributions to these rows. */
  public double[] reliance(List<Example> rows) {
    double[] sizes = new double[inputs.size()];
    for (double[] row : contributions(valuesOf(rows), true)) {
      Arrays.setAll(sizes, i -> sizes[i] + Math.abs(row[i]));
    }
    return sizes;
  }

  /**
   * For each row, each input's share of the raw score and, last, the share common to all rows.
   *
   * @param exactly false where an estimate will do, if that is much quicker
   */
  public double[][] contributions(double[][] values, boolean exactly) {
    double[][] byInput = new double[values.length][inputs.size() + 1];
    for (Member member : members) {
      List<Term> terms = member.encoder().terms();
      float[][] rows = member.encode(values);
      double[][] byTerm =
          !exactly && member.predictor() instanceof Boosted trees
              ? trees.pathContributions(rows)
              : member.predictor().contributions(rows);
      for (int row = 0; row < values.length; row++) {
        for (int term = 0; term <= terms.size(); term++) {
          int input = term < terms.size() ? terms.get(term).input() : inputs.size();
          byInput[row][input] += member.weight() * byTerm[row][term];
        }
      }
    }
    return byInput;
  }

  public boolean isSlowToExplain() {
    return members.stream()
        .anyMatch(member -> member.predictor() instanceof Boosted trees && trees.isLarge());
  }

  /** The positions of the features that any member reads, by itself or in a total. */
  public Set<Integer> needed() {
    return neededBy(members.stream().map(Member::encoder).toList(), inputs);
  }

  public static Set<Integer> neededBy(List<Encoder> encoders, Inputs inputs) {
    Set<Integer> needed = new TreeSet<>();
    for (Encoder encoder : encoders) {
      for (Term term : encoder.terms()) {
        Inputs.Input input = inputs.get(term.input());
        needed.addAll(input.total() ? input.parts() : List.of(term.input()));
      }
    }
    return needed;
  }
}
