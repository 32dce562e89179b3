package io.churnline.job.train;

import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.churnline.cli.Shell;
import io.churnline.lake.RegistryEntry;
import io.churnline.model.metrics.ScoreCounts;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A table whose model of March 1 knows the tier, which says most, and b. Each test has a copy. */
@Tag("slow")
class EditedTableTest {
  private static final String YAML =
      """
      sources: {customers: {path: customers.csv, id: id, ignore: [cost%s]%s}}
      churn: {label: left}
      train: {folds: 2, models: [logistic_regression]%s}
      """;
  private static final String AS_IT_WAS = YAML.formatted("", "", "");
  private static final String WITHOUT_TIER = YAML.formatted(", tier", "", "");
  private static final int CUSTOMERS = 1500;
  private static final double[] RISK = new double[CUSTOMERS];
  private static final double[] B = new double[CUSTOMERS];
  private static final double[] LEFT = new double[CUSTOMERS];

  @TempDir static Path prepared;
  private static TestPipeline original;
  private static List<Map<String, String>> firstList;
  private TestPipeline pipeline;
  private Shell shell;

  @BeforeAll
  static void scoreTheFirstOfMarch() {
    Random random = new Random(26);
    StringBuilder csv = new StringBuilder("id,tier,b,noise,cost,left\n");
    for (int id = 0; id < CUSTOMERS; id++) {
      int tier = random.nextInt(4);
      B[id] = random.nextGaussian();
      RISK[id] = tier + 0.6 * B[id];
      LEFT[id] = RISK[id] + 1.2 * random.nextGaussian() > 2.5 ? 1 : 0;
      double cost = 100 + 20 * RISK[id] + 10 * random.nextGaussian();
      csv.append(
          "c%s,t%s,%s,%s,%s,%s\n"
              .formatted(id, tier, B[id], random.nextGaussian(), cost, LEFT[id] > 0));
    }
    original = new TestPipeline(prepared, AS_IT_WAS).write("customers.csv", csv.toString());
    Shell shell = new Shell(prepared).define(AS_IT_WAS);
    shell.expect(0, "run --date 2025-03-01");
    firstList = shell.export("");
  }

  @BeforeEach
  void copy(@TempDir Path folder) {
    pipeline = original.copyTo(folder);
    shell = new Shell(folder);
  }

  private String run(int code, String flags) {
    return shell.expect(code, "run --date " + flags).replaceAll("\\s+", " ");
  }

  private List<RegistryEntry> entries() {
    return pipeline.lake().registry().history().entries();
  }

  private String scoredBy(int day) {
    return pipeline.lake().scores().snapshot().stamps().get(march(day).toString()).modelId();
  }

  @Test
  void aClearlyWorseModelWaitsUntilTheEditIsUndone() {
    String old = scoredBy(1);
    shell.define(WITHOUT_TIER);

    String said = run(3, "2025-03-01");

    assertThat(said)
        .contains("warning: model held back", "There is no list for 2025-03-01")
        .contains("churnline promote", "churnline-admin", "undo the edit");
    Matcher aucs = Pattern.compile("AUC (\\S+) against (\\S+) for " + old).matcher(said);
    assertThat(aucs.find()).as(said).isTrue();
    assertThat(Double.parseDouble(aucs.group(1)))
        .isCloseTo(ScoreCounts.of(B, LEFT).rocAuc(), within(0.02));
    assertThat(Double.parseDouble(aucs.group(2)))
        .isCloseTo(ScoreCounts.of(RISK, LEFT).rocAuc(), within(0.02));
    String waiting = entries().get(1).modelId();
    assertThat(shell.expect(0, "status")).contains("Waiting   " + waiting, aucs.group());
    assertThat(shell.expect(0, "models")).contains("Waiting: " + waiting, aucs.group());
    assertThat(run(3, "2025-03-02")).contains(aucs.group());
    assertThat(run(3, "2025-03-02 --retrain")).contains("still behind");
    assertThat(shell.export("")).isEqualTo(firstList);

    shell.define(AS_IT_WAS);
    List<RegistryEntry> before = entries();
    assertThat(run(0, "2025-03-02")).doesNotContain("held back");
    assertThat(scoredBy(2)).isEqualTo(old);
    assertThat(entries()).isEqualTo(before);
  }

  @Test
  void aBackfillLetsNoModelInAndAPromotionServesEveryDateThatWaited() {
    shell.define(WITHOUT_TIER);
    assertThat(run(0, "2025-02-27")).contains("the first with these settings");
    run(3, "2025-03-02");
    run(3, "2025-03-03 --retrain");

    shell.expect(0, "promote");

    assertThat(run(0, "2025-03-03")).doesNotContain("held back");
    run(0, "2025-03-02");
    assertThat(scoredBy(3)).startsWith("2025-03-03");
    assertThat(scoredBy(2)).startsWith("2025-03-02");
    assertThat(shell.expect(0, "status")).doesNotContain("Waiting");
  }

  @Test
  void afterAnEditOfTrainTheOldModelGoesOnScoringAndEachRunWarns() {
    String old = scoredBy(1);
    shell.define(YAML.formatted("", "", ", max_levels: 2"));

    assertThat(run(0, "2025-03-01")).containsOnlyOnce("warning: model held back");
    assertThat(run(0, "2025-03-02")).containsOnlyOnce("warning: model held back");

    assertThat(List.of(scoredBy(1), scoredBy(2))).containsOnly(old);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      ', noise' | ''                                   | the gap is within chance
      ''        | ', filter: "noise < 3"'              | the gap is within chance
      ''        | ', filter: "tier = ''t3''"'          | has no results on such rows
      """)
  void aHarmlessEditGoesLive(String ignored, String rule, String verdict) {
    shell.define(YAML.formatted(ignored, rule, ""));

    assertThat(run(0, "2025-03-02")).contains(verdict).doesNotContain("held back");
    assertThat(scoredBy(2)).startsWith("2025-03-02");
  }

  @Test
  void anEditThatGivesTheSameModelCanBeUndone() {
    String old = scoredBy(1);
    shell.define(YAML.formatted("", ", fill: {b: 0}", ""));
    run(0, "2025-03-01");
    assertThat(scoredBy(1)).isEqualTo(old);

    shell.define(AS_IT_WAS);
    run(0, "2025-03-02");

    assertThat(shell.export("").stream().map(row -> row.get("prediction")))
        .containsExactlyElementsOf(firstList.stream().map(row -> row.get("prediction")).toList());
  }

  @Test
  void anotherLabelIsANewStartAndItsAmountsAreComparedFromThenOn() {
    String amounts =
        """
        sources: {customers: {path: customers.csv, id: id, ignore: [left%s]}}
        amount: {target: cost}
        train: {folds: 2, models: [linear_regression]}
        """;
    shell.define(amounts.formatted(""));
    assertThat(run(0, "2025-03-02")).contains("the first with these settings");

    shell.define(amounts.formatted(", tier"));
    Matcher errors = Pattern.compile("MAE (\\S+) against (\\S+) for").matcher(run(3, "2025-03-02"));

    // The mean size of a normal error is 0.8 of its deviation, and the tiers add about 13 to it.
    assertThat(errors.find()).isTrue();
    assertThat(Double.parseDouble(errors.group(1))).isCloseTo(21, within(1.5));
    assertThat(Double.parseDouble(errors.group(2))).isCloseTo(8, within(0.5));
  }
}
