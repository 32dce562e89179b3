package io.churnline.model.metrics;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The points of a model's charts. Lists that do not apply to its task are empty.
 *
 * @param cuts from flagging nobody to flagging all: the ROC, precision-recall and gain curves
 * @param deciles of predicted amounts, lowest first
 * @param repeats validation rows for each customer, which widen what chance can do; null if unknown
 */
public record Curves(
    List<Cut> cuts, List<ScoreCounts.Bin> calibration, List<Decile> deciles, Double repeats) {
  private static final int POINTS = 200;
  private static final int FEWEST_BINS = 10;
  private static final int MOST_BINS = 20;
  private static final int CHURNERS_PER_BIN = 40;

  /**
   * @param flagged the share of all rows from the threshold up
   */
  public record Cut(
      double threshold,
      double flagged,
      double recall,
      double falsePositiveRate,
      double precision) {}

  /** Means over a tenth of the rows. */
  public record Decile(long rows, double predicted, double actual, double absoluteError) {}

  public static Curves forChurn(ScoreCounts tally, double repeats) {
    List<Cut> cuts = new ArrayList<>();
    long lastPoint = -1;
    for (ScoreCounts.Cut cut : tally.cuts()) {
      Confusion counts = cut.confusion();
      long point = counts.flagged() * POINTS / counts.rows();
      if (point > lastPoint) {
        lastPoint = point;
        cuts.add(
            new Cut(
                cut.threshold(),
                (double) counts.flagged() / counts.rows(),
                counts.recall(),
                1 - counts.forStayers().recall(),
                counts.flagged() == 0 ? 1 : counts.precision()));
      }
    }
    long bins = Math.max(FEWEST_BINS, Math.min(MOST_BINS, tally.churners() / CHURNERS_PER_BIN));
    return new Curves(cuts, tally.calibrationCurve((int) bins), List.of(), repeats);
  }

  public static Curves forAmounts(double[] predictions, double[] amounts) {
    List<Integer> order =
        IntStream.range(0, amounts.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> predictions[i]))
            .toList();
    List<Decile> deciles = new ArrayList<>();
    for (int tenth = 0; tenth < 10; tenth++) {
      List<Integer> rows =
          order.subList(tenth * order.size() / 10, (tenth + 1) * order.size() / 10);
      if (!rows.isEmpty()) {
        double predicted = rows.stream().mapToDouble(i -> predictions[i]).sum();
        double actual = rows.stream().mapToDouble(i -> amounts[i]).sum();
        double error = rows.stream().mapToDouble(i -> Math.abs(predictions[i] - amounts[i])).sum();
        int size = rows.size();
        deciles.add(new Decile(size, predicted / size, actual / size, error / size));
      }
    }
    return new Curves(List.of(), List.of(), deciles, null);
  }
}
