package io.churnline.operation;

import static io.churnline.operation.Shop.day;
import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.churnline.job.campaign.CampaignHistory;
import io.churnline.job.campaign.CampaignResults;
import io.churnline.job.monitor.Monitoring;
import io.churnline.job.publish.ExportedTable;
import io.churnline.support.Words;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** A campaign of 20 weeks, whose picks change what the simulated customers do next. */
@Tag("slow")
@EnabledIfSystemProperty(named = "churnline.faults", matches = "true")
class ClosedLoopTest {
  private static final int START = 43;
  private static final int END = START + 140;
  private static final int DAYS_BETWEEN_RUNS = Integer.getInteger("churnline.step", 7);
  private static final int BUDGET = 90 * DAYS_BETWEEN_RUNS;
  private static final String YAML =
      """
      sources: {log: {path: in, id: user, time: at}}
      churn: {event: "page = 'cancel'", horizon: %d}
      cohort: {active_within: 28}
      features:
        auto: false
        windows: [7, 28]
        aggregates:
          visits: {count: "*"}
          help: {count: "page = 'help'"}
          since_help: {days_since: "page = 'help'"}
          since_home: {days_since: "page = 'home'"}
          tariff: {last: plan, windows: [all]}
      train: {every: 28, flag: {budget: %d}}
      campaign: {start: %s, control: 0.25}
      """
          .formatted(Subscribers.HORIZON, BUDGET, day(START));

  private static final Subscribers CUSTOMERS = new Subscribers(8_000, END);
  // A second campaign, on paper, that ranks the same customers by risk and has a rest of its own.
  private static final Map<String, Integer> PICKED_BY_RISK = new HashMap<>();

  private static TestPipeline pipeline;
  private static CampaignHistory history;
  private static final NavigableMap<LocalDate, Integer> TRUE_SAVES = new TreeMap<>();
  private static long savedByEffect;
  private static long savedByRisk;

  @BeforeAll
  static void run(@TempDir Path folder) {
    pipeline = new TestPipeline(folder, YAML);
    StringBuilder records = new StringBuilder();
    for (int day = 1; day <= END; day++) {
      records.append(CUSTOMERS.live(day));
      if (day >= START && (day - START) % DAYS_BETWEEN_RUNS == 0) {
        pipeline.write("in/" + day(day) + ".csv", Subscribers.HEADER + records);
        records.setLength(0);
        String said = pipeline.run(day == END ? TestPipeline.ALL : Shop.ALL_JOBS, day(day));
        said.lines().filter(line -> line.contains("picked by")).forEach(System.out::println);
        act(day, said.contains("picked by effect"));
      }
    }
    history = new CampaignHistory(march(END), pipeline.view());
    CampaignResults results = history.results(Optional.empty()).orElseThrow();
    System.out.println(String.join("\n", results.sentences()));
    System.out.println(
        Words.format(
            "True saves %d. Risk of the controls %.3f. Saved by effect %d, and by risk %d.",
            TRUE_SAVES.headMap(history.savedByDate().lastKey(), true).values().stream()
                .mapToInt(count -> count)
                .sum(),
            history.expectedOfControls(),
            savedByEffect,
            savedByRisk));
  }

  private static void act(int day, boolean byEffect) {
    List<Map<String, Object>> scores = pipeline.rows(ExportedTable.SCORES, day(day), day(day));
    int saved = 0;
    for (Map<String, Object> row : scores) {
      String id = (String) row.get("entity_id");
      if ("contact".equals(row.get("group"))) {
        CUSTOMERS.contact(id, day);
        saved += CUSTOMERS.trueSave(id, day);
      }
      savedByEffect += byEffect && row.get("group") != null ? CUSTOMERS.trueSave(id, day) : 0;
    }
    TRUE_SAVES.put(march(day), saved);
    PICKED_BY_RISK.values().removeIf(picked -> picked + Subscribers.HORIZON <= day);
    List<String> byRisk =
        scores.stream()
            .sorted(Comparator.comparingDouble(row -> -(Double) row.get("prediction")))
            .map(row -> (String) row.get("entity_id"))
            .filter(id -> !PICKED_BY_RISK.containsKey(id))
            .limit(BUDGET)
            .toList();
    for (String id : byRisk) {
      PICKED_BY_RISK.put(id, day);
      savedByRisk += byEffect ? CUSTOMERS.trueSave(id, day) : 0;
    }
  }

  @Test
  void theIntervalHoldsTheTrueSavesAtEveryLook() {
    assertThat(history.savedByDate())
        .hasSizeGreaterThan(120 / DAYS_BETWEEN_RUNS)
        .allSatisfy(
            (date, saved) ->
                assertThat(
                        TRUE_SAVES.headMap(date, true).values().stream()
                            .mapToDouble(count -> count)
                            .sum())
                    .isBetween(saved.interval().low(), saved.interval().high()));
  }

  @Test
  void theControlsLeaveAsPredicted() {
    assertThat(history.expectedOfControls())
        .isCloseTo(
            history.results(Optional.empty()).orElseThrow().controlRate(), withinPercentage(10));
  }

  @Test
  void rankingByEffectSavesHalfAsManyAgainAsRankingByRisk() {
    assertThat(savedByRisk).isPositive();
    assertThat(savedByEffect).isGreaterThanOrEqualTo(savedByRisk * 3 / 2);
  }

  @Test
  void monitoringNeverCallsTheModelFailing() {
    Monitoring monitoring = Monitoring.asOf(march(END), pipeline.view());

    assertThat(monitoring.outcomes().values())
        .isNotEmpty()
        .noneMatch(monitoring.alarms()::declined);
  }
}
