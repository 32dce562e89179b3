package io.churnline.connector.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.support.DataException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The same three simulated rows, as each tool that docs/reference/input.md names writes them. */
class ExportToolsTest {
  private static final String KEYS = "id: id, time: at";
  private static final String NAMED = KEYS + ", format: {columns: [id, at, note, paid, amount]}";
  private static final String QUERY = "0b1e2c3d-4f5a-4b6c-8d7e-9f0a1b2c3d4e";
  private static final List<String> NOTES = List.of("a|b, \"c\"\\d", "it's\nlate", "\"Big\" sale");

  private static final String CSV =
      """
      7,2024-03-01 10:00:00,"a|b, ""c""\\d",true,12.5
      8,2024-03-02 11:30:00,"it's
      late",false,
      9,2024-03-03 12:00:00,""\"Big"" sale",true,3
      """;
  private static final String HEADER = "id,at,note,paid,amount\n";
  private static final List<String> OBJECTS =
      """
      {"id":7,"at":"2024-03-01T10:00:00Z","note":"a|b, \\"c\\"\\\\d","paid":true,"amount":12.5}
      {"id":8,"at":"2024-03-02T11:30:00Z","note":"it's\\nlate","paid":false}
      {"id":9,"at":"2024-03-03T12:00:00Z","note":"\\"Big\\" sale","paid":true,"amount":3}
      """
          .lines()
          .toList();
  private static final String MYSQL =
      """
      7\t2024-03-01 10:00:00\ta|b, "c"\\\\d\ttrue\t12.50
      8\t2024-03-02 11:30:00\tit's\\
      late\tfalse\t\\N
      9\t2024-03-03 12:00:00\t"Big" sale\ttrue\t3.00
      """;

  @TempDir Path folder;

  /** Each character of a file's content stands for one byte. */
  record Export(String tool, String settings, Map<String, String> files, List<String> notes) {
    Export(String tool, String settings, String file, String content) {
      this(tool, settings, Map.of(file, content), NOTES);
    }

    Export beside(String file, String content) {
      Map<String, String> all = new HashMap<>(files);
      all.put(file, content);
      return new Export(tool, settings, all, notes);
    }

    Export withNotes(String... others) {
      return new Export(tool, settings, files, List.of(others));
    }

    @Override
    public String toString() {
      return tool;
    }
  }

  static Stream<Export> warehouses() throws IOException {
    return Stream.of(
        new Export(
                "Redshift ESCAPE MANIFEST",
                NAMED,
                "e_0000_part_00",
                """
                7|2024-03-01 10:00:00|a\\|b, "c"\\\\d|t|12.50
                8|2024-03-02 11:30:00|it's\\\r\\
                late|f|
                """)
            .beside("e_0001_part_00", "9|2024-03-03 12:00:00|\"Big\" sale|t|3.00\n")
            .beside("e_0002_part_00", "")
            .beside(
                "e_manifest",
                "{\n  \"entries\": [\n    {\"url\":\"s3://b/e_0000_part_00\"}\n  ]\n}"),
        new Export(
            "Redshift HEADER ADDQUOTES ESCAPE",
            KEYS,
            "000",
            """
            "id"|"at"|"note"|"paid"|"amount"
            "7"|"2024-03-01 10:00:00"|"a\\|b, \\"c\\"\\\\d"|"t"|"12.50"
            "8"|"2024-03-02 11:30:00"|"it\\'s\\
            late"|"f"|""
            "9"|"2024-03-03 12:00:00"|"\\"Big\\" sale"|"t"|"3.00"
            """),
        new Export(
                "Athena results",
                KEYS,
                QUERY + ".csv",
                """
                "id","at","note","paid","amount"
                "7","2024-03-01 10:00:00.000","a|b, ""c""\\d","true","12.5"
                "8","2024-03-02 11:30:00.000","it's
                late","false",
                "9","2024-03-03 12:00:00.000",""\"Big"" sale","true","3.0"
                """)
            .beside(QUERY + ".csv.metadata", "\n\033\022\004\003\002hive"),
        new Export(
                "Athena CTAS and UNLOAD as TEXTFILE",
                NAMED,
                "20240304_101500_00012_abcde.gz",
                gzip(
                    """
                    7~2024-03-01 10:00:00.000~a|b, "c"\\d~true~12.5
                    8~2024-03-02 11:30:00.000~C:\\temp~false~\\N
                    9~2024-03-03 12:00:00.000~"Big sale~true~3.0
                    """
                        .replace('~', '\1')))
            .beside(QUERY + "-manifest.csv", "s3://b/20240304_101500_00012_abcde.gz\n")
            .withNotes(NOTES.get(0), "C:\\temp", "\"Big sale"),
        new Export(
            "Firehose, joined objects in joined gzip",
            KEYS,
            "2024/03/03/12/s-1-2024-03-03",
            gzip(OBJECTS.get(0) + OBJECTS.get(1)) + gzip(OBJECTS.get(2))),
        new Export(
            "Firehose, some senders with line breaks",
            KEYS,
            "s-1",
            OBJECTS.get(0) + "\n" + OBJECTS.get(1) + OBJECTS.get(2) + "\n"),
        new Export(
            "Snowflake defaults",
            NAMED,
            "data_0_0_0.csv.gz",
            gzip(
                """
                7,2024-03-01 10:00:00.000 Z,a|b\\, "c"\\\\d,true,12.50
                8,2024-03-02 03:30:00.000 -0800,it's\\
                late,false,\\\\N
                9,2024-03-03 12:00:00.000 Z,"Big" sale,true,3.00
                """)),
        new Export(
            "Snowflake HEADER with single quotes",
            KEYS,
            "data_0_0_0.csv",
            """
            'ID','AT','NOTE','PAID','AMOUNT'
            7,'2024-03-01 10:00:00.000','a|b, "c"\\d',true,12.50
            8,'2024-03-02 11:30:00.000','it''s
            late',false,\\N
            9,'2024-03-03 12:00:00.000','"Big" sale',true,3.00
            """),
        new Export("BigQuery CSV", KEYS, "e-000000000000", HEADER + CSV.replace(":00,", ":00 UTC,"))
            .beside("e-000000000001", HEADER),
        new Export(
            "BigQuery JSON",
            KEYS,
            "e-000000000000",
            String.join("\n", OBJECTS)
                .replaceAll("\"id\":(\\d)", "\"id\":\"$1\"")
                .replace("T1", " 1")
                .replace("Z", " UTC")));
  }

  static Stream<Export> databases() {
    return Stream.of(
        new Export(
            "PostgreSQL text",
            NAMED,
            "e.tsv",
            """
            7\t2024-03-01 10:00:00+00\ta|b, "c"\\\\d\tt\t12.50
            8\t2024-03-02 11:30:00+00\tit's\\nlate\tf\t\\N
            9\t2024-03-03 12:00:00+00\t"Big" sale\tt\t3.00
            \\.
            """),
        new Export(
            "PostgreSQL csv",
            KEYS,
            "e.csv",
            HEADER + CSV.replace(":00,", ":00+00,").replace("true", "t").replace("false", "f")),
        new Export("MySQL INTO OUTFILE", NAMED, "e", MYSQL.replace("it's\\", "it's\r\\")),
        new Export(
            "MySQL OPTIONALLY ENCLOSED BY",
            NAMED,
            "e.csv",
            """
            7,"2024-03-01 10:00:00","a|b, \\"c\\"\\\\d",true,12.50
            8,"2024-03-02 11:30:00","it's\\
            late",false,\\N
            9,"2024-03-03 12:00:00","\\"Big\\" sale",true,3.00
            """),
        new Export(
            "mysql -B",
            KEYS,
            "e.tsv",
            HEADER.replace(',', '\t') + MYSQL.replace("\\\n", "\\n").replace("\\N", "NULL")),
        new Export("mysqldump --tab", NAMED, "e.txt", MYSQL)
            .beside("e.sql", "CREATE TABLE `e` (\n  `id` int\n);\n"),
        new Export("DMS full load", NAMED, "LOAD00000001.csv", CSV));
  }

  static Stream<Export> dataFrames() {
    return Stream.of(
        new Export(
            "R write.csv",
            KEYS,
            "e.csv",
            """
            "","id","at","note","paid","amount"
            "1",7,2024-03-01 10:00:00,"a|b, ""c""\\d",TRUE,12.5
            "2",8,2024-03-02 11:30:00,"it's
            late",FALSE,NA
            "3",9,2024-03-03 12:00:00,""\"Big"" sale",TRUE,3
            """),
        new Export(
                "R write.table of a subset",
                KEYS,
                "e.txt",
                """
                "id" "at" "note" "paid" "amount"
                "2" 7 2024-03-01 10:00:00 "a|b, \\"c\\"\\d" TRUE 12.5
                "5" 8 2024-03-02 11:30:00 "it's  late" FALSE NA
                "4" 9 2024-03-03 12:00:00 "\\"Big\\"  sale" TRUE 3
                """)
            .withNotes(NOTES.get(0), "it's  late", "\"Big\"  sale"),
        new Export(
            "pandas to_csv",
            KEYS,
            "e.csv",
            "," + HEADER + CSV.replaceAll("(?m)^(\\d),", "1$1,$1,")),
        new Export(
            "pandas QUOTE_NONE",
            KEYS,
            "e.csv",
            """
            ,id,at,note,paid,amount
            0,7,2024-03-01 10:00:00,a|b\\, \\"c\\"\\\\d,True,12.5
            1,8,2024-03-02 11:30:00,it's\\
            late,False,
            2,9,2024-03-03 12:00:00,\\"Big\\" sale,True,3.0
            """),
        new Export(
            "pandas quotechar",
            KEYS,
            "e.csv",
            """
            ,id,at,note,paid,amount
            0,7,2024-03-01 10:00:00,'a|b, "c"\\d',True,12.5
            1,8,2024-03-02 11:30:00,'it''s
            late',False,
            2,9,2024-03-03 12:00:00,"Big" sale,True,3.0
            """),
        new Export(
            "pandas to_json records", KEYS, "e.json", "[" + String.join(",", OBJECTS) + "]"));
  }

  @ParameterizedTest
  @MethodSource({"warehouses", "databases", "dataFrames"})
  void anExportGivesTheRowsThatWentIn(Export export) throws IOException {
    for (Map.Entry<String, String> file : export.files().entrySet()) {
      Saved.file(folder.resolve(file.getKey()), file.getValue().getBytes(ISO_8859_1));
    }
    Loaded log = Loaded.events(folder, export.settings());
    assertThat(log.rejections()).isEmpty();
    assertThat(log.misfits()).isEmpty();
    assertThat(log.clean())
        .extracting(record -> Arrays.asList(record.values()))
        .containsExactly(
            Arrays.asList(
                "7", Instant.parse("2024-03-01T10:00:00Z"), export.notes().get(0), true, 12.5),
            Arrays.asList(
                "8", Instant.parse("2024-03-02T11:30:00Z"), export.notes().get(1), false, null),
            Arrays.asList(
                "9", Instant.parse("2024-03-03T12:00:00Z"), export.notes().get(2), true, 3.0));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          columns | {"id":{"0":7,"1":8},"at":{"0":1709287200000,"1":1709379000000}}
          index   | {"0":{"id":7,"at":1709287200000},"1":{"id":8,"at":1709379000000}}
          split   | {"columns":["id","at"],"index":[0],"data":[[7,1709287200000]]}
          values  | [[7,1709287200000],[8,1709379000000]]
          """)
  void anotherOrientOfPandasIsRefusedByName(String orient, String json) throws IOException {
    Path file = Saved.file(folder.resolve("e.json"), json);
    assertThatThrownBy(() -> Loaded.events(file, KEYS))
        .isInstanceOf(DataException.class)
        .hasMessageContainingAll("'" + orient + "'", "orient='records'");
  }

  @Test
  void aDeleteOfDmsIsNoEvent() throws IOException {
    String changes = "Op,id,at\nI,7,2024-03-01\nU,8,2024-03-02\nD,9,2024-03-03\n";
    Loaded log = Loaded.events(Saved.file(folder.resolve("a.csv"), changes), KEYS);
    assertThat(log.values("id")).containsExactly("7", "8");
    assertThat(log.rejections()).singleElement().asString().startsWith("filtered out: a delete");
  }

  @ParameterizedTest
  @CsvSource({"'id, at, n'", "'op, id, at, n'"})
  void theFullLoadAndTheChangesOfDmsShareOneListOfColumns(String columns) throws IOException {
    Saved.file(folder.resolve("20240302-101500123.csv"), "I,8,2024-03-02,2\nD,7,2024-03-01,1\n");
    Saved.file(folder.resolve("LOAD00000001.csv"), "7,2024-03-01,1\n");
    Loaded log = Loaded.events(folder, KEYS + ", format: {columns: [" + columns + "]}");
    assertThat(log.values("id")).containsExactly("8", "7");
    assertThat(log.values("n")).containsExactly(2.0, 1.0);
  }

  @ParameterizedTest
  @CsvSource({"C, ''", "I, 'change_log: false'"})
  void anOpOfAnotherMeaningKeepsItsRows(String other, String format) throws IOException {
    String rows = "Op,id,at\nD,7,2024-03-01\n" + other + ",8,2024-03-02\n";
    Path file = Saved.file(folder.resolve("a.csv"), rows);
    assertThat(Loaded.events(file, KEYS + ", format: {" + format + "}").values("Op"))
        .containsExactly("D", other);
  }

  private static String gzip(String text) throws IOException {
    return new String(Saved.gzip(text.getBytes(UTF_8)), ISO_8859_1);
  }
}
