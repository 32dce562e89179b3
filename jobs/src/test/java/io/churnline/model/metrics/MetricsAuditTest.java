package io.churnline.model.metrics;

import io.churnline.cli.simulate.World;
import io.churnline.cli.simulate.World.Member;
import io.churnline.model.data.Example;
import io.churnline.testing.Audit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a sample of customers measures, against what all customers of its kind would. */
@Tag("audit")
class MetricsAuditTest {
  private static final long SEEDS = 731_000;
  private static final int HORIZON = 14;

  @ParameterizedTest
  @CsvSource({
    "2000, 0.05, 1, 1, '100 leavers among 2,000 customers'",
    "1000, 0.01, 1, 1, '10 leavers among 1,000 customers'",
    "300, 0.05, 2.5, 1, 15 leavers who are easy to tell",
    "600, 0.05, 1, 10, The same 600 customers on 10 dates"
  })
  void theIntervalsOfARankingCover(int size, double churn, double spread, int dates, String name) {
    ScoreCounts all = everyone(churn, spread);
    Audit auc = Audit.of("AUC", name);
    Audit prAuc = Audit.of("PR AUC", name);
    Audit.repeat(
        SEEDS,
        seed -> {
          List<Example> rows =
              rows(World.of(size, seed).churn(churn, HORIZON).spread(spread), dates);
          ChurnMetrics found =
              ChurnMetrics.of(counts(rows), null).withRepeats(Example.repeats(rows));
          if (found.churners() > 0) {
            auc.estimate(found.rocAuc(), all.rocAuc())
                .interval(found.rocAucRange().low(), found.rocAucRange().high(), all.rocAuc());
            prAuc
                .estimate(found.prAuc(), all.prAuc())
                .interval(found.prAucRange().low(), found.prAucRange().high(), all.prAuc());
          }
        });
    auc.assertUnbiased().assertCovers95();
    // Average precision runs high where leavers are few, which its row of the table shows.
    prAuc.assertCovers95();
  }

  @Test
  void theFiguresOfAListAreUnbiased() {
    String world = "100 leavers among 2,000 customers";
    ScoreCounts all = everyone(0.05, 1);
    Audit lift = Audit.of("Lift", world);
    Audit precision = Audit.of("Precision", world);
    Audit recall = Audit.of("Recall", world);
    Audit logLoss = Audit.of("Log loss", world);
    double trueLift = all.topDecileLift();
    double trueLoss = all.logLoss();
    Confusion flags = all.confusionAt(0.1);
    Audit.repeat(
        SEEDS,
        seed -> {
          ScoreCounts found = counts(rows(World.of(2000, seed).churn(0.05, HORIZON), 1));
          lift.estimate(found.topDecileLift(), trueLift);
          precision.estimate(found.confusionAt(0.1).precision(), flags.precision());
          recall.estimate(found.confusionAt(0.1).recall(), flags.recall());
          logLoss.estimate(found.logLoss(), trueLoss);
        });
    List.of(lift, precision, recall, logLoss).forEach(Audit::assertUnbiased);
  }

  @ParameterizedTest
  @CsvSource({
    "1000, 0.01, 1, '10 leavers among 1,000 customers'",
    "600, 0.05, 10, The same 600 customers on 10 dates"
  })
  void trueRisksStayInTheRangeOfChance(int size, double churn, int dates, String name) {
    Audit range = Audit.of("Calibration: range of chance", name);
    Audit.repeat(
        SEEDS,
        seed -> {
          List<Example> rows = rows(World.of(size, seed).churn(churn, HORIZON), dates);
          double repeats = Example.repeats(rows);
          range.heldShare(
              counts(rows).calibrationCurve(10).stream()
                  .mapToDouble(
                      bin -> {
                        ScoreCounts.Range chance = bin.rangeOfChance(repeats);
                        double left = bin.observed();
                        return chance.low() <= left && left <= chance.high() ? 1 : 0;
                      })
                  .average()
                  .orElseThrow());
        });
    range.assertCovers95();
  }

  /** The cohorts of these days in a row, each with its true risks and its labels. */
  private static List<Example> rows(World world, int dates) {
    List<List<Member>> cohorts = new ArrayList<>();
    List<Example> rows = new ArrayList<>();
    for (int day = 0; day < dates + HORIZON - 1; day++) {
      if (day < dates) {
        cohorts.add(world.customers());
      }
      world.run(1);
      int date = day + 1 - HORIZON;
      for (Member member : date < 0 ? List.<Member>of() : cohorts.get(date)) {
        double[] risk = {member.trueRisk(HORIZON)};
        rows.add(new Example(member.id(), rows.size(), date, member.hasLeft() ? 1 : 0, risk, 1));
      }
    }
    return rows;
  }

  private static ScoreCounts counts(List<Example> rows) {
    return ScoreCounts.of(Example.column(rows, 0), Example.labels(rows));
  }

  /** Many customers, each counted as leaving and as staying in the shares of their true risk. */
  private static ScoreCounts everyone(double churn, double spread) {
    List<Member> members = World.of(100_000, 1).churn(churn, HORIZON).spread(spread).customers();
    return new ScoreCounts(
        members.stream()
            .map(member -> member.trueRisk(HORIZON))
            .sorted(Comparator.reverseOrder())
            .map(
                risk ->
                    new ScoreCounts.Step(
                        risk, Math.round(1e6 * risk), Math.round(1e6 * (1 - risk))))
            .toList());
  }
}
