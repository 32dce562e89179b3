package io.churnline.operation;

import static org.assertj.core.api.Assertions.assertThat;

import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import io.churnline.cli.Churnline;
import io.churnline.lake.Lake;
import io.churnline.pipeline.columns.Columns;
import io.churnline.support.Storage;
import io.churnline.testing.DatabaseServer.Engine;
import io.churnline.testing.ProductProcess;
import io.churnline.testing.PublicData;
import io.churnline.testing.TestDatabase;
import io.churnline.testing.TestPipeline;
import io.churnline.testing.TestSpark;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.LocalDateTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The real shop of the public data, through the command line alone. */
@Tag("slow")
@EnabledIfSystemProperty(named = TestDatabase.SUITE, matches = "true")
class RetailInDatabasesTest {
  private static final String DAY = "2011-12-08";
  private static final String COLUMNS =
      "InvoiceNo varchar(12), StockCode varchar(20), Description varchar(60), Quantity int,"
          + " InvoiceDate %s, UnitPrice decimal(10, 3), CustomerID int, Country varchar(40)";

  @TempDir static Path shared;
  private static List<Map<String, Object>> fromFiles;

  @TempDir Path folder;
  private final Map<String, String> environment = new HashMap<>();

  @ParameterizedTest
  @MethodSource(TestDatabase.ENGINES)
  void aServerGivesTheFeaturesOfTheFiles(Engine engine) throws Exception {
    TestDatabase database = new TestDatabase(engine);
    load(database);
    environment.put("CHURNLINE_DB_PASSWORD", TestDatabase.PASSWORD);

    init(folder, database.url(), "--table", "retail", "--user", TestDatabase.USER);
    String place = database.keys().replace(TestDatabase.PASSWORD, "${CHURNLINE_DB_PASSWORD}");
    Files.writeString(
        folder.resolve("p.yaml"),
        "publish: [{" + place + ", table: list}]\n",
        StandardOpenOption.APPEND);
    List<Map<String, Object>> features = run(folder);

    assertSameAsFiles(features);
    assertThat(database.rows("SELECT count(*) FROM list")).containsExactly("" + features.size());
  }

  @Test
  void soDoesAnIcebergTable() throws Exception {
    Map<String, String> catalog =
        Map.of(
            "spark.sql.catalog.local", "org.apache.iceberg.spark.SparkCatalog",
            "spark.sql.catalog.local.type", "hadoop",
            "spark.sql.catalog.local.warehouse", folder.resolve("warehouse").toString());
    catalog.forEach(TestSpark.session().conf()::set);
    TestSpark.session()
        .createDataFrame(
            rows().toList(),
            StructType.fromDDL(
                COLUMNS.formatted("timestamp_ntz").replaceAll("varchar\\(\\d+\\)", "string")))
        .coalesce(1)
        .writeTo("local.shop.retail")
        .create();
    environment.put(
        "JAVA_TOOL_OPTIONS",
        catalog.entrySet().stream()
            .map(setting -> "-D" + setting)
            .collect(Collectors.joining(" ")));

    init(folder, "--table", "local.shop.retail");

    assertSameAsFiles(run(folder));
  }

  private void assertSameAsFiles(List<Map<String, Object>> features) throws Exception {
    if (fromFiles == null) {
      init(shared, PublicData.path("retail").toString());
      churnline(shared, "ingest", "p.yaml", "--date", DAY);
      churnline(shared, "features", "p.yaml", "--date", DAY, "--catch-up");
      fromFiles = features(shared);
    }
    assertThat(features).hasSizeGreaterThan(1000).hasSameSizeAs(fromFiles);
    for (int i = 0; i < features.size(); i++) {
      assertThat(features.get(i)).isEqualTo(fromFiles.get(i));
    }
    System.out.println(features.size() + " customers, " + features.get(0).size() + " columns");
  }

  private void init(Path in, String... input) throws Exception {
    String flags = "--out p.yaml --id CustomerID --time InvoiceDate --horizon 30";
    churnline(
        in,
        Stream.of(List.of("init"), List.of(input), List.of(flags.split(" ", -1)))
            .flatMap(List::stream)
            .toArray(String[]::new));
    // The model is beside the point here.
    Files.writeString(
        in.resolve("p.yaml"),
        "train: {history: 60, folds: 2, models: [{family: xgboost, grid: {trees: 5}}]}\n",
        StandardOpenOption.APPEND);
  }

  private List<Map<String, Object>> run(Path in) throws Exception {
    churnline(in, "run", "p.yaml", "--date", DAY);
    return features(in);
  }

  private void churnline(Path in, String... arguments) throws Exception {
    try (ProductProcess process =
        new ProductProcess(in, environment, Churnline.class, List.of(arguments))) {
      System.out.println(process.expectExit(0).replaceAll("[^\n]*\\e\\[K", ""));
    }
  }

  private static Lake lake(Path in) {
    return new Lake(in.resolve("lake").toString(), "p", Storage.configuration());
  }

  private static List<Map<String, Object>> features(Path in) {
    return TestPipeline.asMaps(
        lake(in)
            .features()
            .snapshot()
            .read(TestSpark.session(), List.of(DAY))
            .orderBy(Columns.ENTITY_ID));
  }

  private static void load(TestDatabase database) throws IOException, SQLException {
    database.execute(
        "CREATE TABLE retail ("
            + COLUMNS
                .formatted(database.either("timestamp", "datetime"))
                .replaceAll("(^|, )([A-Z]\\w+)", "$1\"$2\"")
            + database.either(", n serial)", ")"));
    try (Connection connection = database.connect();
        PreparedStatement insert =
            connection.prepareStatement("INSERT INTO retail VALUES (?, ?, ?, ?, ?, ?, ?, ?)")) {
      connection.setAutoCommit(false);
      for (Row row : rows().toList()) {
        for (int i = 0; i < row.size(); i++) {
          insert.setObject(i + 1, row.get(i));
        }
        insert.addBatch();
      }
      insert.executeBatch();
      connection.commit();
    }
    // Of an invoice's lines, the last one read is the latest. PostgreSQL puts a short row into any
    // page that has room, except when it makes a table from a query.
    if (database.engine == Engine.POSTGRESQL) {
      database.execute(
          "CREATE TABLE sorted AS SELECT * FROM retail ORDER BY n",
          "DROP TABLE retail",
          "ALTER TABLE sorted DROP n",
          "ALTER TABLE sorted RENAME TO retail");
    }
  }

  /** In the order of the files, and read by a parser that is not the product's. */
  private static Stream<Row> rows() throws IOException {
    CsvParserSettings settings = new CsvParserSettings();
    settings.setHeaderExtractionEnabled(true);
    return FileUtils.listFiles(PublicData.path("retail").toFile(), new String[] {"csv"}, true)
        .stream()
        .sorted()
        .flatMap(file -> new CsvParser(settings).parseAll(file, StandardCharsets.UTF_8).stream())
        .map(
            cells ->
                RowFactory.create(
                    cells[0],
                    cells[1],
                    cells[2],
                    Integer.valueOf(cells[3]),
                    LocalDateTime.parse(cells[4].replace(' ', 'T')),
                    new BigDecimal(cells[5]),
                    cells[6] == null
                        ? null
                        : Integer.valueOf(new BigDecimal(cells[6]).intValueExact()),
                    cells[7]));
  }
}
