package io.churnline.cli.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.cli.Shell;
import io.churnline.cli.simulate.SubscriptionBusiness;
import io.churnline.job.publish.ExportedTable;
import io.churnline.job.train.ModelChoice;
import io.churnline.operation.Shop;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.yaml.PipelineFile;
import io.churnline.testing.TestPipeline;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

/** {@code init} on simulated billing exports. */
class BillingInitTest {
  @Test
  void aColumnThatIsWrittenWithTheNoticeIsNotFixed(@TempDir Path here) {
    StringBuilder rows = new StringBuilder("customer,started,asked,ended,colour,queue\n");
    for (int i = 0; i < 600; i++) {
      LocalDate start = LocalDate.parse("2025-01-01").plusDays(i / 4);
      boolean asked = i % 7 == 0;
      rows.append(
          "c%s,%s,%s,%s,%s,%s\n"
              .formatted(
                  i,
                  start,
                  asked ? start.plusDays(1) : "",
                  i % 11 == 1 ? start.plusDays(1) : "",
                  i % 3 == 0 ? "red" : "blue",
                  asked ? "rescue" : "care"));
    }
    Shell shell = new Shell(here).write("in.csv", rows.toString());
    String flags =
        "init %s --out %s --id customer --start started --end ended --notice asked --horizon 30";
    assertThat(
            Shell.execute(
                    flags.formatted(shell.path("in.csv"), shell.path("p.yaml")).split(" ", -1))
                .message())
        .contains("queue: it tells who has given notice");
    assertThat(shell.read("p.yaml")).contains("colour").doesNotContain("queue");
  }

  private static final LocalDate FOUNDED = LocalDate.parse("2024-01-01");
  private static final LocalDate DAY = LocalDate.parse("2024-08-01");
  private static final String FLAGS =
      "--id customer --start start_date --end ended_at --notice canceled_at --key subscription --amount mrr --horizon 30";

  @TempDir Path folder;

  private String init(String input, String flags) {
    StringWriter said = new StringWriter();
    List<String> arguments =
        new ArrayList<>(
            List.of(
                folder.resolve(input).toString(), "--out", folder.resolve("p.yaml").toString()));
    Arrays.stream(flags.split(" "))
        .filter(flag -> !flag.isEmpty())
        .map(flag -> flag.endsWith(".csv") ? folder.resolve(flag).toString() : flag)
        .forEach(arguments::add);
    CommandLine command = new CommandLine(new InitCommand()).setOut(new PrintWriter(said));
    command.parseArgs(arguments.toArray(String[]::new));
    command.<InitCommand>getCommand().call();
    return said.toString();
  }

  private Pipeline written() {
    return PipelineFile.load(folder.resolve("p.yaml").toString()).pipeline();
  }

  private void simulate(Path place, LocalDate exported) throws IOException {
    new SubscriptionBusiness(place, 4, FOUNDED, DAY.minusDays(40), 5).exportOn(exported);
  }

  /**
   * In a row, S is the start, N the notice, E the end, P a date pushed on at each renewal, T a
   * term's end.
   */
  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      Stripe's API | id,customer,created,start_date,current_period_end,cancel_at,canceled_at,ended_at | K,C,S,S,P,E,N,E | --id customer --start start_date --end ended_at --notice canceled_at --key id
      Stripe's dashboard | id,Customer ID,Amount,Interval,Start Date (UTC),Canceled At (UTC),Ended At (UTC) | K,C,9,month,S,N,E | --id 'Customer ID' --start 'Start Date (UTC)' --end 'Ended At (UTC)' --notice 'Canceled At (UTC)' --key id
      Chargebee | id,customer_id,started_at,current_term_end,cancel_schedule_created_at,cancelled_at,mrr | K,C,S,P,N,E,9 | --id customer_id --start started_at --end cancelled_at --notice cancel_schedule_created_at --key id --amount mrr
      Recurly | uuid,account_code,activated_at,current_period_ends_at,canceled_at,expires_at | K,C,S,P,N,E | --id account_code --start activated_at --end expires_at --notice canceled_at --key uuid
      invoices | invoice_id,customer_id,period_start,period_end,amount | K,C,S,T,9 | --id customer_id --start period_start --expires period_end --key invoice_id --amount amount
      paid until | member_id,start,paid_until | C,S,P | --id member_id --start start --end paid_until
      """)
  void withNoFlagsItSuggestsThoseOfTheVendor(String vendor, String header, String row, String flags)
      throws IOException {
    StringBuilder rows = new StringBuilder(header + "\n");
    for (int i = 0; i < 60; i++) {
      LocalDate start = FOUNDED.plusDays(5L * i);
      boolean ended = i % 3 == 0;
      Map<String, Object> cells =
          Map.of(
              "K",
              "sub_" + i,
              "C",
              "cus_" + i,
              "S",
              start,
              "N",
              ended ? start.plusDays(40) : "",
              "E",
              ended ? start.plusDays(60) : "",
              "P",
              start.plusMonths(1 + i % 24),
              "T",
              start.plusMonths(1));
      rows.append(
          Arrays.stream(row.split(","))
              .map(cell -> cells.getOrDefault(cell, cell).toString())
              .collect(Collectors.joining(",", "", "\n")));
    }
    Files.writeString(folder.resolve("in.csv"), rows);

    assertThatThrownBy(() -> init("in.csv", ""))
        .hasMessageContaining("\n  " + flags + " --horizon 30 ");
  }

  @Test
  void columnsThatShowTheEndingAreLeftOutWhateverTheirNames() throws IOException {
    simulate(folder, DAY.plusYears(1));
    Path billing = folder.resolve("billing.csv");
    Files.writeString(
        billing,
        Files.readString(billing)
            .replaceFirst("status,.*", "a,b,c,d")
            .replace("active", "x")
            .replace(",canceled,", ",y,"));

    String said = init("billing.csv", FLAGS);

    assertThat(written().source("billing").fixed()).containsExactly("plan", "channel");
    assertThat(said)
        .contains(
            "a: it tells which periods have ended",
            "\n  b: ",
            "c: it grows with the time",
            "d: it tells");
  }

  @Test
  void anAmountThatIsClearedAtTheEndIsNotTaken() throws IOException {
    simulate(folder, DAY);
    Path billing = folder.resolve("billing.csv");
    Files.writeString(
        billing, Files.readString(billing).replaceAll(",\\d+(,\\w+,\\w+,canceled)", ",0$1"));

    assertThat(init("billing.csv", FLAGS))
        .contains("mrr: it is 0 or blank once a period has ended");
    assertThat(written().source("billing").amount()).isNull();
  }

  @Test
  void withFindsEachInputsIdTimeAndKind() throws IOException {
    simulate(folder, DAY);
    Path payments = folder.resolve("payments.csv");
    Files.writeString(payments, Files.readString(payments).replaceFirst("customer", "payer"));
    Files.writeString(
        folder.resolve("people.csv"),
        IntStream.range(1001, 1800)
            .mapToObj(
                i -> i + ",cus_" + i + ",2023-12-0" + (1 + i % 9) + ",r" + i % 4 + ",active\n")
            .collect(Collectors.joining("", "n,who,signup,region,state\n", "")));

    init("billing.csv", FLAGS + " --with usage.csv --with payments.csv --with people.csv");

    assertThat(written().sources().values())
        .extracting(
            source ->
                source.kind() + " " + source.id() + " " + source.time() + " " + source.fixed())
        .containsExactly(
            "PERIODS customer null [plan, channel]",
            "DAILY customer day null",
            "EVENTS payer paid_at null",
            "ATTRIBUTES who null [n, signup, region]");
    assertThat(written().activitySources()).containsExactly("usage");
  }

  @Test
  void withRefusesAnInputOfOtherCustomers() throws IOException {
    simulate(folder, DAY);
    Files.writeString(folder.resolve("other.csv"), "user,day\nann,2024-05-01\nbob,2024-05-02\n");

    assertThatThrownBy(() -> init("billing.csv", FLAGS + " --with other.csv"))
        .hasMessageContaining("holds the ids of customer");
  }

  @Test
  @Tag("slow")
  void anExportTakenAYearLaterGivesTheSameFeaturesAndScores() throws IOException {
    simulate(folder, DAY.plusYears(1));
    init("billing.csv", FLAGS);
    String yaml =
        Files.readString(folder.resolve("p.yaml")).replaceFirst("(?m)^name:.*", "")
            + "train: {history: 120, models: [{family: xgboost, grid: {trees: 10}}]}\n";
    TestPipeline later = new TestPipeline(folder.resolve("later"), yaml);
    score(later);

    simulate(folder, DAY);
    TestPipeline onTheDay = new TestPipeline(folder.resolve("then"), yaml);
    score(onTheDay);

    assertThat(later.rows(ExportedTable.FEATURES)).isEqualTo(onTheDay.rows(ExportedTable.FEATURES));
    assertThat(later.rows(ExportedTable.SCORES))
        .isEqualTo(onTheDay.rows(ExportedTable.SCORES))
        .hasSizeGreaterThan(500)
        .allSatisfy(
            row ->
                assertThat(row.get("value_at_risk"))
                    .isEqualTo((Double) row.get("prediction") * (Double) row.get("value")));
  }

  // Without its usage, this business's billing says little of who leaves.
  private static void score(TestPipeline pipeline) {
    pipeline.run(Shop.ALL_JOBS, DAY.toString());
    new ModelChoice(pipeline.pipeline(), pipeline.lake()).promote(null, "a test");
    pipeline.run(Shop.ALL_JOBS, DAY.toString());
  }
}
