package io.churnline.connector.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.lake.Stamps;
import io.churnline.support.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Folders named key=value are columns, whatever is in them and whichever tool made them. */
class PartitionTest {
  private static final String KEYS = "id: id, time: at";
  private static final String ROW = "id,at\n7,2024-03-01 10:00:00\n";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"csv", "json", "gzip", "xlsx", "parquet"})
  void everyKindOfFileGetsTheColumns(String kind) throws IOException {
    Sample log = Sample.events().part(0, 1);
    Path file = folder.resolve("dt=2011-09-01/page=a%2Fb%3A c+d/part-0");
    Files.createDirectories(file.getParent());
    switch (kind) {
      case "csv" -> Saved.file(file, log.csv());
      case "json" -> Saved.file(file, log.jsonLines());
      case "gzip" -> Saved.file(file, Saved.gzip(log.csv().getBytes(UTF_8)));
      case "xlsx" -> Saved.file(file, Saved.workbook(log, "Data"));
      default -> Saved.parquet(log, file);
    }
    Loaded loaded = Loaded.events(folder, KEYS);
    assertThat(loaded.names()).endsWith("dt", "page").hasSize(log.header().size() + 2);
    assertThat(loaded.rows().get(0))
        .containsEntry("dt", Instant.parse("2011-09-01T00:00:00Z"))
        .containsEntry("page", "a/b: c+d");
  }

  @ParameterizedTest
  @CsvSource({
    "month=03, month, 3.0",
    "month=3, month, 3.0",
    "branch=03, branch, 03",
    "city=K%C3%B6ln, city, Köln",
    "sale=50%, sale, 0.5",
    "a%3Db=c, a=b, c",
    "_batch=x, _batch, x",
    "site=shop.md, site, shop.md"
  })
  void aFolderGivesItsValue(String name, String column, String value) throws IOException {
    Saved.file(folder.resolve(name + "/part-0"), ROW);
    assertThat(Loaded.events(folder, KEYS).values(column).get(0)).hasToString(value);
  }

  @ParameterizedTest
  @ValueSource(strings = {"__HIVE_DEFAULT_PARTITION__", "__NULL__", ""})
  void aFolderOfNullsGivesNull(String marker) throws IOException {
    Saved.file(folder.resolve("os=" + marker + "/a"), ROW);
    Saved.file(folder.resolve("os=ios/a"), ROW);
    assertThat(Loaded.events(folder, KEYS).values("os")).containsExactly(null, "ios");
  }

  @Test
  void aFractionInAFolderIgnoresTheDecimalCommaOfTheFile() throws IOException {
    Saved.file(folder.resolve("rate=1.125/a"), "id;at;fee\n7;2024-03-01;2,5\n");
    assertThat(Loaded.events(folder, KEYS).rows().get(0))
        .containsEntry("rate", 1.125)
        .containsEntry("fee", 2.5);
  }

  @Test
  void theFilesOwnValueStandsAndTheFolderFillsItsBlanks() throws IOException {
    Saved.file(folder.resolve("OS=ios/a"), "id,at,os\n7,2024-03-01,ipados\n8,2024-03-01,\n");
    Loaded log = Loaded.events(folder, KEYS);
    assertThat(log.names()).containsExactly("id", "at", "os");
    assertThat(log.values("os")).containsExactly("ipados", "ios");
  }

  @Test
  void theIdAndTheTimeMayBeInFoldersAlone() throws IOException {
    Saved.file(folder.resolve("id=007/at=2024-03-01 10%3A00%3A00/a"), "page,ms\nHome,12\n");
    assertThat(Loaded.events(folder, KEYS).rows().get(0))
        .containsEntry("(id)", "007")
        .containsEntry("(time)", Instant.parse("2024-03-01T10:00:00Z"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"dt={date}", "dt={date}/os=*/*.csv", "*/*/*.csv", "**/*.csv"})
  void aPatternKeepsTheColumns(String pattern) throws IOException {
    Saved.file(folder.resolve("dt=2024-03-01/os=ios/a.csv"), ROW);
    assertThat(Loaded.events(folder.resolve(pattern), KEYS).names())
        .containsExactly("id", "at", "dt", "os");
  }

  @Test
  void aStoredFileGetsTheColumnsFromItsNameAlone() {
    String stamp = "{\"name\":\"month=03/a.json\",\"layout\":{\"kind\":\"JSON_LINES\"}}";
    Stamps.RawFile file = Json.read(stamp, Stamps.RawFile.class);
    assertThat(file.layout().partition().values()).isEqualTo(Map.of("month", "3"));
    assertThat(Json.write(file.layout())).doesNotContain("month");
  }
}
