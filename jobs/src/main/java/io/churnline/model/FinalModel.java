package io.churnline.model;

import io.churnline.model.data.Example;
import io.churnline.model.data.ExampleTable;
import io.churnline.model.data.Labels;
import io.churnline.model.data.Sample;
import io.churnline.model.data.Thinning;
import io.churnline.model.outcome.Task;
import io.churnline.model.search.Ensemble;
import io.churnline.support.Groups;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** Scores the examples with the model that has been fitted on them all. */
record FinalModel(Ensemble model, ExampleTable table, Sample sample, Labels labels)
    implements Task.FinalScores {
  // Rare churners are all among these, and more rows would move the level by under 1%.
  private static final long MOST_ROWS = 400_000;
  private static final int BATCH_ROWS = 4_096;

  @Override
  public List<Example> of(List<Example> rows) {
    return scored(model, rows);
  }

  @Override
  public List<Example> onDatesOf(List<Example> drawn) {
    if (sample.complete()) {
      return of(drawn);
    }
    Thinning kept =
        Thinning.to(
            MOST_ROWS * sample.rows().size() / drawn.size(), sample.whole(), labels.roomForRare());
    Ensemble shipped = model;
    return table
        .distributed(sample.inputs(), model.needed(), kept, Example.days(drawn)[0])
        .mapPartitions(rows -> inBatches(shipped, rows))
        .collect();
  }

  private static Iterator<Example> inBatches(Ensemble model, Iterator<Example> rows) {
    return Groups.flatMap(rows, ahead -> scored(model, Groups.take(ahead, BATCH_ROWS)).iterator());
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
}
