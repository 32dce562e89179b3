package io.churnline.model;

import io.churnline.cli.simulate.World;
import io.churnline.model.data.Example;
import io.churnline.pipeline.spec.Metric;
import io.churnline.testing.Audit;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("audit")
class ContestAuditTest {
  private static final long SEED = 230_000;

  @ParameterizedTest
  @CsvSource({"500, 0.1", "100, 0.01"})
  void ofTwoEqualModelsNeitherIsCalledBetter(int customers, double churn) {
    Audit audit =
        Audit.of(
            "Contest: better, or worse",
            "two equal models, %s customers, churn of %s".formatted(customers, churn));

    Audit.repeat(
        SEED,
        seed -> {
          List<Example> rows =
              Cohorts.leavers(
                  World.of(customers, seed).churn(churn, 7),
                  7,
                  member -> new double[] {blurred(member, 1), blurred(member, 2)});
          audit.claim(!contest(Metric.LOG_LOSS, rows).verdict().contains("within chance"));
        });

    audit.assertClaimedAtMost(0.05);
  }

  @ParameterizedTest
  @ValueSource(strings = {"MAE", "RMSE"})
  void norForAmountsOfTheSameCustomersOnSeveralDates(Metric metric) {
    Audit audit =
        Audit.of(
            "Contest: better, or worse",
            "two equal models of spend by " + metric + ", 200 customers on 3 dates");

    Audit.repeat(
        SEED + 1000,
        seed -> {
          World world = World.of(200, seed).orders(0.1);
          List<Example> rows = new ArrayList<>();
          for (int week = 0; week < 3; week++) {
            rows.addAll(
                Cohorts.spend(
                    world,
                    7,
                    member ->
                        new double[] {
                          member.trueSpend(7) * Math.exp(member.noise(1) / 4),
                          member.trueSpend(7) * Math.exp(member.noise(2) / 4)
                        }));
          }
          audit.claim(!contest(metric, rows).verdict().contains("within chance"));
        });

    audit.assertClaimedAtMost(0.05);
  }

  @Test
  void theModelThatKnowsTheNewRateWinsAlthoughBothRankAlike() {
    Audit fresh =
        Audit.of(
            "Contest: the challenger goes live",
            "churn fell from 24% to 8%, and only it has learnt that");
    Audit stale =
        Audit.of("Contest: the challenger goes live", "its risks are three times too high");

    Audit.repeat(
        SEED + 2000,
        seed -> {
          List<Example> rows =
              Cohorts.leavers(
                  World.of(300, seed).churn(0.08, 7),
                  7,
                  member -> new double[] {member.trueRisk(7), member.trueRisk(25)});
          fresh.claim(contest(Metric.LOG_LOSS, rows).challengerGoesLive());
          stale.claim(
              new Contest(Metric.LOG_LOSS, rows, Example.column(rows, 1), Example.column(rows, 0))
                  .challengerGoesLive());
        });

    fresh.assertClaimedAtLeast(0.95);
    stale.assertClaimedAtMost(0.05);
  }

  private static double blurred(World.Member member, int noise) {
    return 1 / (1 + Math.exp(member.noise(noise) / 3) * (1 / member.trueRisk(7) - 1));
  }

  private static Contest contest(Metric metric, List<Example> rows) {
    return new Contest(metric, rows, Example.column(rows, 0), Example.column(rows, 1));
  }
}
