package io.churnline.connector.file;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.InputFile;
import io.churnline.connector.spi.RawRecord;
import io.churnline.connector.spi.RecordStream;
import io.churnline.pipeline.spec.SourceSpec;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The parts of a file give the records, lines and row numbers of the whole. */
class FilePartTest {
  @TempDir Path folder;

  @Test
  void textIsCutAnywhereButInsideAHeaderOrQuotes() throws IOException {
    Sample notes =
        Sample.events().mapRows("kind", (i, kind) -> i % 5 == 1 ? "a\n\"b\",\n\nc" : kind);
    List<String> files =
        List.of(
            "A title\n\n" + notes.csv().replace("Köln", "Köln\u00a0"),
            notes.csv().replace("\n", "\r\n"),
            Sample.events().csv(";").replaceFirst("Basic", "\"Basic"),
            "id|at|note\n" + "7|2024-03-01|a\\\nb\\|c\r\\\nd\n".repeat(40),
            Sample.events().jsonLines().replace("\n", "\n\n"));
    for (String content : files) {
      Path file = Saved.file(folder.resolve("a"), content);
      int most = 0;
      for (int bytesEach = 5; bytesEach < 700; bytesEach += 13) {
        most = Math.max(most, partsThatAgree(file, bytesEach));
      }
      assertThat(most).isGreaterThan(1);
    }
  }

  @Test
  void parquetIsCutBetweenGroupsOfRows() throws IOException {
    Sample log = Sample.events();
    List<List<String>> rows =
        Collections.nCopies(20, log.rows()).stream().flatMap(List::stream).toList();
    Path file = Saved.parquet(new Sample(log.header(), rows), folder.resolve("a"));
    assertThat(partsThatAgree(file, 1500)).isGreaterThan(2);
  }

  private static int partsThatAgree(Path path, int bytesEach) {
    SourceSpec source =
        Loaded.pipeline(path, "id: id, time: at", "churn: {horizon: 7}").sources().get("s");
    InputFile file = InputFiles.list(source.path(), Loaded.CONF).get(0);
    FileLayout layout = LayoutDetector.detect(file, source, Loaded.CONF);
    List<FilePart> parts =
        FilePart.of(
            file,
            layout,
            bytesEach,
            Loaded.CONF,
            trials -> trials.stream().map(part -> part.count(file, layout, Loaded.CONF)).toList());
    List<RawRecord> joined = new ArrayList<>();
    for (FilePart part : parts) {
      assertThat(part.recordsBefore()).isEqualTo(joined.size());
      joined.addAll(read(file, layout, part));
    }
    assertThat(joined)
        .as("parts of %d bytes", bytesEach)
        .isEqualTo(read(file, layout, FilePart.WHOLE));
    return parts.size();
  }

  private static List<RawRecord> read(InputFile file, FileLayout layout, FilePart part) {
    List<RawRecord> records = new ArrayList<>();
    try (RecordStream reader = RecordReader.open(file, layout, part, Loaded.CONF)) {
      reader.forEachRemaining(records::add);
    }
    return records;
  }
}
