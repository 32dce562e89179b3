package io.churnline.connector.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.connector.schema.RecordTyper;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.InputFile;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.ColumnType;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.support.DataException;
import io.churnline.support.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a value means, and what it may settle for its column. */
class ValuesTest {
  private static final String EVENTS = "id: id, time: at";
  private static final String PACIFIC = "timezone: America/Los_Angeles\nchurn: {horizon: 7}";

  @TempDir Path folder;

  @Test
  void theStoredSchemaHoldsNoTextOfAnyRecord() throws IOException {
    Loaded log =
        log(
            "cardholder",
            rows(60, i -> i % 2 + ",2024-03-01," + (i % 2 == 0 ? "Ada Quill" : "Bo Renner")));
    assertThat(Json.write(log.schema()))
        .doesNotContainIgnoringCase("quill")
        .doesNotContainIgnoringCase("renner");
  }

  @Test
  void aTextOfEachCustomersOwnIsNoCategoryHoweverManyRecordsRepeatIt() throws IOException {
    Loaded log =
        log("cardholder", rows(200, i -> i % 10 + ",2024-03-01,Ada " + (char) ('A' + i % 10)));
    assertThat(log.column("cardholder").categories()).isNull();
  }

  @ParameterizedTest
  @CsvSource({
    "Acme Inc., ACME  INC",
    "NextSong, nextsong",
    "Οδός, ΟΔΌΣ",
    "Gold™, GOLD™",
    "Gold, Ｇｏｌｄ"
  })
  void aCategoryIsRespeltWithoutItsTextBeingKept(String first, String later) throws IOException {
    Loaded log = log("plan", "1,2024-03-01," + first + "\n2,2024-03-02," + later + "\n");
    assertThat(log.values("plan")).containsExactly(first, first);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "; | 12 | 1.234 | decimal",
        ", | 12 | \"1,234\" | decimal",
        ", | '' | 01/02/2024 | date_order"
      })
  void anUnclearValueIsRefusedOnAnyLine(String separator, String usual, String late, String setting)
      throws IOException {
    String start =
        ("id,at,x\n" + ("1,2024-03-01," + usual + "\n").repeat(21_000) + "1,2024-03-01,");
    Path file = Saved.file(folder.resolve("a.csv"), start.replace(",", separator) + late);
    assertThatThrownBy(() -> Loaded.events(file, EVENTS))
        .isInstanceOf(DataException.class)
        .hasMessageContainingAll("line 21002", "format." + setting);
  }

  @ParameterizedTest
  @CsvSource({"'2,5', 1.234", "1.234, '2,5'"})
  void aProofCountsOnAnyLine(String one, String other) throws IOException {
    String whole = "1;2024-03-01;12\n".repeat(1_500);
    String rows = whole + "1;2024-03-01;" + one + "\n" + whole + "1;2024-03-01;" + other + "\n";
    Loaded log = Loaded.events(Saved.file(folder.resolve("a.csv"), "id;at;x\n" + rows), EVENTS);
    assertThat(log.values("x")).containsOnly(12.0, 2.5, 1234.0);
  }

  @Test
  void aLateDateShowsThatDottedOnesHaveTheMonthFirst() throws IOException {
    Loaded log = log("x", "1,03.01.2024,a\n".repeat(1_500) + "1,03.13.2024,a\n");
    assertThat(log.times().get(0)).isEqualTo("2024-03-01T00:00:00Z");
  }

  @ParameterizedTest
  @CsvSource({"'',", "', format: {decimal: comma}', 1234.0"})
  void aStoredLayoutWithoutADecimalMarkGivesNoGuess(String setting, Double value)
      throws IOException {
    Path path = Saved.file(folder.resolve("a.csv"), "id;at;x\n1;2024-03-01;12\n");
    Pipeline pipeline = Loaded.pipeline(path, EVENTS, "churn: {horizon: 7}");
    InputFile file = InputFiles.list(path.toString(), Loaded.CONF).get(0);
    FileLayout stored = LayoutDetector.detect(file, pipeline.source("s"), Loaded.CONF);
    Pipeline now = Loaded.pipeline(path, EVENTS + setting, "churn: {horizon: 7}");
    RecordTyper typer = new RecordTyper(now, "s", Loaded.of(pipeline).schema(), stored, null);
    assertThat(typer.type("1;2024-03-01;1.234").values()[2]).isEqualTo(value);
  }

  @ParameterizedTest
  @CsvSource({
    "Time (UTC), '', 2024-03-01T08:21:42Z",
    "Time, ', format: {timezone: Europe/Berlin}', 2024-03-01T07:21:42Z",
    "Time (UTC), ', format: {timezone: Europe/Berlin}', 2024-03-01T07:21:42Z"
  })
  void aSourceHasAZoneOfItsOwn(String name, String setting, Instant time) throws IOException {
    Path file = Saved.file(folder.resolve("a.csv"), "id," + name + "\n1,2024-03-01 08:21:42\n");
    Loaded log = Loaded.of(Loaded.pipeline(file, "id: id, time: " + name + setting, PACIFIC));
    assertThat(log.times()).containsExactly(time);
  }

  @Test
  void anotherColumnKeepsTheZoneInItsName() throws IOException {
    Path file =
        Saved.file(folder.resolve("a.csv"), "id,at,paid_utc\n1,2024-03-01,2024-03-01 08:00\n");
    Loaded log = Loaded.events(file, EVENTS + ", format: {timezone: Asia/Tokyo}");
    assertThat(log.values("paid_utc")).containsExactly(Instant.parse("2024-03-01T08:00:00Z"));
  }

  @Test
  void lettersThatNameSeveralZonesNeedTheSetting() throws IOException {
    Path file = Saved.file(folder.resolve("a.csv"), "id,Time (CST)\n1,2024-03-01 08:21:42\n");
    assertThatThrownBy(() -> Loaded.events(file, "id: id, time: Time (CST)"))
        .isInstanceOf(SettingException.class)
        .hasMessageContainingAll("format.timezone", "America/Chicago or Asia/Shanghai");
  }

  @ParameterizedTest
  @CsvSource({
    "signup_date, 19000, 2024-03-01",
    "signup_date, 45352, 1954-02-28",
    "birth_date, 19000, 1954-02-28"
  })
  void aColumnOfFiveDigitDatesHasOneUnit(String name, String other, String day) throws IOException {
    Loaded log = log(name, "1,2024-03-05,19783\n2,2024-03-05," + other + "\n");
    assertThat(log.values(name).get(0)).isEqualTo(Instant.parse(day + "T00:00:00Z"));
  }

  @Test
  void aRecordAtTheEpochHasABadTime() throws IOException {
    assertThat(log("x", "1,1970-01-01 00:00:00,a\n").rejections())
        .containsExactly("bad time: '1970-01-01 00:00:00'");
  }

  @ParameterizedTest
  @CsvSource({
    "0, 1709251200",
    "0000-00-00, 2024-03-01",
    "0001-01-01, 2024-03-01",
    "9999-12-31, 19783"
  })
  void aFirstFileOfPlaceholdersSettlesNothing(String none, String date) throws IOException {
    save("a.csv", "cancelled_at", rows(150, i -> i + ",2024-02-01," + none));
    save("b.csv", "cancelled_at", "1,2024-03-01," + date + "\n");
    Loaded log = Loaded.events(folder, EVENTS);
    assertThat(log.values("cancelled_at"))
        .containsOnly(null, Instant.parse("2024-03-01T00:00:00Z"));
    assertThat(log.misfits()).isEmpty();
  }

  @Test
  void aColumnOfNothingButZeroDatesIsNull() throws IOException {
    assertThat(log("left", "1,2024-03-01,0000-00-00 00:00:00\n").values("left"))
        .containsOnlyNulls();
  }

  @Test
  void aFillMayBeAPlaceholder() throws IOException {
    Path file = save("a.csv", "ends", "1,2024-03-01,2025-01-01\n2,2024-03-01,\n");
    assertThat(Loaded.events(file, EVENTS + ", fill: {ends: '9999-12-31'}").values("ends"))
        .endsWith(Instant.parse("9999-12-31T00:00:00Z"));
  }

  @Test
  void somebodyWasBornOnTheFirstDayOf1970() throws IOException {
    Loaded log = log("dob", "1,2024-03-01,1970-01-01\n2,2024-03-01,1900-01-01\n");
    assertThat(log.values("dob")).containsExactly(Instant.EPOCH, null);
  }

  @ParameterizedTest
  @ValueSource(strings = {"error", "1709251372000000000"})
  void oneStrayAmongFewNumbersMakesNoText(String stray) throws IOException {
    Loaded log = log("seats", rows(8, i -> i + ",2024-03-01," + (i == 3 ? stray : i % 2 + 1)));
    assertThat(log.column("seats").type()).isEqualTo(ColumnType.NUMBER);
  }

  @Test
  void aLoneValueInTheFirstFileSettlesNothing() throws IOException {
    save("a.csv", "refund", rows(20, i -> i + ",2024-03-01," + (i == 3 ? "test" : "")));
    save("b.csv", "refund", rows(20, i -> i + ",2024-03-02," + i + ".5"));
    assertThat(Loaded.events(folder, EVENTS).column("refund").type()).isEqualTo(ColumnType.NUMBER);
  }

  @ParameterizedTest
  @ValueSource(strings = {"\\\\N", "Inf", "-Infinity", "<null>"})
  void aMarkerAmongNumbersIsMissing(String marker) throws IOException {
    Loaded log = log("x", "1,2024-03-01,2.5\n1,2024-03-02," + marker + "\n");
    assertThat(log.values("x")).containsExactly(2.5, null);
    assertThat(log.misfits()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "t, f, 1, 0, true, false",
    "f, f, t, f, true, false",
    "1, 0, TRUE, FALSE, 1.0, 0.0",
    "Y, N, true, 0, Y, N",
    "Yes, No, t, f, Yes, No"
  })
  void filesMayWriteYesAndNoEachInTheirOwnWay(
      String a, String b, String c, String d, String yes, String no) throws IOException {
    save("a.csv", "paid", "1,2024-03-01," + a + "\n2,2024-03-01," + b + "\n");
    save("b.csv", "paid", "1,2024-03-02," + c + "\n2,2024-03-02," + d + "\n");
    assertThat(Loaded.events(folder, EVENTS).values("paid"))
        .map(Object::toString)
        .endsWith(no, yes, no);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-1",
        "-1.0",
        "Guest",
        "anonymous",
        "[object Object]",
        "00000000-0000-0000-0000-000000000000"
      })
  void aPlaceholderIsNoCustomer(String id) throws IOException {
    assertThat(log("x", "7,2024-03-01,a\n" + id + ",2024-03-01,a\n").rejections())
        .containsExactly("no customer id");
  }

  @ParameterizedTest
  @CsvSource({"'', 5, 0", "'', 60, 60", "C, 5, 5", "1204, 5, 5"})
  void zeroIsACustomerUnlessItStandsApart(String prefix, int zeros, int rejected)
      throws IOException {
    String others = rows(100, i -> prefix + (10 + i % 20) + ",2024-03-01,a");
    Loaded log = log("x", others + "0,2024-03-01,a\n".repeat(zeros));
    assertThat(log.rejections()).hasSize(rejected);
  }

  @Test
  void aListOfMissingValuesLetsGuestBeACustomer() throws IOException {
    Path file = save("a.csv", "x", "guest,2024-03-01,a\n");
    assertThat(Loaded.events(file, EVENTS + ", format: {missing: [none]}").values("id"))
        .containsExactly("guest");
  }

  private Loaded log(String column, String rows) throws IOException {
    return Loaded.events(save("a.csv", column, rows), EVENTS);
  }

  private Path save(String name, String column, String rows) throws IOException {
    return Saved.file(folder.resolve(name), "id,at," + column + "\n" + rows);
  }

  private static String rows(int count, IntFunction<String> row) {
    return IntStream.range(0, count).mapToObj(row).collect(Collectors.joining("\n", "", "\n"));
  }
}
