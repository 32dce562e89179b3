package io.churnline.job.features;

import static io.churnline.testing.TestPipeline.TO_FEATURES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.churnline.cli.simulate.Simulation;
import io.churnline.job.Stage;
import io.churnline.job.publish.ExportedTable;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.testing.TestPipeline;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class EventFeaturesTest {
  private static final String DAY = "2025-03-10";

  @TempDir Path folder;

  private static String visits(String user, String what, int... days) {
    return IntStream.of(days)
        .mapToObj(day -> "%s,2025-03-%02d,%s\n".formatted(user, day, what))
        .collect(Collectors.joining());
  }

  @Test
  void eachCohortRuleKeepsOutTheCustomerWhoJustFailsIt() {
    TestPipeline pipeline =
        new TestPipeline(
            folder,
            """
            sources:
              log: {path: log.csv, id: user, time: at, duplicates: {keep: true}}
              staff: {path: staff.csv, id: user}
            churn: {event: "what = 'quit'", horizon: 2}
            cohort:
              active_within: 3
              min_tenure: 7
              events: {more_than: 4, within: 8}
              active_days: {more_than: 3, within: 8}
              run: {more_than: 1}
              used: {event: "what = 'chat'", within: 8}
              block_list: {source: staff, ids: [listed]}
            features: {aggregates: {visits: {count: "*"}}}
            """);
    StringBuilder log = new StringBuilder("user,at,what\n");
    Stream.of("stays", "quits", "quit_before", "staff", "listed")
        .forEach(user -> log.append(visits(user, "chat", 3, 3, 5, 7, 8)));
    log.append(
            visits("quits", "quit", 12)
                + visits("quit_before", "quit", 10)
                + visits("stays", "quit", 13))
        .append(visits("silent", "chat", 3, 3, 5, 6, 7) + visits("new", "chat", 4, 4, 6, 7, 8))
        .append(
            visits("few_events", "chat", 2, 3, 5, 7, 8)
                + visits("few_days", "chat", 2, 3, 3, 3, 7, 8))
        .append(
            visits("no_run", "chat", 3, 3, 5, 7, 9)
                + visits("no_chat", "feed", 3, 3, 5, 7, 8)
                + visits("no_chat", "chat", 2, 11));
    pipeline.write("log.csv", log.toString()).write("staff.csv", "user\nstaff\n");

    pipeline.run(TO_FEATURES, DAY, "2025-03-12", false);

    assertThat(pipeline.labels(DAY)).isEqualTo(Map.of("stays", 0.0, "quits", 1.0));
  }

  @Test
  void aSilenceIsWeighedAgainstTheCustomersOwnRhythmAndSeason() {
    TestPipeline pipeline =
        new TestPipeline(
                folder,
                "sources: {log: {path: log.csv, id: user, time: at, missing_days: normal}}\nchurn: {horizon: 100}\ntrain: {history: 7}")
            .write(
                "log.csv",
                """
        user,at,paid
        daily,2025-02-01,1.5
        daily,2025-02-02,9.5
        daily,2025-02-03,2.5
        daily,2025-02-04,3.5
        rare,2024-03-11,1.5
        rare,2024-03-12,1.5
        rare,2024-06-19,1.5
        rare,2024-06-20,1.5
        rare,2025-02-04,1.5
        """);

    pipeline.run(TO_FEATURES, DAY);

    Map<Object, Object> alive = pipeline.column(ExportedTable.FEATURES, DAY, "chance_alive");
    assertThat((Double) alive.get("daily"))
        .isCloseTo(1 / (1 + Math.pow(52.0 / 18, 3.5) / 6), within(1e-9));
    assertThat((Double) alive.get("rare")).isGreaterThan(0.8);
    // 52 weeks before March 11 to June 18 are March 12 to June 19.
    assertThat(pipeline.column(ExportedTable.FEATURES, DAY, "active_days_year_before"))
        .isEqualTo(Map.of("daily", 0.0, "rare", 2.0));
    assertThat(pipeline.rows(ExportedTable.FEATURES, DAY, DAY))
        .filteredOn(row -> row.containsValue("daily"))
        .singleElement(InstanceOfAssertFactories.MAP)
        .containsEntry("paid_largest", 9.5)
        .containsEntry("paid_latest", 3.5)
        .containsEntry("events_365d", 4.0)
        .containsEntry("visits_missed", 34 * 4.0 / 38);
  }

  @Test
  void sourcesJoinOnTheCustomerAsOfTheDate() {
    TestPipeline pipeline =
        new TestPipeline(
                folder,
                """
                sources:
                  log: {path: log.csv, id: user, time: at}
                  spend: {path: "spend/{date}.csv", id: account, kind: daily}
                  plans: {path: plans.csv, id: user, time: since, kind: attributes}
                  people: {path: people.csv, id: user, fixed: [closed]}
                churn: {horizon: 2}
                features:
                  windows: [7]
                  aggregates:
                    paid: {sum: net amount, source: spend}
                  derived:
                    paid_per_year_of_age: paid_7d / age
                """)
            .write("log.csv", "user,at,what\n" + visits("1", "x", 9) + visits("2", "x", 9))
            .write("spend/2025-03-03.csv", "account,net amount\n1,100\n")
            .write("spend/2025-03-04.csv", "account,net amount\n1.0,5\n3,7\n")
            .write(
                "plans.csv",
                "user,since,plan\n1,2025-01-01,free\n1,2025-03-10,gold\n1,2025-03-11,none\n2,2025-02-01,gold\n2,2025-03-02,\n")
            .write(
                "people.csv",
                "user,age,email,closed\n1,20,a@example.com,2025-03-01\n2,0,b@example.com,2025-04-01\n");

    pipeline.run(TO_FEATURES, DAY);

    assertThat(pipeline.rows(ExportedTable.FEATURES))
        .map(Object::toString)
        .containsExactly(
            "{entity_id=1, as_of_date=2025-03-10, paid_7d=5.0, age=20.0, days_since_closed=9.0, plan=gold, paid_per_year_of_age=0.25}",
            "{entity_id=2, as_of_date=2025-03-10, paid_7d=0.0, age=0.0, days_since_closed=null, plan=null, paid_per_year_of_age=null}");
  }

  @Test
  void automaticFeaturesCoverBehaviourAndLeaveOutIdsNamesAndProse() throws IOException {
    new Simulation(Simulation.Kind.MUSIC, folder.resolve("in"), 80, LocalDate.of(2025, 3, 1), 5)
        .runThrough(LocalDate.parse(DAY));
    TestPipeline pipeline =
        new TestPipeline(
            folder, "sources: {e: {path: in, id: userId, time: ts}}\nchurn: {horizon: 14}");

    assertThat(pipeline.run(TO_FEATURES, DAY)).doesNotContain("Planning again");

    assertThat(pipeline.rows(ExportedTable.FEATURES).get(0).keySet())
        .contains(
            "days_since_last_event",
            "days_since_first_event",
            "events_7d",
            "active_days_28d",
            "mean_gap",
            "events_trend_7d",
            "page_thumbs_down_7d",
            "page_thumbs_down_share_28d",
            "length_sum_28d",
            "level_last",
            "days_since_registration")
        .noneMatch(name -> name.matches("(?i).*(name|sessionid|userid|agent|artist).*|song.*"));
  }

  @Test
  void aChangedDefinitionRebuildsEveryStoredDate() {
    String yaml =
        "sources: {log: {path: log.csv, id: user, time: at}}\nchurn: {horizon: 2}\nfeatures: {windows: all, aggregates: {f: {%s}}}";
    TestPipeline pipeline =
        new TestPipeline(folder, yaml.formatted("count: '*'"))
            .write("log.csv", "user,at,what\n" + visits("1", "x", 8, 9, 10));
    pipeline.run(TO_FEATURES, "2025-03-09");

    pipeline.define(yaml.formatted("last: what"));
    pipeline.run(TO_FEATURES, DAY);

    assertThat(pipeline.column(ExportedTable.FEATURES, "2025-03-09", "f"))
        .isEqualTo(Map.of("1", "x"));
    assertThat(pipeline.run(TO_FEATURES, DAY)).contains("features: nothing new");
  }

  @Test
  void goingOnFromRunningTotalsGivesWhatReadingAllHistoryGives() throws IOException {
    new Simulation(Simulation.Kind.SOCIAL, folder, 60, LocalDate.of(2025, 2, 1), 5)
        .runThrough(LocalDate.parse(DAY));
    TestPipeline pipeline =
        new TestPipeline(
            folder,
            """
        sources:
          logins: {path: "logins/{date}.csv", id: user_id, time: time}
          spend: {path: "spend/{date}.csv", id: user_id, kind: daily}
          profiles: {path: "profiles/{date}.csv", id: user_id, kind: attributes}
        churn: {horizon: 2}
        features: {windows: [3, 10, all]}
        """);
    pipeline.run(TO_FEATURES, "2025-03-09");
    Snapshot<Stamps.Built> daily = pipeline.lake().daily("logins").snapshot();
    File oldDay =
        new File(
            new org.apache.hadoop.fs.Path(
                    daily.stored(daily.state().filesOf("2025-02-03").get(0)).path())
                .toUri());
    Path aside = Files.move(oldDay.toPath(), folder.resolve("aside"));

    pipeline.run(TO_FEATURES, DAY);

    List<Map<String, Object>> continued = pipeline.rows(ExportedTable.FEATURES);
    Files.move(aside, oldDay.toPath());
    pipeline.run(List.of(Stage.FEATURES), DAY, DAY, true);
    assertThat(continued)
        .hasSizeGreaterThan(50)
        .containsExactlyElementsOf(pipeline.rows(ExportedTable.FEATURES));
  }
}
