package io.churnline.job.monitor;

import io.churnline.lake.MonitoringStamp.Outcome;
import io.churnline.lake.MonitoringStamp.Tenth;
import io.churnline.model.metrics.AmountMetrics;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.model.metrics.Metrics;
import io.churnline.model.metrics.ScoreCounts;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.math3.util.ResizableDoubleArray;
import org.apache.spark.sql.Row;
import org.apache.spark.util.StatCounter;

/**
 * How a stretch of a list compares with its labels, in a size that does not depend on its length.
 * Up to {@link #MOST_STEPS} different scores are kept exactly; beyond that, neighbours count as
 * tied.
 */
final class OutcomeTally implements Serializable {
  private static final int MOST_STEPS = 10_000;
  // A multiple of ten, so that a list of one stretch has exact tenths.
  private static final int BANDS = 500;
  private static final int BAND_CELLS = 4;

  private final double[] scores;
  // What the baseline goes by: the days of silence for churn, and the amounts themselves.
  private final double[] baseline;
  // For each band down the list, the numbers of a Tenth.
  private final double[] bands = new double[BANDS * BAND_CELLS];
  private final StatCounter amounts = new StatCounter();
  private final StatCounter errors = new StatCounter();
  // How many times each churner is there, as a campaign's controls are several times.
  private final StatCounter copies = new StatCounter();
  // The sum of the risks, each times its copies.
  private double copiedRisk;
  // Flagged, for churn; inside the interval, for an amount.
  private long marked;
  private long markedChurners;

  /**
   * @param rows highest ranks first: the prediction, the label, whether it is marked, the recency
   *     and the copies
   */
  OutcomeTally(Iterator<Row> rows, boolean churn) {
    ResizableDoubleArray predicted = new ResizableDoubleArray();
    ResizableDoubleArray happened = new ResizableDoubleArray();
    ResizableDoubleArray silent = new ResizableDoubleArray();
    while (rows.hasNext()) {
      Row row = rows.next();
      double label = row.getDouble(1);
      predicted.addElement(row.getDouble(0));
      happened.addElement(label);
      silent.addElement(row.getDouble(3));
      amounts.merge(label);
      copiedRisk += row.getDouble(0) * row.getInt(4);
      errors.merge(row.getDouble(0) - label);
      marked += row.getBoolean(2) ? 1 : 0;
      if (label > 0) {
        markedChurners += row.getBoolean(2) ? 1 : 0;
        copies.merge(row.getInt(4));
      }
    }
    double[] predictions = predicted.getElements();
    double[] labels = happened.getElements();
    scores = churn ? packed(predictions, labels) : null;
    baseline = packed(churn ? silent.getElements() : labels, labels);
    for (int band = 0, i = 0; band < BANDS; band++) {
      for (int at = band * BAND_CELLS; i < (band + 1L) * labels.length / BANDS; i++) {
        bands[at]++;
        bands[at + 1] += predictions[i];
        bands[at + 2] += labels[i];
        bands[at + 3] += Math.abs(predictions[i] - labels[i]);
      }
    }
  }

  /**
   * @param parts all of one list, highest ranks first
   * @param promised what the model's validation found
   */
  static Outcome outcome(List<OutcomeTally> parts, Metrics promised) {
    StatCounter amounts = merged(parts, part -> part.amounts);
    long rows = amounts.count();
    long marked = parts.stream().mapToLong(part -> part.marked).sum();
    List<Tenth> tenths = tenths(parts, rows);
    ScoreCounts baseline = ScoreCounts.unpack(parts.stream().map(part -> part.baseline).toList());
    if (parts.get(0).scores == null) {
      StatCounter errors = merged(parts, part -> part.errors);
      AmountMetrics.Moments moments =
          new AmountMetrics.Moments(
              rows,
              amounts.mean(),
              amounts.popVariance(),
              errors.mean(),
              errors.popVariance(),
              tenths.stream().mapToDouble(Tenth::absoluteError).sum() / rows);
      return new Outcome(
          AmountMetrics.of(moments, (double) marked / rows),
          promised,
          baseline.distanceFromMedian(),
          tenths,
          null);
    }
    ScoreCounts tally = ScoreCounts.unpack(parts.stream().map(part -> part.scores).toList());
    long found = parts.stream().mapToLong(part -> part.markedChurners).sum();
    ChurnMetrics metrics = ChurnMetrics.of(tally, tally.confusionOf(found, marked - found));
    // Either those who were expected to leave or those who did may have the more copies.
    double repeats =
        Math.max(
            merged(parts, part -> part.copies).mean(),
            parts.stream().mapToDouble(part -> part.copiedRisk).sum()
                / tenths.stream().mapToDouble(Tenth::predicted).sum());
    return repeats > 1 + 1e-6
        ? new Outcome(metrics.withRepeats(repeats), promised, baseline.rocAuc(), tenths, repeats)
        : new Outcome(metrics, promised, baseline.rocAuc(), tenths, null);
  }

  private static double[] packed(double[] scores, double[] labels) {
    return ScoreCounts.of(scores, labels).pack(MOST_STEPS);
  }

  private static StatCounter merged(
      List<OutcomeTally> parts, Function<OutcomeTally, StatCounter> counter) {
    StatCounter all = new StatCounter();
    parts.forEach(part -> all.merge(counter.apply(part)));
    return all;
  }

  private static List<Tenth> tenths(List<OutcomeTally> parts, long rows) {
    double[][] sums = new double[10][BAND_CELLS];
    int tenth = 0;
    long above = 0;
    for (OutcomeTally part : parts) {
      for (int at = 0; at < part.bands.length; at += BAND_CELLS) {
        while (tenth < 9 && above >= (tenth + 1) * rows / 10) {
          tenth++;
        }
        for (int cell = 0; cell < BAND_CELLS; cell++) {
          sums[tenth][cell] += part.bands[at + cell];
        }
        above += (long) part.bands[at];
      }
    }
    return Stream.of(sums)
        .filter(sum -> sum[0] > 0)
        .map(sum -> new Tenth((long) sum[0], sum[1], sum[2], sum[3]))
        .toList();
  }
}
