package io.churnline.model.card;

import io.churnline.model.data.Example;
import io.churnline.model.data.ExampleTable;
import io.churnline.model.data.Inputs.Input;
import io.churnline.model.data.Sample;
import io.churnline.model.learn.Ensemble;
import io.churnline.model.metrics.Figures;
import io.churnline.model.outcome.ChurnOutcome;
import io.churnline.model.outcome.Outcome;
import io.churnline.model.outcome.Task;
import io.churnline.model.search.Search;
import io.churnline.model.search.TimeAxis;
import io.churnline.model.search.Trial;
import io.churnline.support.Words;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Writes up a search as a {@link ModelCard}. */
public final class Cards {
  static final String BLEND = "blend";
  static final String ON_TOP_OF = "on_top_of";
  private static final int REFERENCE_ROWS = 10_000;

  private Cards() {}

  /**
   * @param outcome that of the final model
   */
  public static ModelCard of(
      Task task,
      TimeAxis timeAxis,
      Sample sample,
      Search.Result search,
      Outcome outcome,
      Map<String, String> leftOut,
      List<String> warnings) {
    Trial winner = search.winner();
    List<Example> validated = winner.split().rows();
    double[] predictions = winner.outcome().predictAll(winner.validationRaw());
    List<Example> recent = winner.split().overTime() ? validated : sample.rows();
    // Windows fill and cohorts age by themselves, so drift is measured from the latest dates.
    List<Example> latest = sample.lastWeek();
    List<Example> reference = Example.resampled(latest, REFERENCE_ROWS);
    double[] referenceRaw = search.fitted().raw(Ensemble.valuesOf(reference));
    Map<String, Distribution> distributions = new LinkedHashMap<>();
    for (int index : search.fitted().needed()) {
      Input input = sample.inputs().get(index);
      distributions.put(
          input.info().name(), Distribution.of(input, Example.column(reference, index)));
    }
    return new ModelCard(
        examples(timeAxis, sample, winner),
        search.metric(),
        search.tried().stream().map(trial -> entry(trial, search, task)).toList(),
        search.baseline(),
        outcome instanceof ChurnOutcome churn ? flagging(churn) : null,
        task.curves(predictions, validated),
        Explanation.of(search.fitted(), winner.scale(), recent),
        leftOut,
        warnings,
        distributions,
        Distribution.ofNumbers(outcome.predictAll(referenceRaw)),
        new ModelCard.Reference(
            Math.min(Example.customers(reference), Math.round(Example.effectiveCustomers(latest))),
            timeAxis.dateOf(Example.days(reference)[0])),
        RedundantFeature.among(sample.inputs(), search.fitted().needed(), sample.rows()));
  }

  private static ModelCard.Examples examples(TimeAxis timeAxis, Sample sample, Trial winner) {
    ExampleTable.Size size = sample.whole();
    return new ModelCard.Examples(
        size.rows(),
        sample.rows().size(),
        winner.scale().yesOrNo() ? size.positives() : null,
        timeAxis.dateOf(size.firstDay()),
        timeAxis.dateOf(size.lastDay()),
        timeAxis.describe(winner),
        winner.split().overTime());
  }

  @SuppressWarnings("ReferenceEquality") // A pipeline may ask for the same candidate twice.
  private static ModelCard.Entry entry(Trial trial, Search.Result search, Task task) {
    List<Example> rows = trial.split().rows();
    boolean blend = trial.parts().size() > 1 && !trial.stacked();
    Trial.Part last = trial.parts().get(trial.parts().size() - 1);
    Map<String, String> settings = new LinkedHashMap<>();
    if (blend) {
      for (Trial.Part part : trial.parts()) {
        String name = part.candidate().family().key() + " #" + number(part, search.tried());
        settings.put(name, Figures.of(part.weight()));
      }
    } else {
      if (trial.stacked()) {
        settings.put(ON_TOP_OF, "#" + number(trial.parts().get(0), search.tried()));
      }
      settings.putAll(last.candidate().named());
    }
    return new ModelCard.Entry(
        blend ? BLEND : last.candidate().family().key(),
        settings,
        trial.training(),
        task.unflattered(trial.outcome(), trial.validationRaw(), rows)
            .withRepeats(Example.repeats(rows)),
        trial == search.winner(),
        trial.flat());
  }

  /** The 8 of "xgboost #8", which is how a blend names its parts. */
  static int numberIn(String part) {
    return Integer.parseInt(part.substring(part.indexOf('#') + 1));
  }

  /** Where the part stands by itself in the table, counted from 1. */
  private static int number(Trial.Part part, List<Trial> tried) {
    return IntStream.range(0, tried.size())
            .filter(i -> tried.get(i).parts().get(0).candidate().equals(part.candidate()))
            .findFirst()
            .orElseThrow()
        + 1;
  }

  private static String flagging(ChurnOutcome outcome) {
    if (outcome.budget() == null && outcome.threshold() > 1) {
      return "nobody, for " + outcome.policy();
    }
    return outcome.budget() != null
        ? "the highest ranks, for " + outcome.policy()
        : Words.format("probabilities from %.3f, for %s", outcome.threshold(), outcome.policy());
  }
}
