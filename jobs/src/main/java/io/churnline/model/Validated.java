package io.churnline.model;

import io.churnline.model.data.Example;
import io.churnline.pipeline.spec.Metric;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * What a search's winner predicted for its validation rows, which it was not fitted on. A stored
 * model has none.
 */
@SuppressWarnings("ArrayRecordComponent")
public record Validated(List<Example> rows, double[] predictions) {
  static final Validated NONE = new Validated(List.of(), new double[0]);

  /**
   * Against an older model's predictions for those of the rows that it has scored. Empty if they
   * are too few.
   *
   * @param older by {@link Example#key}
   */
  public Optional<Contest> against(Map<Long, Double> older, Metric metric) {
    int[] shared =
        IntStream.range(0, rows.size()).filter(i -> older.containsKey(rows.get(i).key())).toArray();
    return Optional.of(IntStream.of(shared).mapToObj(rows::get).toList())
        .filter(Contest::canBeHeldOn)
        .map(
            judged ->
                new Contest(
                    metric,
                    judged,
                    IntStream.of(shared).mapToDouble(i -> predictions[i]).toArray(),
                    judged.stream().mapToDouble(row -> older.get(row.key())).toArray()));
  }

  /** The standard error of a mean over the rows. A customer's rows are one piece of evidence. */
  double standardError(IntToDoubleFunction valueOfRow) {
    double[] values = IntStream.range(0, rows.size()).mapToDouble(valueOfRow).toArray();
    double mean = StatUtils.mean(values);
    Map<Long, Double> byCustomer = new HashMap<>();
    for (int i = 0; i < values.length; i++) {
      byCustomer.merge(rows.get(i).customer(), values[i] - mean, Double::sum);
    }
    return Math.sqrt(byCustomer.values().stream().mapToDouble(sum -> sum * sum).sum())
        / values.length;
  }

  double error(int row) {
    return predictions[row] - rows.get(row).label();
  }
}
