package io.churnline.job.campaign;

import static io.churnline.cli.ShopShell.column;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.churnline.cli.Shell;
import io.churnline.cli.ShopShell;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Twenty picks on March 12 at a share of 0.5, and twenty on March 13 at 0.1, with no rest. Their
 * labels are known on March 16. Through the command line alone.
 */
@Tag("slow")
class SavesInStatusTest {
  private static final String VALUE = "report: {value: visits}\n";
  private static final String SHOP = ShopShell.LOG + ShopShell.MODEL + VALUE;
  private static final String ENDED = "run --date 2025-03-16";

  @TempDir static Path first;
  private static String saidMidway;
  private static List<Map<String, String>> picks;
  private static Set<String> left;
  private static JsonNode before;

  @TempDir Path folder;
  private Shell shell;

  @BeforeAll
  static void run() throws IOException {
    Shell shell = ShopShell.trained(first, VALUE + "campaign: {start: 2025-03-12, control: 0.5}\n");
    shell.expect(0, "score --date 2025-03-12");
    shell.define(SHOP + "campaign: {start: 2025-03-12, control: 0.1, rest: 1}\n");
    saidMidway = shell.expect(0, "score --catch-up --date 2025-03-13");
    shell.define(SHOP).expect(0, ENDED);
    picks = shell.export("--table contacts --from 2025-03-12 --to 2025-03-13");
    left = new HashSet<>();
    shell.export("--table labels --from 2025-03-12 --to 2025-03-13").stream()
        .filter(row -> row.get("label").equals("1"))
        .forEach(row -> left.add(key(row)));
    before = campaign(shell);
  }

  @BeforeEach
  void copy() throws IOException {
    FileUtils.copyDirectory(first.toFile(), folder.toFile());
    shell = new Shell(folder);
  }

  private static JsonNode campaign(Shell shell) throws IOException {
    return new ObjectMapper().readTree(shell.expect(0, "status --json")).get("campaign");
  }

  private static String key(Map<String, String> row) {
    return row.get("entity_id") + row.get("as_of_date");
  }

  private static List<Map<String, String>> group(String name) {
    return picks.stream().filter(pick -> pick.get("group").equals(name)).toList();
  }

  private static List<Map<String, String>> leavers(String group) {
    return group(group).stream().filter(pick -> left.contains(key(pick))).toList();
  }

  @Test
  void eachControlStandsForThoseWhoWereContactedInItsPlace() {
    double leftAlone =
        leavers("control").stream()
            .mapToDouble(pick -> pick.get("as_of_date").equals("2025-03-12") ? 1 : 9)
            .sum();

    assertThat(before.get("saved").asDouble())
        .isCloseTo(leftAlone - leavers("contact").size(), within(1e-6));
    assertThat(before.has("warning")).isFalse();
  }

  @Test
  void theIntervalOfAFewPicksIsWithinWhatIsPossible() {
    int gone = leavers("contact").size();

    assertThat(before.get("saved_low").asDouble()).isGreaterThanOrEqualTo(-gone);
    assertThat(before.get("saved_high").asDouble()).isLessThanOrEqualTo(28 - gone);
  }

  @Test
  void picksAreToldFromTheCustomersBehindThem() {
    int contacted = Set.copyOf(column(group("contact"), "entity_id")).size();

    assertThat(before.at("/contact/customers").asInt()).isEqualTo(28).isGreaterThan(contacted);
    assertThat(before.at("/contact/distinct").asInt()).isEqualTo(contacted);
    assertThat(before.at("/control/distinct").asInt())
        .isEqualTo(Set.copyOf(column(group("control"), "entity_id")).size());
    assertThat(shell.expect(0, "status"))
        .contains("put off", "28 picks (" + contacted + " customers)");
    assertThat(shell.read("lake/p/reports/2025-03-16.html"))
        .contains("Departures put off")
        .doesNotContain("Customers saved");
  }

  @Test
  void aRestThatIsShortenedMidwayIsWarnedOf() {
    assertThat(saidMidway).contains("campaign.rest is shorter than the horizon");
  }

  @Test
  void contactedLeaversWhoOptOutStillCount() throws IOException {
    List<String> optedOut = column(leavers("contact"), "entity_id");
    shell.define(SHOP + "cohort: {block_list: {ids: " + optedOut + "}}\n").expect(0, ENDED);

    assertThat(campaign(shell)).isEqualTo(before);
    assertThat(column(shell.export("--table labels --date 2025-03-12"), "entity_id"))
        .doesNotContainAnyElementsOf(optedOut);
  }

  private void forget(List<Map<String, String>> some) {
    shell.expect(0, "forget --id " + String.join(" --id ", column(some, "entity_id")));
  }

  @Test
  void erasedPicksStillCountAlsoOnceMonitoringIsRebuilt() throws IOException {
    forget(leavers("contact"));
    forget(group("control").subList(0, 2));
    FileUtils.deleteDirectory(shell.path("lake/p/monitoring").toFile());
    shell.expect(0, ENDED);

    assertThat(campaign(shell)).isEqualTo(before);
    assertThat(column(shell.export("--table contacts --date 2025-03-12"), "entity_id"))
        .doesNotContainAnyElementsOf(column(leavers("contact"), "entity_id"));
  }

  @Test
  void picksThatAreErasedBeforeTheyHaveALabelWidenTheInterval() throws IOException {
    FileUtils.deleteDirectory(shell.path("lake/p/labels").toFile());
    forget(leavers("contact"));
    shell.expect(0, ENDED);

    JsonNode now = campaign(shell);
    assertThat(now.at("/contact/churned").asInt()).isZero();
    assertThat(now.get("saved_low").asDouble())
        .isLessThanOrEqualTo(before.get("saved_low").asDouble());
    assertThat(now.get("saved_high").asDouble())
        .isGreaterThanOrEqualTo(before.get("saved_high").asDouble());
    assertThat(now.get("warning").asText())
        .contains("in the contact group: " + (28 - now.at("/contact/customers").asInt()) + " pick")
        .doesNotContain("Not counted");
  }

  @Test
  void picksOfAnotherIdAreNamedAsNotCounted() throws IOException {
    String said = shell.define(SHOP.replace("id: user", "id: amount")).run(ENDED).message();

    assertThat(campaign(shell).at("/contact/customers").asInt()).isZero();
    assertThat(shell.expect(0, "status")).contains("Not counted: 40 picks", "another column");
    assertThat(said).contains("have lost 40 picks");
  }

  @Test
  @Tag("long")
  void picksWhoseIdsTheDataHasLostAreNotTakenForLeavers() throws IOException {
    for (int day = 1; day <= 16; day++) {
      String file = "in/2025-03-%02d.csv".formatted(day);
      shell.write(file, shell.read(file).replace("cust", "account"));
    }
    shell.expect(0, ENDED);

    assertThat(campaign(shell).at("/contact/customers").asInt()).isZero();
    assertThat(campaign(shell).get("warning").asText()).contains("40 picks", "no longer has");
  }

  @Test
  @Tag("long")
  void aLongerHorizonSaysThatItsPicksWaitAgain() throws IOException {
    shell.define(SHOP.replace("horizon: 3", "horizon: 4"));
    shell.expect(0, "features --catch-up --date 2025-03-16");
    shell.expect(0, "report --date 2025-03-16");

    JsonNode now = campaign(shell);
    assertThat(now.at("/contact/customers").asInt()).isEqualTo(10);
    assertThat(now.at("/outlook/waiting").asInt()).isEqualTo(20);
    assertThat(now.get("warning").asText()).contains("The meaning of churn has changed since 40");
  }

  @Test
  @Tag("long")
  void picksWithoutControlsAreWarnedOfAndLeftOut() throws IOException {
    String none = SHOP + "campaign: {start: 2025-03-12, control: 0}\n";
    shell.define(none);
    assertThat(shell.expect(0, ENDED)).contains("campaign.control is 0");
    for (int day = 17; day <= 19; day++) {
      shell.write(
          "in/2025-03-" + day + ".csv",
          shell.read("in/2025-03-16.csv").replace("03-16", "03-" + day));
    }
    shell.expect(0, "run --date 2025-03-19");

    JsonNode now = campaign(shell);
    assertThat(now.get("saved")).isEqualTo(before.get("saved"));
    assertThat(now.get("contact")).isEqualTo(before.get("contact"));
    assertThat(now.get("warning").asText()).contains("20 picks of 2025-03-16", "control was 0");
  }

  @Test
  @Tag("long")
  void picksAreCountedAgainOnceFeaturesAndLabelsAreRebuilt() throws IOException {
    FileUtils.deleteDirectory(shell.path("lake/p/features").toFile());
    FileUtils.deleteDirectory(shell.path("lake/p/labels").toFile());

    shell.expect(0, ENDED);

    assertThat(campaign(shell)).isEqualTo(before);
  }
}
