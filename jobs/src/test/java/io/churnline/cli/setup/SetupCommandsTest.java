package io.churnline.cli.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.support.DataException;
import io.churnline.support.UsageException;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

/** {@code init} and {@code check}. */
class SetupCommandsTest {
  private static final String CUSTOMERS =
      """
      Kundenliste

      Customer ID;Fee;Since;Status
      007;1.234,50;13.02.2020;Left
      008;20,00;01.03.2021;Active
      009;31,10;02.03.2021;Active
      010;12,00;03.03.2021;LEFT
      011;17,25;04.03.2021;Active
      012;call us;05.03.2021;Active
      """;
  private static final String EVENTS =
      """
      {"userId": 1, "ts": 1541106106796, "page": "Home"}
      {"userId": 1, "ts": 1541306106796, "page": "Don't renew"}
      {"userId": "", "ts": 1541306106796, "page": "Home"}
      """;
  private static final String ORDERS =
      """
      Email,Paid at,Created at,Lineitem quantity,Lineitem price,Lineitem compare at price,Id
      a@example.com,2024-03-01 01:10 -0500,2024-03-01 01:10 -0500,3,18.50,,55
      a@example.com,,2024-03-01 01:10 -0500,3,40.00,50.00,
      """;

  @TempDir Path folder;

  @Test
  void checkShowsHowInitsFileIsUnderstood() throws Exception {
    write("a.csv", CUSTOMERS);
    assertThat(init("--label", "status", "--positive", "left")).contains("Took Customer ID");
    assertThat(check().replaceAll(" +", " "))
        .contains("a.csv: CSV, UTF-8, separator semicolon, header on line 3, decimal comma")
        .contains(
            "Customer ID text id", "Since time input", "Status boolean label 0 2 churn, 4 stay")
        .contains("Fee number input 0 not fitting: 1, the first 'call us' (a.csv:9)")
        .contains("007 1234.5 2020-02-13T00:00:00Z true");
  }

  @Test
  void initDescribesEventsAndQuotesTheChurnEvent() throws Exception {
    write("a.json", EVENTS);
    assertThat(init("--time", "ts", "--horizon", "7", "--churn-event", "page=don't renew"))
        .contains("Took userId", "from 2018-11-01 to 2018-11-04", "1 no customer id");
    assertThat(Files.readString(folder.resolve("p.yaml"))).contains("page = 'Don\\\\'t renew'");
    assertThat(check()).contains("JSON Lines", "2018-11-01T21:01:46.796Z", "a.json:3");
  }

  @Test
  void initProtectsWhatLooksProtectedAndSaysSo() throws Exception {
    write("a.csv", "id,Religion,g,health_score,left\n1,none,Male,7,yes\n2,none,Female,9,no\n");
    assertThat(init("--label", "left"))
        .contains("Listed as protected: Religion (looks like religion), g (looks like sex).");
    assertThat(Files.readString(folder.resolve("p.yaml"))).contains("protected: [Religion, g]");
    assertThat(check().replaceAll(" +", " ")).contains("g text protected");
  }

  @Test
  void initSuggestsFlagsThatAreMissing() throws IOException {
    write("a.json", EVENTS);
    assertUsage("--id userId --time ts --horizon 30");
    assertUsage("Likely: --time ts", "--horizon", "7");
    assertUsage("Likely: --time ts", "--time", "page", "--horizon", "7");
    assertUsage("Likely: --id userId", "--id", "who", "--time", "ts", "--horizon", "7");
  }

  @Test
  void initSuggestsTheLabelAndAsksWhichValueMeansChurn() throws IOException {
    write("a.csv", CUSTOMERS);
    assertUsage("--label Status");
    assertUsage("Likely: --label Status", "--label", "churn");
    assertUsage("--positive VALUE", "--label", "Status");
    assertUsage("no row has 'gone'", "--label", "Status", "--positive", "gone");
  }

  @Test
  void initWritesDownWhatOneFileTellsAndAnotherDoesNot() throws Exception {
    write("a.csv", "user,at\n1,01/02/2024\n");
    String[] flags = {"--time", "at", "--horizon", "7"};
    assertThatThrownBy(() -> init(flags))
        .isInstanceOf(DataException.class)
        .hasMessageContainingAll("a.csv", "'01/02/2024'", "--format");
    write("b.csv", "user,at\n1,13/02/2024\n");
    assertThat(init(flags)).contains("from 2024-02-01 to 2024-02-13");
    assertThat(Files.readString(folder.resolve("p.yaml"))).contains("date_order: day_first");
  }

  @Test
  void checkNamesWhatWouldGoWrongInARun() throws Exception {
    write("a.csv", "user,at,page,plan\n1,2024-02-01,CANCEL,a\n");
    write("b.csv", "user,at,page\n1,2024-02-02,Home\n");
    String yaml =
        "name: p\nchurn: {horizon: 7, event: \"page = 'Cancel'\"}\n"
            + "sources: {e: {path: in, id: %s, time: at}}";
    Files.writeString(folder.resolve("p.yaml"), yaml.formatted("user"));
    assertThatThrownBy(this::check)
        .isInstanceOf(UsageException.class)
        .hasMessageContaining("that category is spelt 'CANCEL'");
    yaml = yaml.replace("Cancel", "CANCEL");
    Files.writeString(folder.resolve("p.yaml"), yaml.formatted("user"));
    assertThat(check()).contains("b.csv has no column plan");

    write("c.csv", "who,at,page\n1,2024-02-03,Home\n");
    assertThatThrownBy(this::check)
        .isInstanceOf(DataException.class)
        .hasMessageContaining("c.csv: it has no column 'user'");
    Files.writeString(folder.resolve("p.yaml"), yaml.formatted("usr"));
    assertThatThrownBy(this::check)
        .isInstanceOf(UsageException.class)
        .hasMessageContaining("Did you mean 'user'?");
  }

  @Test
  void initShowsAndWritesDownTheUnitOfDates() throws Exception {
    write("a.json", "{\"user\": 1, \"day\": 19783}\n{\"user\": 1, \"day\": 19784}\n");
    assertThat(init("--time", "day", "--horizon", "7"))
        .contains("days since 1970: 19783 is 2024-03-01", "format.time_unit: spreadsheet")
        .contains("from 2024-03-01 to 2024-03-02");
    assertThat(written()).contains("time_unit: days");
  }

  @Test
  void initShowsAndWritesDownTheZoneInAName() throws Exception {
    write("a.csv", "user,Time (PST)\n1,2024-03-01 20:00\n");
    assertThat(init("--time", "Time (PST)", "--horizon", "7"))
        .contains("are read in America/Los_Angeles, as the name says", "from 2024-03-02");
    assertThat(written()).contains("      timezone: America/Los_Angeles");
  }

  @Test
  void checkSaysWhichZoneIsAssumed() throws Exception {
    write("a.csv", "user,at,paid\n1,2024-03-01 20:00,2024-03-01T20:00Z\n");
    init("--time", "at", "--horizon", "7");
    assertThat(check())
        .contains("The times of 'at' name no zone, and are read in the pipeline's, UTC.");
  }

  @Test
  void initSuggestsTheColumnsThatEveryOrderLineHas() throws IOException {
    write("a.csv", ORDERS);
    assertUsage("--id Email --time 'Created at'");
  }

  @Test
  void initShowsAndWritesDownWhatSpendIs() throws Exception {
    write("a.csv", ORDERS);
    assertThat(init("--time", "Created at", "--horizon", "7"))
        .contains("Spend is 'Lineitem quantity' times 'Lineitem price'. features.quantity");
    assertThat(written()).contains("price: \"Lineitem price\"");
  }

  @Test
  void checkNamesAPriceColumnThatIsNotThere() throws Exception {
    write("a.csv", ORDERS);
    init("--time", "Created at", "--horizon", "7");
    Files.writeString(folder.resolve("p.yaml"), written().replace("item price", "item prize"));
    assertThatThrownBy(this::check)
        .isInstanceOf(UsageException.class)
        .hasMessageContainingAll("features.price", "Did you mean 'Lineitem price'?");
  }

  @Test
  void initTakesNeitherAnOutageNorAStrayDateForAHabit() throws Exception {
    String days = days(day -> day.getDayOfMonth() < 10 || day.getDayOfMonth() > 19);
    write("a.csv", "user,at\n1,2001-01-01\n" + days + "1,2031-05-04\n");
    assertThat(init("--time", "at", "--horizon", "7"))
        .contains("from 2024-03-01 to 2024-03-31", "no events on 2024-03-10 to 2024-03-19")
        .contains("Stray dates, over a year from all others: 2001-01-01, 2031-05-04");
    assertThat(written()).doesNotContain("missing_days");
  }

  @Test
  void initTakesWeekendsForAHabit() throws Exception {
    write("a.csv", "user,at\n" + days(day -> day.getDayOfWeek().getValue() < 6));
    assertThat(init("--time", "at", "--horizon", "7")).contains("Gaps of up to 2 days");
    assertThat(written()).contains("missing_days: normal");
  }

  @Test
  void initKnowsAHabitThatThePastQuarterDidNotShow() throws Exception {
    String later =
        LocalDate.of(2024, 4, 1)
            .datesUntil(LocalDate.of(2024, 8, 1))
            .map(day -> "1," + day + "\n")
            .collect(Collectors.joining());
    write("a.csv", "user,at\n" + days(day -> day.getDayOfMonth() % 9 != 0) + later);
    init("--time", "at", "--horizon", "7");
    assertThat(written()).contains("missing_days: normal");
  }

  private static String days(Predicate<LocalDate> open) {
    return LocalDate.of(2024, 3, 1)
        .datesUntil(LocalDate.of(2024, 4, 1))
        .filter(open)
        .map(day -> "1," + day + "\n")
        .collect(Collectors.joining());
  }

  private String written() throws IOException {
    return Files.readString(folder.resolve("p.yaml"));
  }

  private void assertUsage(String advice, String... flags) {
    assertThatThrownBy(() -> init(flags))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining(advice);
    assertThat(folder.resolve("p.yaml")).doesNotExist();
  }

  private void write(String name, String content) throws IOException {
    Files.writeString(Files.createDirectories(folder.resolve("in")).resolve(name), content);
  }

  private String init(String... flags) throws Exception {
    Stream<String> files = Stream.of(folder + "/in", "--out", folder + "/p.yaml");
    return run(new InitCommand(), Stream.concat(files, Stream.of(flags)).toArray(String[]::new));
  }

  private String check() throws Exception {
    return run(new CheckCommand(), folder + "/p.yaml");
  }

  private static String run(Callable<Integer> command, String... arguments) throws Exception {
    StringWriter out = new StringWriter();
    new CommandLine(command).setOut(new PrintWriter(out)).parseArgs(arguments);
    assertThat(command.call()).isZero();
    return out.toString();
  }
}
