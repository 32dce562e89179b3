package io.churnline.job.periods;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.job.publish.ExportedTable;
import io.churnline.pipeline.time.AsOfCalendar;
import io.churnline.run.upkeep.Erasure;
import io.churnline.testing.LakeSearch;
import io.churnline.testing.RecordingConsole;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Simulated billing exports, through the jobs up to features. */
class BillingExportTest {
  private static final String YAML =
      """
      sources:
        billing: {kind: periods, path: '%s', id: customer, key: sub, start: began, end: ended,
                  notice: asked, amount: mrr, fixed: [plan]}
      churn: {subscription: billing, horizon: 30, except: "cause = 'death'"}
      train: {history: 7}
      """;
  private static final String HEADER = "sub,customer,began,ended,asked,mrr,plan,status,cause\n";
  private static final String ON_MARCH_31 =
      HEADER
          + """
      1,stays,2025-01-01,9999-12-31,,10,basic,active,
      2,leaves,2025-01-01,,,20,pro,active,
      3,changes,2025-01-01,,,10,basic,active,
      5,dies,2025-01-01,,,10,basic,active,
      6,notice,2025-01-01,,2025-03-25,10,basic,active,
      7,grace,2025-01-01,2025-03-31,,10,basic,ended,
      """;
  private static final String IN_MAY =
      HEADER
          + """
      8,new,2025-05-20,,,10,basic,active,
      1,stays,2025-01-01,9999-12-31,,10,basic,active,
      2,leaves,2025-01-01,2025-04-30,2025-04-02,20,pro,ended,
      3,changes,2025-01-01,2025-04-10,,10,basic,ended,
      4,changes,2025-04-17,,,30,pro,active,
      5,dies,2025-01-01,2025-04-05,,10,basic,ended,death
      6,notice,2025-01-01,2025-04-20,2025-03-25,10,basic,ended,
      7,grace,2025-01-01,2025-03-31,,10,basic,ended,
      """;
  private static final String D = "2025-03-31";

  @TempDir Path folder;

  private static void assertLabelsAndLeaving(TestPipeline pipeline) {
    assertThat(pipeline.column(ExportedTable.LABELS, D, "label"))
        .isEqualTo(Map.of("stays", 0, "leaves", 1, "changes", 0));
    assertThat(pipeline.rows(ExportedTable.LEAVING, D, D))
        .extracting(row -> row.get("entity_id") + " " + row.get("state") + " " + row.get("since"))
        .containsExactly("grace grace 2025-03-31", "notice notice 2025-03-25");
  }

  @Test
  void anOverwrittenExportLabelsThePastAndLeavesItsFeaturesCurrent() {
    TestPipeline pipeline = new TestPipeline(folder, YAML.formatted("billing.csv"));
    pipeline.write("billing.csv", ON_MARCH_31).run(TestPipeline.TO_FEATURES, D);
    String before = pipeline.view().clean().featuresFrom(LocalDate.parse(D));

    pipeline.write("billing.csv", IN_MAY).run(TestPipeline.TO_FEATURES, "2025-05-20");

    assertThat(pipeline.view().clean().featuresFrom(LocalDate.parse(D))).isEqualTo(before);
    assertThat(pipeline.rows(ExportedTable.FEATURES, D, D))
        .hasSize(4)
        .allSatisfy(
            row -> assertThat(row).containsKeys("plan", "tenure").doesNotContainKey("status"));
    assertLabelsAndLeaving(pipeline);
  }

  @Test
  @Tag("slow")
  void datedExportsGiveTheSameLabelsAndCanBeErased() {
    TestPipeline pipeline = new TestPipeline(folder, YAML.formatted("in/{date}.csv"));
    pipeline.write("in/" + D + ".csv", ON_MARCH_31).run(TestPipeline.TO_FEATURES, D);

    pipeline.write("in/2025-05-20.csv", IN_MAY).run(TestPipeline.TO_FEATURES, "2025-05-20");

    assertLabelsAndLeaving(pipeline);
    assertThat(pipeline.column(ExportedTable.FEATURES, "2025-05-20", "status"))
        .isEqualTo(Map.of("stays", "active", "changes", "active", "new", "active"));
    assertThat(pipeline.lake().periods().snapshot().rows("2025-05-20"))
        .as("changed periods")
        .isEqualTo(6);

    new Erasure(
            pipeline.pipeline(),
            pipeline.lake(),
            new RecordingConsole(),
            pipeline::spark,
            List.of("stays"))
        .run();

    assertThat(LakeSearch.filesHolding(pipeline.lake(), "stays")).isEmpty();
  }

  @Test
  void badPeriodsAreRejectedWithTheirReason() {
    TestPipeline pipeline = new TestPipeline(folder, YAML.formatted("billing.csv"));
    pipeline
        .write(
            "billing.csv",
            HEADER
                + """
        1,a,2025-02-01,2025-01-31,,10,basic,,
        2,b,,,,10,basic,,
        3,c,2025-01-01,soon,,10,basic,,
        4,d,2025-01-01,,,10,basic,,
        4,d,2025-01-01,,,15,basic,,
        5,e,2025-01-01,,,10,basic,,
        5,e,2025-01-01,,,10,basic,,
        """)
        .run(TestPipeline.TO_CLEAN, D);

    assertThat(pipeline.rows(ExportedTable.REJECTS))
        .extracting(row -> row.get("line") + " " + row.get("reason"))
        .containsExactly(
            "2 ends before it starts: ended is 2025-01-31, and began is 2025-02-01",
            "3 no start",
            "4 bad time: ended is 'soon'",
            "5 conflicting key: a later row has the same key and other values",
            "7 duplicate");
  }

  @Test
  void termsThatHaveRunOutInAStaleExportHoldTheDateBack() {
    StringBuilder terms = new StringBuilder("customer,began,until\n");
    for (int i = 0; i < 900; i++) {
      LocalDate start = LocalDate.parse(D).minusDays(i / 10);
      terms.append("c%s,%s,%s\n".formatted(i % 300, start, start.plusDays(30)));
    }
    TestPipeline pipeline =
        new TestPipeline(
                folder,
                """
        sources: {billing: {path: terms.csv, id: customer, start: began, expires: until}}
        churn: {subscription: billing, horizon: 30}
        """)
            .write("terms.csv", terms.toString());

    assertThatThrownBy(() -> pipeline.run(TestPipeline.TO_CLEAN, "2025-04-20"))
        .hasMessageContaining("the export reaches only to " + D);
    AsOfCalendar calendar = pipeline.view().clean().calendar();
    assertThat(
            Stream.of("2025-02-22", "2025-02-23")
                .map(day -> calendar.mature(LocalDate.parse(day), LocalDate.parse("2025-06-01"))))
        .containsExactly(true, false);
  }
}
