package io.churnline.job.features.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.job.UsableModels;
import io.churnline.job.publish.ExportedTable;
import io.churnline.lake.ModelHistory;
import io.churnline.lake.RegistryEntry;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.testing.TestPipeline;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The automatic features of ten customers with ten order lines each. */
class ColumnRolesTest {
  private static final String DAY = "2024-03-01";

  private static final String YAML =
      "churn: {horizon: 7}\nsources: {e: {path: a.csv, id: id, time: at}}\nprotected: [sex]\n";

  @TempDir static Path folder;
  private static TestPipeline shop;
  private static Map<Object, Map<String, Object>> features;

  @BeforeAll
  static void build() {
    String header = "id,at,payee,registration,quantity,price,compare at price,n,Sex\n";
    String rows =
        IntStream.range(0, 100).mapToObj(i -> line(i / 10, i % 10)).collect(Collectors.joining());
    shop = new TestPipeline(folder, YAML).write("a.csv", header + rows);
    shop.run(TestPipeline.TO_FEATURES, DAY);
    features =
        shop.rows(ExportedTable.FEATURES, DAY, DAY).stream()
            .collect(Collectors.toMap(row -> row.get("entity_id"), row -> row));
  }

  private static String line(int customer, int line) {
    String payee = customer == 3 && line < 4 ? "Ada Quill" : (line % 2 == 0 ? "Rent" : "Power");
    long registration = customer < 2 ? 0 : 1_708_387_200_000L;
    return "c%d,%sT0%d:00,%s,%d,2,%d,99,%d,%s\n"
        .formatted(
            customer,
            DAY,
            line,
            payee,
            registration,
            line * line % 7,
            line % 5,
            line % 2 == 0 ? "F" : "M");
  }

  @Test
  void onlyAKindThatCustomersShareNamesAFeature() {
    assertThat(features.get("c3").keySet())
        .anyMatch(name -> name.startsWith("payee_rent"))
        .noneMatch(name -> name.contains("quill"));
  }

  @Test
  void noLogHoldsOneCustomersValue() throws IOException {
    try (Stream<Path> files = Files.walk(folder.resolve("lake"))) {
      assertThat(files.filter(file -> file.toString().matches(".*_delta_log/\\d+\\.json")))
          .isNotEmpty()
          .allSatisfy(log -> assertThat(log).content().doesNotContainIgnoringCase("quill"));
    }
  }

  @Test
  void spendGoesByThePriceThatWasPaid() {
    assertThat(features.get("c3")).containsEntry("spend_mean", 3.8);
  }

  @Test
  void aZeroAmongEpochsIsNoDateAndLeavesTheOthersDates() {
    assertThat(features.get("c3")).containsEntry("days_since_registration", 10.0);
    assertThat(features.get("c0")).containsEntry("days_since_registration", null);
  }

  @Test
  void aCounterIsNotSummed() {
    assertThat(features.get("c3").keySet()).noneMatch(name -> name.startsWith("n_"));
  }

  @Test
  void anAmountDoesNotTakeTheNamesOfACountersSums(@TempDir Path other) {
    String rows =
        IntStream.range(0, 100)
            .mapToObj(i -> "c%d,%sT0%d:00,%d,2.5\n".formatted(i / 10, DAY, i % 10, i % 5))
            .collect(Collectors.joining());
    TestPipeline alike =
        new TestPipeline(other, YAML.replace("[sex]", "[]")).write("a.csv", "id,at,n,n%\n" + rows);

    alike.run(TestPipeline.TO_FEATURES, DAY);

    assertThat(alike.rows(ExportedTable.FEATURES, DAY, DAY).get(0).keySet())
        .doesNotContain("n_sum_7d", "n_mean")
        .anyMatch(name -> name.matches("n_sum_\\p{XDigit}{4}_7d"));
  }

  @Test
  void aCounterIsSummedByADeclaredAggregate(@TempDir Path other) {
    TestPipeline asking = shop.copyTo(other);
    asking.define(YAML + "features: {aggregates: {n_sum: {sum: n}}, use: [n_sum_7d]}\n");

    asking.run(TestPipeline.TO_FEATURES, DAY);

    assertThat(asking.column(ExportedTable.FEATURES, DAY, "n_sum_7d")).containsEntry("c3", 20.0);
  }

  @Test
  void aStoredModelThatReadsTheSumOfACounterIsRetired() {
    LocalDate day = LocalDate.parse(DAY);
    String meaning = Fingerprints.meaning(shop.pipeline());
    List<String> inputs = List.of("events_7d", "n_sum_7d");
    RegistryEntry.Training training =
        new RegistryEntry.Training(meaning, "", "", day, inputs, "", null, null, null, null);
    ModelHistory history =
        new ModelHistory(
            List.of(
                new RegistryEntry(
                    RegistryEntry.Action.ACCEPTED, "old", day, "", Instant.EPOCH, training)));
    UsableModels models = shop.view().usableModels();

    assertThat(models.liveOn(day, history)).isEmpty();
    assertThat(models.retirementOn(day, history))
        .hasValue(
            "model old is retired, since it reads features that models no longer get: n_sum_7d.");
  }

  @Test
  void aProtectedColumnGivesNoFeature() {
    assertThat(features.get("c3").keySet()).noneMatch(name -> name.matches(".*(sex|group).*"));
  }

  @Test
  void anAggregateOfAProtectedColumnIsRefused(@TempDir Path other) {
    TestPipeline asking = shop.copyTo(other);
    asking.define(YAML + "features: {aggregates: {hers: {count: \"SEX = 'F'\"}}}\n");

    assertThatThrownBy(() -> asking.run(TestPipeline.TO_FEATURES, DAY))
        .isInstanceOf(SettingException.class)
        .hasMessageContaining("which is protected");
  }
}
