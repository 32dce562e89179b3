package io.churnline.model;

import io.churnline.model.data.Example;
import io.churnline.model.data.LossGap;
import io.churnline.model.metrics.Confidence;
import io.churnline.pipeline.spec.Metric;
import io.churnline.support.Words;
import java.util.List;

/** A challenger's predictions against the champion's, for rows that neither has learnt from. */
public final class Contest implements Evidence {
  private static final int FEWEST_CUSTOMERS = 30;
  private static final int FEWEST_OF_A_CLASS_FOR_AUC = 30;
  // A few rows cannot prove a challenger worse, and a bad one costs more than an old champion.
  static final double LARGEST_LAG = 0.02;

  private final Metric metric;
  private final List<Example> rows;
  private final double[] challenger;
  private final double[] champion;
  private final LossGap gap;

  /**
   * @param metric log loss for churn, since AUC cannot tell whether risks have the right level
   */
  public Contest(Metric metric, List<Example> rows, double[] challenger, double[] champion) {
    this.metric = metric;
    this.rows = rows;
    this.challenger = challenger.clone();
    this.champion = champion.clone();
    this.gap = LossGap.of(metric, challenger, champion, rows);
  }

  public static boolean canBeHeldOn(List<Example> rows) {
    return Example.customers(rows) >= FEWEST_CUSTOMERS;
  }

  /** A draw goes to the challenger, which has seen more: a small lag, within one standard error. */
  public boolean challengerGoesLive() {
    return !gap.secondLeadsBy(1) && comesClose();
  }

  @Override
  public boolean isWorse() {
    return gap.secondLeadsBy(Confidence.Z_95);
  }

  @Override
  public boolean comesClose() {
    return -gap.gain() <= LARGEST_LAG * gap.second();
  }

  /** Of two equally good models, each is called the better in 2.5% of contests. */
  public String verdict() {
    return verdict(gap);
  }

  static String verdict(LossGap gap) {
    if (gap.firstLeadsBy(Confidence.Z_95)) {
      return "it is better";
    }
    return gap.secondLeadsBy(Confidence.Z_95) ? "it is worse" : "the gap is within chance";
  }

  @Override
  public String describe(String championId) {
    String figures =
        Words.format(
            "%s %.4f against %.4f",
            metric == Metric.LOG_LOSS ? "log loss" : "error",
            shown(gap.first()),
            shown(gap.second()));
    if (metric == Metric.LOG_LOSS && enoughOf(1) && enoughOf(0)) {
      figures += Words.format(" and AUC %.3f against %.3f", auc(challenger), auc(champion));
    }
    return "%s for %s, on %s that neither was fitted on: %s"
        .formatted(figures, championId, Words.counted(rows.size(), "recent row"), verdict());
  }

  private double shown(double loss) {
    return metric == Metric.RMSE ? Math.sqrt(loss) : loss;
  }

  private boolean enoughOf(double label) {
    return Example.customers(rows.stream().filter(row -> row.label() == label).toList())
        >= FEWEST_OF_A_CLASS_FOR_AUC;
  }

  private double auc(double[] risks) {
    return Example.counts(risks, rows).rocAuc();
  }
}
