package io.churnline.connector.file;

import static io.churnline.testing.Feeds.csv;
import static io.churnline.testing.Feeds.day;
import static io.churnline.testing.Feeds.rows;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Shell;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What is refused names the cause, and a remedy that works. */
class RefusalsTest {
  private static final String LOG =
      "sources: {log: {path: in, id: user, time: at}}\nchurn: {horizon: 3}\n";
  private static final String CLEAN = "clean --catch-up --date 2025-03-01";

  @TempDir Path folder;
  private Shell shell;

  @BeforeEach
  void open() {
    shell = new Shell(folder).define(LOG);
  }

  private static String events(int count, IntFunction<String> field) {
    return rows(
        count,
        user -> "{\"user\": %s, \"at\": \"2025-03-01\", %s}".formatted(user, field.apply(user)));
  }

  @Test
  void anEndThatIsAWordIsCuredByFormatMissing() {
    String yaml =
        """
        sources: {billing: {path: b.csv, id: user, start: from, end: to%s}}
        churn: {subscription: billing, horizon: 7}
        """;
    shell
        .define(yaml.formatted(""))
        .write(
            "b.csv",
            csv(
                "user,from,to",
                40,
                user -> user + ",2025-02-01," + (user < 9 ? day(1) : "Active")));

    assertThat(shell.expect(3, "check")).contains("format.missing");
    assertThat(shell.expect(3, CLEAN)).contains("format.missing");

    shell.define(yaml.formatted(", format: {missing: [Active]}"));
    assertThat(shell.expect(0, CLEAN)).contains("40 clean");
  }

  @Test
  void jsonWithTooManyPathsIsNotIngestedSoDeletingItIsEnough() throws IOException {
    shell
        .write("in/a.json", events(5, user -> "\"n\": 1"))
        .write(
            "in/b.json", events(12_000, user -> user < 1500 ? "\"n\": 1" : "\"k" + user + "\": 1"));

    assertThat(shell.expect(3, "ingest --date 2025-03-01")).contains("b.json", "limit of 10000");

    Files.delete(shell.path("in/b.json"));
    assertThat(shell.expect(0, CLEAN)).contains("5 clean");
  }

  @Test
  void aFieldThatIsAlwaysNullIsSaidToHaveNoValue() {
    String sum = "features: {aggregates: {back: {sum: refund}}}";
    shell.define(LOG + sum).write("in/a.json", events(5, user -> "\"refund\": null"));

    for (String command : List.of("check", CLEAN)) {
      assertThat(shell.expect(2, command)).contains("'refund' has no value", "types");
    }
    shell.define(LOG.replace("time: at", "time: at, types: {refund: number}") + sum);
    shell.expect(0, "features --catch-up --date 2025-03-01");
  }

  @Test
  void aWorkbookNeedsNoStyles() throws IOException {
    String office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    String type = "application/vnd.openxmlformats-officedocument.spreadsheetml.";
    String row =
        "<row r='%s'><c r='A%1$s' t='inlineStr'><is><t>%s</t></is></c><c r='B%1$s' t='inlineStr'><is><t>%s</t></is></c></row>";
    Map<String, String> parts =
        Map.of(
            "[Content_Types].xml",
            "<Types><Override PartName='/xl/workbook.xml' ContentType='"
                + type
                + "sheet.main+xml'/></Types>",
            "xl/workbook.xml",
            "<workbook xmlns:r='"
                + office
                + "'><sheets><sheet name='a' sheetId='1' r:id='r1'/></sheets></workbook>",
            "xl/_rels/workbook.xml.rels",
            "<Relationships><Relationship Id='r1' Type='"
                + office
                + "/worksheet' Target='worksheets/sheet1.xml'/></Relationships>",
            "xl/worksheets/sheet1.xml",
            "<worksheet><sheetData>"
                + row.formatted(1, "user", "at")
                + row.formatted(2, "7", "2025-03-01")
                + "</sheetData></worksheet>");
    Files.createDirectories(shell.path("in"));
    try (ZipOutputStream zip =
        new ZipOutputStream(Files.newOutputStream(shell.path("in/a.xlsx")))) {
      for (Map.Entry<String, String> part : parts.entrySet()) {
        zip.putNextEntry(new ZipEntry(part.getKey()));
        zip.write(part.getValue().getBytes(StandardCharsets.UTF_8));
      }
    }

    assertThat(shell.expect(0, "check")).contains("1 can be used");
  }
}
