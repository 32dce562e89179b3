package io.churnline.model.effect;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.job.campaign.Group;
import io.churnline.job.campaign.RandomAssignment;
import io.churnline.model.data.Example;
import io.churnline.model.data.Inputs;
import io.churnline.model.learn.Candidate;
import io.churnline.model.learn.Ensemble;
import io.churnline.operation.Subscribers;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.spec.Family;
import io.churnline.support.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/**
 * A closed loop of 150 daily rounds without Spark. The lottery, the interval and the learners are
 * the product's; features, labels and the controls' weights are worked out here. {@code
 * ClosedLoopTest} goes through the jobs instead.
 */
@Tag("slow")
@EnabledIfSystemProperty(named = "churnline.faults", matches = "true")
class DailyCampaignTest {
  private static final int HORIZON = Subscribers.HORIZON;
  private static final int START = 43;
  private static final int END = START + 150;
  private static final int BUDGET = 90;
  private static final double CONTROL = 0.25;
  private static final List<String> PLANS = List.of("BASIC", "STUDENT", "LEGACY");
  private static final List<Integer> USABLE = List.of(0, 1, 2);
  private static final Inputs INPUTS =
      new Inputs(
          List.of(
              new Inputs.Input(new FeatureInfo("plan", "plan", true), PLANS, List.of()),
              new Inputs.Input(new FeatureInfo("help", "help", false), List.of(), List.of()),
              new Inputs.Input(new FeatureInfo("lately", "lately", false), List.of(), List.of())));

  /** One customer on one day. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Seen(String id, int day, double[] values) {}

  private record Pick(Seen seen, Group group, double risk) {}

  private final Subscribers customers = new Subscribers(8_000, END);
  private final Map<String, double[]> cohort = new TreeMap<>();
  private final Map<String, Integer> leftOn = new HashMap<>();
  private final List<Seen> examples = new ArrayList<>();
  private final List<Pick> ledger = new ArrayList<>();
  private final Map<String, List<Pick>> picksOf = new HashMap<>();
  private Ensemble risk;
  private EffectSearch.Result effect;

  private void live(int day) {
    customers
        .live(day)
        .lines()
        .map(line -> line.split(",", -1))
        .forEach(
            cells -> {
              double[] values = cohort.getOrDefault(cells[0], new double[] {0, 0.2, 0.2});
              double help = cells[3].equals("help") ? 1 : 0;
              cohort.put(
                  cells[0],
                  new double[] {
                    PLANS.indexOf(cells[2]), 0.85 * values[1] + 0.15 * help, (values[2] + help) / 2
                  });
              if (cells[3].equals("cancel")) {
                cohort.remove(cells[0]);
                leftOn.put(cells[0], day);
              }
            });
    if (day % 14 == 0) {
      cohort.forEach((id, values) -> examples.add(new Seen(id, day, values)));
    }
  }

  private Example labelled(Seen seen) {
    boolean left = leftOn.getOrDefault(seen.id(), END + HORIZON) <= seen.day() + HORIZON;
    return new Example(seen.id().hashCode(), 0, seen.day(), left ? 1 : 0, seen.values(), 1);
  }

  private double weight(Seen seen) {
    return picksOf.getOrDefault(seen.id(), List.of()).stream()
        .filter(pick -> Math.abs(pick.seen().day() - seen.day()) < HORIZON)
        .mapToDouble(
            pick ->
                pick.group() == Group.CONTACT
                    ? 0
                    : pick.seen().day() < seen.day() ? 1 : 1 / CONTROL)
        .reduce(1, (a, b) -> a * b);
  }

  private void train(int today) {
    List<Seen> mature = examples.stream().filter(seen -> seen.day() + HORIZON <= today).toList();
    List<Example> rows = mature.stream().map(this::labelled).toList();
    CrossFit.Fit fit =
        new CrossFit.Fit(
            Candidate.ridge(Family.LOGISTIC_REGRESSION, "spline", 1e-4),
            true,
            Example.labels(rows),
            mature.stream().mapToDouble(this::weight).toArray());
    risk = new Ensemble(INPUTS, new CrossFit(INPUTS, USABLE, rows, 1).onAllRows(List.of(fit), fit));
    List<Pick> picks =
        ledger.stream().filter(pick -> pick.seen().day() + HORIZON <= today).toList();
    if (picks.size() >= 1_000) {
      effect =
          new EffectSearch(
                  new CrossFit(
                      INPUTS,
                      USABLE,
                      picks.stream().map(pick -> labelled(pick.seen())).toList(),
                      1),
                  picks.stream()
                      .mapToDouble(pick -> pick.group() == Group.CONTACT ? 1 : 0)
                      .toArray(),
                  picks.stream().mapToDouble(pick -> 1 - CONTROL).toArray(),
                  picks.stream().mapToDouble(Pick::risk).toArray())
              .run(false);
    }
  }

  private static List<Integer> top(
      double[] scores, List<String> ids, Map<String, Integer> picked, int day) {
    List<Integer> top =
        IntStream.range(0, scores.length)
            .filter(i -> scores[i] > 0 && picked.getOrDefault(ids.get(i), 0) + HORIZON <= day)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -scores[i]))
            .limit(BUDGET)
            .toList();
    top.forEach(i -> picked.put(ids.get(i), day));
    return top;
  }

  @Test
  void aCampaignMeasuresItselfKeepsItsRisksRightAndLearnsWhomToContact() {
    Map<String, Integer> picked = new HashMap<>();
    Map<String, Integer> pickedOnPaperByRisk = new HashMap<>();
    Saves sofar = Saves.NONE;
    double controlsLeft = 0;
    int counted = 0;
    double trueSaves = 0;
    double expected = 0;
    long savedByEffect = 0;
    long savedByRisk = 0;
    IntStream.range(1, START).forEach(this::live);
    for (int day = START; day <= END; day++) {
      live(day);
      if ((day - START) % 14 == 0) {
        train(day);
      }
      List<String> ids = List.copyOf(cohort.keySet());
      double[][] values = cohort.values().toArray(double[][]::new);
      double[] risks =
          Arrays.stream(risk.raw(values)).map(raw -> 1 / (1 + Math.exp(-raw))).toArray();
      boolean byEffect = effect != null && effect.qini().lead() > 2;
      double[] scores =
          byEffect
              ? MathArrays.ebeAdd(
                  effect.points().raw(values),
                  MathArrays.ebeMultiply(effect.proportional().raw(values), risks))
              : risks;
      List<Integer> top = top(scores, ids, picked, day);
      Map<String, Group> groups =
          RandomAssignment.deal(top.stream().map(ids::get).toList(), CONTROL, "day " + day);
      for (int i : top) {
        Pick pick =
            new Pick(new Seen(ids.get(i), day, values[i]), groups.get(ids.get(i)), risks[i]);
        ledger.add(pick);
        picksOf.computeIfAbsent(ids.get(i), id -> new ArrayList<>()).add(pick);
        savedByEffect += byEffect ? customers.trueSave(ids.get(i), day) : 0;
        if (pick.group() == Group.CONTACT) {
          customers.contact(ids.get(i), day);
        }
      }
      for (int i : top(risks, ids, pickedOnPaperByRisk, day)) {
        savedByRisk += byEffect ? customers.trueSave(ids.get(i), day) : 0;
      }
      for (; ledger.get(counted).seen().day() + HORIZON <= day; counted++) {
        Pick pick = ledger.get(counted);
        Losses one = Losses.counted(1, labelled(pick.seen()).label());
        boolean contacted = pick.group() == Group.CONTACT;
        sofar = sofar.plus(contacted ? one : Losses.NONE, contacted ? Losses.NONE : one, CONTROL);
        controlsLeft += contacted ? 0 : one.lost();
        trueSaves += contacted ? customers.trueSave(pick.seen().id(), pick.seen().day()) : 0;
        expected += contacted ? 0 : pick.risk();
      }
      assertThat(trueSaves).isBetween(sofar.dailyInterval().low(), sofar.dailyInterval().high());
    }

    System.out.println(
        Words.format(
            "Saved %.0f (%s), truly %.0f. Of the controls %.0f left, and %.0f were expected to. By effect %d, by risk %d.",
            sofar.estimate(),
            sofar.dailyInterval(),
            trueSaves,
            controlsLeft,
            expected,
            savedByEffect,
            savedByRisk));
    assertThat(expected / controlsLeft).isBetween(0.9, 1.1);
    assertThat(savedByEffect).isPositive().isGreaterThanOrEqualTo(savedByRisk * 3 / 2);
  }
}
