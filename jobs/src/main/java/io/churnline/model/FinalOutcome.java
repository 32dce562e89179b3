package io.churnline.model;

import io.churnline.model.data.Example;
import io.churnline.model.data.ExampleTable;
import io.churnline.model.data.Sample;
import io.churnline.model.data.Thinning;
import io.churnline.model.data.Validation;
import io.churnline.model.outcome.AmountOutcome;
import io.churnline.model.outcome.ChurnLevel;
import io.churnline.model.outcome.ChurnOutcome;
import io.churnline.model.outcome.Outcome;
import io.churnline.model.search.Ensemble;
import io.churnline.model.search.Search;
import io.churnline.model.search.Trial;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.AmountSpec.Goal;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Sets the level of the final model's predictions. The search's own level will not do: it may rest
 * on a sample, and it absorbs a change between the fitted dates and the later ones, which the final
 * fit has seen and must not get twice.
 */
final class FinalOutcome {
  // Rare churners are all among these, and more rows would move the level by under 1%.
  private static final long MOST_ROWS = 400_000;
  private static final int BATCH_ROWS = 4_096;

  private FinalOutcome() {}

  static Outcome of(Pipeline pipeline, ExampleTable table, Sample sample, Search.Result search) {
    Trial winner = search.winner();
    boolean overTime = winner.split().overTime();
    boolean aboutTheMean = pipeline.target().goal() == Goal.MEAN;
    // A log's first dates have only its most frequent customers, so they would set the level high.
    boolean youngSpend =
        pipeline.forecasts() && !overTime && !pipeline.predictsProbability() && aboutTheMean;
    List<Example> drawn =
        overTime
            ? winner.split().rows()
            : youngSpend ? Validation.latest(sample.rows()) : sample.rows();
    boolean fromTable = !sample.complete() && aboutTheMean;
    if (!overTime && !fromTable && !(pipeline.forecasts() && aboutTheMean)) {
      return winner.outcome();
    }
    List<Example> rows =
        fromTable
            ? scoredInSpark(table, sample, drawn, search.fitted(), pipeline.predictsProbability())
            : scored(search.fitted(), drawn);
    double[] raw = Example.column(rows, 0);
    if (winner.outcome() instanceof ChurnOutcome churn) {
      boolean steady = ChurnLevel.dayOfLastChange(churn.predictAll(raw), rows) == firstDay(rows);
      boolean byProfit =
          pipeline.train().flag() != null && pipeline.train().flag().profit() != null;
      return !overTime && !fromTable && steady ? churn : ChurnLevel.set(churn, raw, rows, byProfit);
    }
    AmountOutcome amount = (AmountOutcome) winner.outcome();
    double validated = StatUtils.mean(amount.predictAll(winner.validationRaw()));
    double[] labels = Example.labels(rows);
    return amount.levelledTo(
        raw,
        (fromTable || youngSpend) && !AmountOutcome.cancel(labels)
            ? StatUtils.mean(labels)
            : validated);
  }

  /** The table's rows of the dates that these were drawn from. */
  private static List<Example> scoredInSpark(
      ExampleTable table, Sample sample, List<Example> drawn, Ensemble model, boolean churn) {
    Thinning kept =
        Thinning.to(MOST_ROWS * sample.rows().size() / drawn.size(), sample.whole(), churn);
    return table
        .distributed(sample.inputs(), model.needed(), kept, firstDay(drawn))
        .mapPartitions(rows -> inBatches(model, rows))
        .collect();
  }

  private static Iterator<Example> inBatches(Ensemble model, Iterator<Example> rows) {
    List<Example> done = new ArrayList<>();
    List<Example> batch = new ArrayList<>();
    while (rows.hasNext()) {
      batch.add(rows.next());
      if (batch.size() == BATCH_ROWS || !rows.hasNext()) {
        done.addAll(scored(model, batch));
        batch.clear();
      }
    }
    return done.iterator();
  }

  /** Each row with its raw score as its only value. */
  private static List<Example> scored(Ensemble model, List<Example> rows) {
    double[] raw = model.raw(Ensemble.valuesOf(rows));
    List<Example> scored = new ArrayList<>();
    for (Example row : rows) {
      scored.add(
          new Example(
              row.customer(),
              row.key(),
              row.day(),
              row.label(),
              new double[] {raw[scored.size()]},
              row.weight()));
    }
    return scored;
  }

  private static int firstDay(List<Example> rows) {
    return rows.stream().mapToInt(Example::day).min().orElseThrow();
  }
}
