package io.churnline.job.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.job.Stage;
import io.churnline.job.publish.ExportedTable;
import io.churnline.lake.Reports;
import io.churnline.lake.table.ErasedIds;
import io.churnline.model.metrics.Figures;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.pipeline.time.Dates;
import io.churnline.run.Runner;
import io.churnline.support.DataException;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class ReportContentTest {
  private static final String DAY = "2025-03-01";
  private static final LocalDate DATE = LocalDate.parse(DAY);
  private static final List<Stage> REPORT = List.of(Stage.REPORT);
  private static final String YAML =
      "sources: {customers: {path: in.csv, id: id}}\nchurn: {label: left}\n";

  @TempDir static Path prepared;
  private static String afterClean;
  private static String afterFeatures;
  private static TestPipeline scored;

  @TempDir Path folder;

  @BeforeAll
  static void reportAtEachStage() {
    scored = customers(prepared);
    scored.run(TestPipeline.TO_CLEAN, DAY);
    scored.run(REPORT, DAY);
    afterClean = html(scored);
    scored.run(List.of(Stage.FEATURES, Stage.REPORT), DAY);
    afterFeatures = html(scored);
    scored.run(TestPipeline.ALL, DAY);
  }

  private static TestPipeline customers(Path folder) {
    Random random = new Random(1);
    StringBuilder csv = new StringBuilder("id,calls,spend,left\n");
    for (int i = 0; i < 200; i++) {
      int calls = random.nextInt(8);
      csv.append(
          "o'%s&co,%s,%s,%s\n"
              .formatted(i, calls, 10 + random.nextInt(90), random.nextInt(12) < calls));
    }
    return new TestPipeline(folder, YAML).write("in.csv", csv.toString());
  }

  private static String html(TestPipeline pipeline) {
    return pipeline.lake().reports().read(DATE).orElseThrow();
  }

  @Test
  void showsTheColumnsOnceTheyAreClean() {
    assertThat(afterClean)
        .contains("There is no model yet", "Of 200 records", "Columns of customers");
  }

  @Test
  void showsTheFeaturesBeforeThereIsAModel() {
    assertThat(afterFeatures).contains("There is no model yet", "Class balance", "Correlation map");
  }

  @Test
  void showsTheScoresWithoutAValueUnlessOneIsNamed() {
    assertThat(html(scored)).contains("Of 200 customers scored").doesNotContain("Value at risk");
  }

  @Test
  void aSecondRunOfACustomerTableStartsNoSpark() {
    assertThat(Runner.run(scored.withoutSpark(Dates.of(DATE), false), TestPipeline.ALL)).isFalse();
  }

  @Test
  void aMisspeltValueIsRefusedWithTheNearestName() {
    TestPipeline pipeline = scored.copyTo(folder);
    pipeline.define(YAML + "report: {value: spent}\n");

    assertThatThrownBy(() -> pipeline.run(REPORT, DAY))
        .isInstanceOf(SettingException.class)
        .hasMessageContaining("Did you mean 'spend'?");
  }

  @Test
  void theValueAtRiskIsTheSumOfEachValueTimesItsRisk() {
    TestPipeline pipeline = scored.copyTo(folder);
    pipeline.define(YAML + "report: {value: spend}\n");

    pipeline.run(REPORT, DAY);

    Map<Object, Object> spend = pipeline.column(ExportedTable.FEATURES, DAY, "spend");
    double atRisk =
        pipeline.column(ExportedTable.SCORES, DAY, "prediction").entrySet().stream()
            .mapToDouble(risk -> (Double) risk.getValue() * (Double) spend.get(risk.getKey()))
            .sum();
    assertThat(html(pipeline))
        .contains("<dt>Value at risk</dt><dd>" + Figures.of(atRisk) + "</dd>");
  }

  @Test
  void aReportStaysWhenTheForgottenAreNotInIt() {
    Reports reports = scored.copyTo(folder).lake().reports();

    assertThat(reports.deleteMentioning(ErasedIds.only(List.of("o'200&co", "function")).mentions()))
        .isZero();
  }

  @Test
  void aReportThatNamesAForgottenCustomerIsDeleted() {
    Reports reports = scored.copyTo(folder).lake().reports();

    assertThat(reports.deleteMentioning(ErasedIds.only(List.of("o'17&co")).mentions())).isOne();
    assertThat(reports.read(DATE)).isEmpty();
  }

  @Test
  void showsTheGateThatHeldBackItsDate() {
    TestPipeline pipeline = customers(folder);
    pipeline.define(YAML + "quality: {checks: {few_calls: {sql: calls < 3}}}\n");

    assertThatThrownBy(() -> pipeline.run(TestPipeline.ALL, DAY)).isInstanceOf(DataException.class);

    assertThat(html(pipeline))
        .contains("A quality gate failed: few_calls", "No scores are published");
  }
}
