package io.churnline.model.card;

import io.churnline.model.data.Inputs;
import io.churnline.model.data.Inputs.Input;
import io.churnline.model.encode.Term;
import io.churnline.model.learn.Forest.Tree;
import io.churnline.model.metrics.Figures;
import io.churnline.model.outcome.RawScale;
import io.churnline.support.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** A decision tree as indented conditions, each with the training rows that meet it. */
record TreeRules(Tree tree, List<Term> terms, Inputs inputs, RawScale scale) {
  private static final int MOST_LEVELS_NAMED = 6;

  List<String> lines() {
    List<String> lines = new ArrayList<>();
    addBranches(0, "", lines);
    return lines;
  }

  private void addBranches(int node, String indent, List<String> lines) {
    if (tree.leaf(node)) {
      return;
    }
    for (boolean left : new boolean[] {true, false}) {
      int child = left ? node + 1 : tree.right()[node];
      lines.add(indent + "if " + condition(node, left) + ": " + summary(child));
      addBranches(child, indent + "  ", lines);
    }
  }

  private String summary(int node) {
    double value = tree.value()[node];
    String found =
        switch (scale.kind()) {
          case SHARE -> Words.format("%.0f%% churn", 100 * value);
          case MARGIN -> "score " + Figures.of(value);
          default -> Figures.of(scale.plain(value));
        };
    return Words.format("%s (%,d rows)", found, tree.rows()[node]);
  }

  private String condition(int node, boolean left) {
    Term term = terms.get(tree.term()[node]);
    Input input = inputs.get(term.input());
    String name = input.info().name();
    double threshold = tree.threshold()[node];
    if (term instanceof Term.Missing) {
      return name + (left ? " is known" : " is missing");
    }
    if (term instanceof Term.Level level) {
      return name + (left ? " is not " : " is ") + input.levels().get(level.level());
    }
    if (term instanceof Term.LevelMean) {
      List<String> levels = new ArrayList<>();
      IntStream.range(0, input.levels().size())
          .filter(code -> ((float) term.of(code) <= threshold) == left)
          .forEach(code -> levels.add(input.levels().get(code)));
      return name + " is " + (levels.isEmpty() ? "rare or missing" : listed(levels));
    }
    return name + (left ? " <= " : " > ") + Figures.of(threshold);
  }

  private static String listed(List<String> levels) {
    int named = Math.min(levels.size(), MOST_LEVELS_NAMED);
    String more = named < levels.size() ? " or one of " + (levels.size() - named) + " more" : "";
    return String.join(more.isEmpty() ? " or " : ", ", levels.subList(0, named)) + more;
  }
}
