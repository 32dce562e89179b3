package io.churnline.model.outcome;

import io.churnline.model.data.Example;
import io.churnline.model.data.ExampleTable;
import io.churnline.model.data.Labels;
import io.churnline.model.data.Sample;
import io.churnline.model.data.Thinning;
import io.churnline.model.learn.Ensemble;
import io.churnline.support.Groups;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/**
 * The model that has been fitted on all examples. It gives rows whose only value is its raw score.
 */
public record FinalModel(Ensemble model, ExampleTable table, Sample sample, Labels labels) {
  // Rare churners are all among these, and more rows would move the level by under 1%.
  private static final long MOST_ROWS = 400_000;
  private static final int BATCH_ROWS = 4_096;

  List<Example> of(List<Example> rows) {
    return scored(model, rows);
  }

  /** Of all examples on the dates that these were drawn from. */
  List<Example> onDatesOf(List<Example> drawn) {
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
