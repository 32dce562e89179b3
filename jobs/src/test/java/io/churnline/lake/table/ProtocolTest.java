package io.churnline.lake.table;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.churnline.cli.Shell;
import io.churnline.support.Json;
import java.nio.file.Path;
import java.util.Objects;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Another tool has committed to {@code raw}, which holds one file of three records. */
class ProtocolTest {
  private static final String RECORDS = "user,at\na,2025-03-01\nb,2025-03-01\nc,2025-03-01\n";
  private static final String LOG = "lake/p/raw/log/_delta_log/%020d.json";

  @TempDir Path folder;
  private Shell shell;

  @BeforeEach
  void ingest() {
    shell =
        new Shell(folder)
            .define("sources: {log: {path: in, id: user, time: at}}\nchurn: {horizon: 3}\n")
            .write("in/a.csv", RECORDS);
    shell.expect(0, "ingest --date 2025-03-01");
  }

  private void foreignCommit(String actions) {
    shell.write(LOG.formatted(1), actions.replace('\'', '"'));
  }

  private void addWriterFeature() {
    foreignCommit(
        "{'protocol':{'minReaderVersion':1,'minWriterVersion':7,'writerFeatures':['domainMetadata','futureFeature']}}\n");
  }

  private void deleteARowByVector() {
    JsonNode file =
        shell
            .read(LOG.formatted(0))
            .lines()
            .map(line -> Json.read(line, JsonNode.class).get("add"))
            .filter(Objects::nonNull)
            .findFirst()
            .orElseThrow();
    foreignCommit(
        """
        {'protocol':{'minReaderVersion':3,'minWriterVersion':7,'readerFeatures':['deletionVectors'],'writerFeatures':['domainMetadata','deletionVectors']}}
        {'remove':{'path':%s,'dataChange':true}}
        {'add':%s,'deletionVector':{'storageType':'u','pathOrInlineDv':'ab^-aqEH.-t@S}K{vb[*k^','offset':1,'sizeInBytes':34,'cardinality':1}}}
        """
            .formatted(file.get("path"), StringUtils.chop(file.toString())));
  }

  @ParameterizedTest
  @ValueSource(strings = {"ingest --date 2025-03-01", "forget --id a", "maintain"})
  void aTableWithAnUnknownWriterFeatureIsNotChanged(String command) {
    addWriterFeature();
    shell.write("in/b.csv", RECORDS.replace("-01", "-02"));

    assertThat(shell.expect(1, command)).contains("raw/log", "futureFeature", "backup");
    assertThat(shell.path(LOG.formatted(2))).doesNotExist();
  }

  @Test
  void aTableWithAnUnknownWriterFeatureIsStillRead() {
    addWriterFeature();

    assertThat(shell.expect(0, "clean --date 2025-03-01")).contains("3 raw = 3 clean");
  }

  @Test
  void aSliceWithADeletionVectorIsNotReplaced() {
    deleteARowByVector();
    shell.write("in/a.csv", RECORDS.replace("c,", "d,"));

    assertThat(shell.expect(1, "ingest --date 2025-03-01")).contains("raw/log", "deletionVectors");
    assertThat(shell.path(LOG.formatted(2))).doesNotExist();
  }

  @Test
  void deletedRowsAreNotReadButTheStatusIs() {
    deleteARowByVector();

    assertThat(shell.expect(1, "clean --date 2025-03-01")).contains("raw/log", "cannot read");
    shell.expect(0, "status");
  }
}
