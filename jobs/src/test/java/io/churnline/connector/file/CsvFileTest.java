package io.churnline.connector.file;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.testing.TestSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CsvFileTest {
  @TempDir Path folder;

  @Test
  void formulasBecomeTextAndNumbersStay() throws IOException {
    assertThat(written(false))
        .containsExactly(
            "'=name,n",
            "'=1+1,-2.5",
            "'@SUM(A1),-2.5",
            "'-2+3,-2.5",
            "' +x,-2.5",
            "-7,-2.5",
            "-,-2.5",
            "\"a;=1\",-2.5");
  }

  @Test
  void rawOutputIsLeftAlone() throws IOException {
    assertThat(written(true)).startsWith("=name,n", "=1+1,-2.5", "@SUM(A1),-2.5");
  }

  private List<String> written(boolean raw) throws IOException {
    Path file = folder.resolve("out.csv");
    new CsvFile(file.toString(), null, ZoneOffset.UTC, raw)
        .replace(
            TestSpark.session()
                .createDataFrame(
                    Stream.of("=1+1", "@SUM(A1)", "-2+3", " +x", "-7", "-", "a;=1")
                        .map(text -> RowFactory.create(text, -2.5))
                        .toList(),
                    new StructType().add("=name", "string").add("n", "double")));
    return Files.readAllLines(file);
  }
}
