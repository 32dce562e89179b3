package io.churnline.model.search;

import static io.churnline.pipeline.spec.Parameter.MAX_DEPTH;
import static io.churnline.pipeline.spec.Parameter.REG_PARAM;
import static io.churnline.pipeline.spec.Parameter.TOTALS;

import io.churnline.model.data.Inputs;
import io.churnline.model.learn.Candidate;
import io.churnline.model.learn.Candidates;
import io.churnline.model.metrics.Figures;
import io.churnline.model.outcome.Task;
import io.churnline.pipeline.spec.Metric;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * {@code models: auto}: a few linear models and boosted trees, then variations on the best of each,
 * then the two together: blended, or the trees on top of the linear model.
 */
final class AutoSearch {
  private static final double[] TREE_WEIGHTS = {0.25, 0.5, 0.75};
  static final double PENALTY_STEP = 5;
  private static final int MOST_FURTHER_PENALTIES = 2;

  private final Trials trials;
  private final Metric metric;
  private final Candidates candidates;
  private final List<Trial> tried = new ArrayList<>();

  AutoSearch(Trials trials, Metric metric, Candidates candidates) {
    this.trials = trials;
    this.metric = metric;
    this.candidates = candidates;
  }

  List<Trial> run(Task task) {
    task.openSearch(candidates, this::attempt);
    attempt(Stream.concat(withTotals(), otherPenalties()));
    for (int i = 0; i < MOST_FURTHER_PENALTIES; i++) {
      attempt(otherPenalties());
    }
    combine();
    return tried;
  }

  private Stream<Candidate> withTotals() {
    Inputs inputs = candidates.sample().inputs();
    boolean any = candidates.usable().stream().anyMatch(input -> inputs.get(input).total());
    return best(AutoSearch::hasTrees).filter(trial -> any).stream()
        .map(trial -> trial.asked().with(TOTALS, true));
  }

  /** The neighbours of the best linear model that have not been tried. */
  private Stream<Candidate> otherPenalties() {
    return best(trial -> !hasTrees(trial)).map(Trial::candidate).stream()
        .flatMap(
            best ->
                Stream.of(1 / PENALTY_STEP, PENALTY_STEP)
                    .map(by -> best.with(REG_PARAM, Figures.of(by * best.number(REG_PARAM, 0)))))
        .filter(next -> tried.stream().map(Trial::candidate).noneMatch(next::equals));
  }

  private void combine() {
    Optional<Trial> best = best(AutoSearch::hasTrees);
    if (best.isEmpty()) {
      return;
    }
    Trial first = best.get();
    Predicate<Trial> partner =
        trial -> trial.scale().equals(first.scale()) && !trial.parts().equals(first.parts());
    // The best partner is often not the second best alone, which makes the same mistakes.
    List<Trial> pairs =
        tried.stream()
            .filter(partner.and(AutoSearch::hasTrees))
            .filter(trial -> !trial.flat())
            .map(second -> trials.blend(first, second, 0.5))
            .toList();
    Trial.best(pairs, metric).ifPresent(tried::add);
    Trial trees = best(AutoSearch::hasTrees).orElseThrow();
    Optional<Trial> linear = best(partner.and(trial -> !hasTrees(trial)));
    if (linear.isEmpty()) {
      return;
    }
    for (double weight : TREE_WEIGHTS) {
      tried.add(trials.blend(trees, linear.get(), weight));
    }
    // Where trees alone are still best, the linear model knows nothing that they could build on.
    if (candidates.xgboost() && !best(trial -> true).orElseThrow().parts().equals(trees.parts())) {
      tried.add(
          trials.stack(linear.get(), first.asked().with(MAX_DEPTH, candidates.depths().stacked())));
    }
  }

  private Optional<Candidate> attempt(Stream<Candidate> more) {
    tried.addAll(trials.run(more.toList()));
    return best(trial -> true).map(Trial::asked);
  }

  private Optional<Trial> best(Predicate<Trial> among) {
    return Trial.best(tried.stream().filter(among).toList(), metric);
  }

  private static boolean hasTrees(Trial trial) {
    return !trial.candidate().family().linear();
  }
}
