package io.churnline.operation;

import static io.churnline.operation.Shop.day;
import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.job.campaign.CampaignResults;
import io.churnline.job.publish.ExportedTable;
import io.churnline.job.train.ModelChoice;
import io.churnline.pipeline.time.Dates;
import io.churnline.run.Runner;
import io.churnline.run.status.Status;
import io.churnline.run.upkeep.Erasure;
import io.churnline.testing.RecordingConsole;
import io.churnline.testing.TestPipeline;
import io.churnline.testing.TinyLake;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/**
 * One small campaign, from March 11 to 16 but for the 14th, with a horizon and a rest of 3 days.
 */
@Tag("slow")
class CampaignTest {
  private static final String YAML =
      """
      sources:
        log: {path: in, id: user, time: at}
        calls: {path: calls, id: user, time: at}
      churn: {horizon: 3}
      features: {windows: [3], aggregates: {visits: {count: "*"}, silent: {days_since: "*"}}}
      train: {folds: 2, models: [{family: xgboost, grid: {trees: 5}}], flag: {budget: 20}}
      campaign: {start: 2025-03-11, control: 0.25, sent: calls}
      report: {value: visits_3d}
      """;

  private static TestPipeline pipeline;
  private static List<Map<String, Object>> ledger;

  @BeforeAll
  static void run(@TempDir Path folder) {
    pipeline = TinyLake.withDays(new TestPipeline(folder, YAML), 16);
    // So few rows cannot show that a model beats chance.
    pipeline.run(Shop.ALL_JOBS, day(10));
    new ModelChoice(pipeline.pipeline(), pipeline.lake()).promote(null, "for the test");
    IntStream.rangeClosed(10, 13).forEach(day -> pipeline.run(Shop.ALL_JOBS, day(day)));
    List<Map<String, Object>> first = pipeline.rows(ExportedTable.CONTACTS, day(11), day(11));
    pipeline.write(
        "calls/made.csv",
        Stream.concat(ids(first, "contact").limit(9), ids(first, "control").limit(1))
            .map(id -> id + "," + day(12) + "\n")
            .collect(Collectors.joining("", "user,at\n", "")));
    pipeline.run(Shop.ALL_JOBS, day(15));
    pipeline.run(TestPipeline.ALL, day(16));
    ledger = contacts(pipeline);
  }

  private static List<Map<String, Object>> contacts(TestPipeline of) {
    return of.rows(ExportedTable.CONTACTS, day(1), day(16));
  }

  private static Stream<Object> ids(List<Map<String, Object>> picks, String group) {
    return picks.stream()
        .filter(pick -> pick.get("group").equals(group))
        .map(pick -> pick.get("entity_id"));
  }

  private static List<Map<String, Object>> on(int day) {
    return ledger.stream().filter(pick -> pick.get("as_of_date").equals(march(day))).toList();
  }

  private static CampaignResults results(TestPipeline of) {
    return Status.of(of.withoutSpark(Dates.of(march(16)), false), false).campaign();
  }

  /** Of the picks whose label is mature on March 16. */
  private static CampaignResults.Arm counted(TestPipeline of, String group) {
    List<Object> labels = new ArrayList<>();
    Set<Object> customers = new HashSet<>();
    for (int day = 11; day <= 13; day++) {
      ids(on(day), group)
          .map(of.labels(day(day))::get)
          .filter(Objects::nonNull)
          .forEach(labels::add);
      ids(on(day), group).forEach(customers::add);
    }
    return new CampaignResults.Arm(
        labels.size(), Collections.frequency(labels, 1.0), (long) customers.size());
  }

  @Test
  void eachDateFromTheStartSpendsTheBudgetWithItsShareOfControls() {
    assertThat(on(10)).isEmpty();
    for (int day : List.of(11, 12, 13, 15, 16)) {
      assertThat(ids(on(day), "contact")).hasSize(15);
      assertThat(ids(on(day), "control")).hasSize(5);
    }
  }

  @Test
  void thePicksAreTheHighestRanksThatAreNotRestingAndThoseToContactAreFlagged() {
    Set<Object> resting =
        on(13).stream().map(pick -> pick.get("entity_id")).collect(Collectors.toSet());
    List<Map<String, Object>> scores = pipeline.rows(ExportedTable.SCORES, day(15), day(15));
    List<Map<String, Object>> top =
        scores.stream().filter(row -> !resting.contains(row.get("entity_id"))).limit(20).toList();

    assertThat(on(15))
        .map(pick -> List.of(pick.get("entity_id"), pick.get("group")))
        .isEqualTo(
            top.stream().map(row -> List.of(row.get("entity_id"), row.get("group"))).toList());
    assertThat(scores)
        .filteredOn(row -> row.get("flagged").equals(true))
        .isEqualTo(top.stream().filter(row -> row.get("group").equals("contact")).toList());
  }

  @Test
  void statusCountsTheMaturePicksByTheirGroup() {
    assertThat(results(pipeline).contact()).isEqualTo(counted(pipeline, "contact"));
    assertThat(results(pipeline).control()).isEqualTo(counted(pipeline, "control"));
  }

  @Test
  void statusSaysWhoWasReached() {
    assertThat(results(pipeline).reached()).isEqualTo(new CampaignResults.Reached(9, 75, 1, 25));
  }

  @Test
  void theReportOpensWithTheCampaign() {
    assertThat(pipeline.lake().reports().read(march(16)).orElseThrow())
        .containsSubsequence(
            "<h2>The campaign", "It is not clear yet", "Revenue saved", "<h2>Today");
  }

  @Test
  @EnabledIfSystemProperty(named = "churnline.faults", matches = "true")
  void forgettingTakesOutThatCustomersPicksAndNoOthers(@TempDir Path folder) {
    TestPipeline copy = pipeline.copyTo(folder);
    String id = (String) on(11).get(0).get("entity_id");

    new Erasure(copy.pipeline(), copy.lake(), new RecordingConsole(), copy::spark, List.of(id))
        .run();

    assertThat(contacts(copy))
        .isEqualTo(ledger.stream().filter(pick -> !pick.get("entity_id").equals(id)).toList());
  }

  @Test
  void aSecondRunNeedsNoSpark() {
    assertThat(
            Runner.run(
                pipeline.withoutSpark(new Dates(march(15), march(16)), false), TestPipeline.ALL))
        .isFalse();
  }

  @Test
  @EnabledIfSystemProperty(named = "churnline.faults", matches = "true")
  void aLateFileChangesTheCountsButNoPickAndAnOlderDateGetsNone(@TempDir Path folder) {
    TestPipeline copy = pipeline.copyTo(folder);
    copy.write(
        "in/late.csv",
        ids(on(11), "contact")
            .map(id -> id + "," + day(12) + "T09:30:00,1\n")
            .collect(Collectors.joining("", Shop.HEADER, "")));

    String said = copy.run(TestPipeline.ALL, day(14), day(16), false);

    assertThat(said).contains("no picks for " + day(14));
    assertThat(contacts(copy)).isEqualTo(ledger);
    assertThat(results(copy).contact())
        .isEqualTo(counted(copy, "contact"))
        .isNotEqualTo(results(pipeline).contact());
  }
}
