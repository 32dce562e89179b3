package io.churnline.connector.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.support.DataException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** However a sample is saved, it gives the rows of the tidy file, or a message with a setting. */
class FormsTest {
  // Outside a log, nothing but its name tells an epoch from an amount, so the column is declared.
  private static final String TABLE = "id: id, types: {at: time}";
  private static final String EVENTS = "id: id, time: at";

  @TempDir Path folder;

  @Test
  void theTidyFileMeansWhatItSays() throws IOException {
    Loaded table = Loaded.table(save(Sample.customers().csv()), "id: id");
    assertThat(table.rows()).hasSize(Sample.ROWS);
    assertThat(table.rows().get(11))
        .containsAllEntriesOf(
            Map.of(
                "(id)",
                "C111",
                "at",
                Instant.parse("2011-09-10T17:26:00Z"),
                "kind",
                "None",
                "amount",
                3012.75,
                "share",
                0.44,
                "place.city",
                "Windhoek",
                "country",
                "NA",
                "churn",
                false));
    assertThat(table.values("amount").get(5)).isNull();
  }

  @ParameterizedTest
  @MethodSource("io.churnline.connector.file.Form#all")
  void aCustomerTable(Form form) throws IOException {
    form.writer().save(Sample.customers(), folder.resolve("in"));
    assertSame(
        Loaded.table(folder.resolve("in"), TABLE),
        Loaded.table(save(Sample.customers().csv()), TABLE));
  }

  @ParameterizedTest
  @MethodSource("io.churnline.connector.file.Form#all")
  void anEventLog(Form form) throws IOException {
    form.writer().save(Sample.events(), folder.resolve("in"));
    assertSame(
        Loaded.events(folder.resolve("in"), EVENTS),
        Loaded.events(save(Sample.events().csv()), EVENTS));
  }

  @ParameterizedTest
  @ValueSource(strings = {"20110910", "10.09.2011", "10-Sep-11", "September 10th, 2011", "40796"})
  void aDateAlone(String date) throws IOException {
    Loaded log = Loaded.events(save("id;at\n1;" + date + "\n"), "id: id, time: at");
    assertThat(log.values("at")).containsExactly(Instant.parse("2011-09-10T00:00:00Z"));
  }

  static Stream<Arguments> unclearFiles() throws IOException {
    Sample early = Sample.customers().part(0, 12);
    Sample chinese = early.map("place.city", city -> "北京市海淀区");
    Sample whole = early.map("amount", amount -> "1234").map("share", share -> "1");
    byte[] csv = early.csv().getBytes(StandardCharsets.UTF_8);
    String dayFirst = early.csv().replaceAll("2011-09-(..)T", "$1/09/2011 ");
    return Stream.of(
        Arguments.of("encoding: GBK", chinese, chinese.csv().getBytes("GBK")),
        Arguments.of("date_order: day_first", early, dayFirst.getBytes(StandardCharsets.UTF_8)),
        Arguments.of(
            "decimal: comma",
            whole,
            whole.map("amount", amount -> "1.234").csv(";").getBytes(StandardCharsets.UTF_8)),
        Arguments.of(
            "columns: [" + String.join(", ", early.header()) + "]",
            early,
            early.csv().replaceFirst(".*\n", "").getBytes(StandardCharsets.UTF_8)),
        Arguments.of("sheet: New", early, Saved.workbook(early, "Old", "New")),
        Arguments.of("entry: b.csv", early, Saved.zip(csv, "a.csv", "b.csv")));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("unclearFiles")
  void anUnclearFileNamesTheSettingThatSettlesIt(String setting, Sample meant, byte[] content)
      throws IOException {
    Path file = Saved.file(folder.resolve("unclear"), content);
    assertThatThrownBy(() -> Loaded.table(file, TABLE))
        .isInstanceOf(DataException.class)
        .hasMessageContainingAll("Cannot read unclear", "format." + setting.split(":", -1)[0]);
    assertSame(
        Loaded.table(file, TABLE + ", format: {" + setting + "}"),
        Loaded.table(save(meant.csv()), TABLE));
  }

  @Test
  void labelsOfTheUsersOwn() throws IOException {
    Sample own = Sample.customers().map("churn", v -> v.equals("True") ? " LEFT" : "Stayed");
    Path file = Saved.file(folder.resolve("own.csv"), own.csv());
    assertThat(Loaded.table(file, TABLE).rejections())
        .hasSize(Sample.ROWS)
        .allMatch(reason -> reason.contains("churn.positive"));
    assertSame(
        Loaded.of(Loaded.pipeline(file, TABLE, "churn: {label: churn, positive: Left}")),
        Loaded.table(save(Sample.customers().csv()), TABLE));
  }

  @Test
  void repeatedNamesAreNumberedAndQuotedTextIsKept() throws IOException {
    Loaded table = Loaded.table(save("note,Note,churn\n\"a, \"\"b\"\"\r\nc\",d,1\n"), "");
    assertThat(table.names()).containsExactly("note", "Note_2", "churn");
    assertThat(table.clean().get(0).values()).containsExactly("a, \"b\"\nc", "d", true);
  }

  @Test
  void aLastLineCutShortIsTheOnlyReject() throws IOException {
    String lines = Sample.events().jsonLines();
    Loaded log = Loaded.events(save(lines.substring(0, lines.length() - 30)), EVENTS);
    assertThat(log.rejections()).isEqualTo(List.of("unreadable: the JSON is cut short"));
    assertThat(log.clean()).hasSize(Sample.ROWS - 1);
  }

  private Path save(String content) throws IOException {
    return Saved.file(folder.resolve("plain"), content);
  }

  private static void assertSame(Loaded saved, Loaded tidy) {
    assertThat(saved.rejections()).isEmpty();
    assertThat(saved.misfits()).isEmpty();
    assertThat(saved.rows()).isNotEmpty().containsExactlyElementsOf(tidy.rows());
  }
}
