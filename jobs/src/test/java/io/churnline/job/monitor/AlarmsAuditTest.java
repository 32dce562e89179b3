package io.churnline.job.monitor;

import io.churnline.cli.simulate.World;
import io.churnline.cli.simulate.World.Member;
import io.churnline.lake.MonitoringStamp.Outcome;
import io.churnline.model.metrics.Metrics;
import io.churnline.pipeline.spec.MonitorSpec;
import io.churnline.testing.Audit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The warnings about outcomes, on the lists of a model that is right or plainly wrong. */
@Tag("audit")
class AlarmsAuditTest {
  private static final long SEEDS = 952_000;
  private static final int HORIZON = 7;
  private static final Alarms ALARMS = new Alarms(MonitorSpec.DEFAULT, true);
  private static final String WORSE = "Warning: did worse than validation";
  private static final String OFF = "Warning: scores too high or too low";

  @Test
  void soundRisksSeldomWarnInAMonth() {
    readDaily(true, 30);
  }

  @Test
  @Tag("long")
  void soundRisksSeldomWarnInAYear() {
    readDaily(true, 365);
  }

  @Test
  @Tag("long")
  void soundAmountsSeldomWarnInAYear() {
    readDaily(false, 365);
  }

  private static void readDaily(boolean churn, int days) {
    String what =
        churn ? "Sound risks of 200 customers" : "Sound log-normal spend of 200 customers";
    Audit worse = Audit.of(WORSE, what + ", read daily for " + days + " days");
    Audit off = Audit.of(OFF, what + ", read daily for " + days + " days");
    // Spend is predicted without knowing who the large customers are.
    double meanSpend =
        shop(100_000, 1).customers().stream().mapToDouble(AlarmsAuditTest::spend).sum() / 100_000;
    ToDoubleFunction<Member> model = churn ? AlarmsAuditTest::risk : member -> meanSpend;
    Audit.repeat(
        SEEDS,
        seed -> {
          World earlier = shop(2000, -seed);
          Metrics promised = after(earlier, score(earlier, model, churn, null)).realised();
          World world = shop(200, seed);
          Deque<Supplier<Outcome>> lists = new ArrayDeque<>();
          boolean declined = false;
          boolean missed = false;
          for (int day = 1; day < days + HORIZON; day++) {
            lists.add(score(world, model, churn, promised));
            world.run(1);
            if (day >= HORIZON) {
              Outcome outcome = lists.remove().get();
              declined |= ALARMS.declined(outcome);
              missed |= ALARMS.missedTotal(outcome);
            }
          }
          worse.claim(declined);
          off.claim(missed);
        });
    off.assertClaimedAtMost(0.05);
    worse.assertClaimedAtMost(0.05);
  }

  @Test
  void risksThatAreOffByAFactorOfTwoWarn() {
    for (double factor : new double[] {0.5, 2}) {
      String change = factor < 1 ? "halves" : "doubles";
      Audit off = Audit.of(OFF, "Churn of 6% among 2,000 customers " + change);
      Audit.repeat(
          SEEDS,
          seed -> {
            World world = World.of(2000, seed).churn(0.06, HORIZON);
            Supplier<Outcome> list = score(world, AlarmsAuditTest::risk, true, null);
            off.claim(ALARMS.missedTotal(after(world.scaleChurn(factor), list)));
          });
      off.assertClaimedAtLeast(0.9);
    }
  }

  @Test
  void aRankingThatHasBecomeNoiseWarns() {
    Audit worse = Audit.of(WORSE, "The ranking of 2,000 customers has become noise");
    Audit.repeat(
        SEEDS,
        seed -> {
          World world = World.of(2000, seed).churn(0.06, HORIZON);
          Metrics promised =
              after(world, score(world, AlarmsAuditTest::risk, true, null)).realised();
          ToDoubleFunction<Member> noise = member -> 0.06 + 0.005 * member.noise(1);
          worse.claim(ALARMS.declined(after(world, score(world, noise, true, promised))));
        });
    worse.assertClaimedAtLeast(0.9);
  }

  @Test
  void amountsThatAreOffWarn() {
    Audit off = Audit.of(OFF, "The spend of 800 shoppers is predicted 24% too low");
    Audit worse = Audit.of(WORSE, "The spend of 800 shoppers is no longer told apart");
    Audit.repeat(
        SEEDS,
        seed -> {
          World world = World.of(800, seed).churn(0, HORIZON).orders(0.5).valueSigma(0.5);
          Metrics promised =
              after(world, score(world, AlarmsAuditTest::spend, false, null)).realised();
          double mean =
              world.customers().stream()
                  .mapToDouble(AlarmsAuditTest::spend)
                  .average()
                  .orElseThrow();
          Supplier<Outcome> flat = score(world, member -> mean, false, promised);
          Supplier<Outcome> low = score(world, member -> 0.76 * spend(member), false, promised);
          off.claim(ALARMS.missedTotal(after(world, low)));
          worse.claim(ALARMS.declined(flat.get()));
        });
    off.assertClaimedAtLeast(0.9);
    worse.assertClaimedAtLeast(0.9);
  }

  @Test
  void aFewControlsWhoStandForManyRaiseNoWarning() {
    String campaign = "Sound risks, where one control stands for ten picks, read for 8 weeks";
    Audit off = Audit.of(OFF, campaign);
    Audit worse = Audit.of(WORSE, campaign);
    Audit.repeat(
        SEEDS,
        seed -> {
          World world = World.of(600, seed).churn(0.1, HORIZON);
          Metrics promised =
              after(world, score(world, AlarmsAuditTest::risk, true, null)).realised();
          SplittableRandom lottery = new SplittableRandom(seed);
          boolean declined = false;
          boolean missed = false;
          for (int week = 0; week < 8; week++) {
            List<Member> cohort = ranked(world, AlarmsAuditTest::risk);
            world.run(HORIZON);
            List<Row> rows = new ArrayList<>();
            for (Member member : cohort) {
              int copies = member.signal() < 0.5 ? 1 : lottery.nextInt(10) == 0 ? 10 : 0;
              double label = member.hasLeft() ? 1 : 0;
              Row row = RowFactory.create(risk(member), label, false, 0.0, copies);
              rows.addAll(Collections.nCopies(copies, row));
            }
            Outcome outcome = outcome(rows, true, promised);
            declined |= ALARMS.declined(outcome);
            missed |= ALARMS.missedTotal(outcome);
          }
          worse.claim(declined);
          off.claim(missed);
        });
    off.assertClaimedAtMost(0.05);
    worse.assertClaimedAtMost(0.05);
  }

  private static double risk(Member member) {
    return member.trueRisk(HORIZON);
  }

  private static double spend(Member member) {
    return member.trueSpend(HORIZON);
  }

  private static World shop(int customers, long seed) {
    return World.of(customers, seed).churn(0.04, HORIZON).orders(0.05).valueSigma(1.5);
  }

  private static Outcome after(World world, Supplier<Outcome> list) {
    world.run(HORIZON);
    return list.get();
  }

  /** Scores today's customers. Ask for the outcome a horizon later. */
  private static Supplier<Outcome> score(
      World world, ToDoubleFunction<Member> model, boolean churn, Metrics promised) {
    List<Member> cohort = ranked(world, model);
    double[] predictions = cohort.stream().mapToDouble(model).toArray();
    double[] spent = cohort.stream().mapToDouble(Member::spent).toArray();
    return () -> {
      List<Row> rows = new ArrayList<>();
      for (int i = 0; i < predictions.length; i++) {
        Member member = cohort.get(i);
        double label = churn ? (member.hasLeft() ? 1 : 0) : member.spent() - spent[i];
        rows.add(RowFactory.create(predictions[i], label, false, 0.0, 1));
      }
      return outcome(rows, churn, promised);
    };
  }

  private static List<Member> ranked(World world, ToDoubleFunction<Member> model) {
    record Scored(Member member, double score) {}
    return world.customers().stream()
        .map(member -> new Scored(member, model.applyAsDouble(member)))
        .sorted(Comparator.comparingDouble(scored -> -scored.score()))
        .map(Scored::member)
        .toList();
  }

  private static Outcome outcome(List<Row> rows, boolean churn, Metrics promised) {
    return OutcomeTally.outcome(List.of(new OutcomeTally(rows.iterator(), churn)), promised);
  }
}
