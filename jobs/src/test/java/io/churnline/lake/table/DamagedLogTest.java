package io.churnline.lake.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.lake.Lake;
import io.churnline.lake.Stamps;
import io.churnline.support.Storage;
import io.delta.kernel.TableManager;
import io.delta.kernel.defaults.engine.DefaultEngine;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.hadoop.ParquetReader;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.example.GroupReadSupport;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.schema.MessageType;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A table at version 11, with 11 slices and one replaced file, after other hands have been at it.
 */
class DamagedLogTest {
  private static final Instant LATER = Instant.parse("2999-01-01T00:00:00Z");
  private static final StructType COLUMNS = new StructType().add(LakeColumns.SLICE, "string");

  @TempDir static Path original;
  @TempDir Path folder;

  @BeforeAll
  static void write() {
    Table<Stamps.Built> table = lake(original).examples();
    IntStream.rangeClosed(0, 11).forEach(i -> put(table, "s" + Math.max(1, i), "v" + i));
  }

  @BeforeEach
  void copy() throws IOException {
    FileUtils.copyDirectory(original.toFile(), folder.toFile());
  }

  private static Lake lake(Path folder) {
    return new Lake(folder.toString(), "p", Storage.configuration());
  }

  private Table<Stamps.Built> table() {
    return lake(folder).examples();
  }

  private static void put(Table<Stamps.Built> table, String slice, String from) {
    put(table.snapshot(), table.lake(), slice, new Stamps.Built(from));
  }

  private static <S> void put(Snapshot<S> base, TableHome lake, String slice, S stamp) {
    Change<S> change = base.change("TEST");
    SliceWriter writer = new SliceWriter(change.stage(COLUMNS), lake.configuration());
    writer.write(slice, new Object[] {slice});
    change.add(Stream.of(writer.written()));
    change.put(slice, stamp);
    change.commit();
  }

  private Path log(String name) {
    return folder.resolve("p/examples/_delta_log").resolve(name);
  }

  private Path commit(int version) {
    return log(String.format(Locale.ROOT, "%020d.json", version));
  }

  private Path checkpoint() {
    return log("00000000000000000010.checkpoint.parquet");
  }

  private void cleanUpBefore(int version) throws IOException {
    for (int old = 0; old < version; old++) {
      Files.delete(commit(old));
    }
  }

  private long dataFiles() throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files.filter(file -> file.getFileName().toString().startsWith("part-")).count();
    }
  }

  private Vacuum.Freed vacuum() {
    return new Vacuum(table()).unusedSince(LATER);
  }

  /** Leaves a valid Parquet file that lacks the rows of one kind of action. */
  private void dropFromCheckpoint(String action) throws IOException {
    Path half = folder.resolve("half");
    try (ParquetReader<Group> rows =
        ParquetReader.builder(
                new GroupReadSupport(), new org.apache.hadoop.fs.Path(checkpoint().toUri()))
            .build()) {
      Group row = rows.read();
      try (ParquetWriter<Group> out =
          ExampleParquetWriter.builder(new LocalOutputFile(half))
              .withType(new MessageType("half", row.getType().getFields()))
              .build()) {
        for (; row != null; row = rows.read()) {
          if (row.getFieldRepetitionCount(action) == 0) {
            out.write(row);
          }
        }
      }
    }
    Files.deleteIfExists(log("." + checkpoint().getFileName() + ".crc"));
    Files.move(half, checkpoint(), StandardCopyOption.REPLACE_EXISTING);
  }

  @ParameterizedTest
  @ValueSource(strings = {"protocol", "add"})
  void aHalfWrittenCheckpointIsWrittenAgain(String lacking) throws IOException {
    dropFromCheckpoint(lacking);
    Files.delete(log("_last_checkpoint"));

    Table<Stamps.Built> table = table();
    assertThat(table.snapshot().rows()).isEqualTo(11);
    table.mendCheckpoint();
    cleanUpBefore(10);
    assertThat(table().snapshot().rows()).isEqualTo(11);
  }

  private void cutCheckpointShort() throws IOException {
    Files.deleteIfExists(log("." + checkpoint().getFileName() + ".crc"));
    Files.writeString(checkpoint(), "PAR1");
  }

  @Test
  void aLookAtATableWritesNoCheckpoint() throws IOException {
    cutCheckpointShort();

    assertThat(table().snapshot().rows()).isEqualTo(11);
    assertThat(checkpoint()).hasContent("PAR1");
  }

  @Test
  void aCommitMendsACheckpointForOtherReaders() throws IOException {
    cutCheckpointShort();

    put(table(), "new", "v");
    assertThat(
            TableManager.loadSnapshot(folder.resolve("p/examples").toString())
                .build(DefaultEngine.create(Storage.configuration()))
                .getPartitionColumnNames())
        .containsExactly(LakeColumns.SLICE);
  }

  @Test
  void aTableWhoseEarlyCommitsWereCleanedUpTakesTheNextVersion() throws IOException {
    cleanUpBefore(10);

    put(table(), "new", "v");

    assertThat(table().snapshot().version()).isEqualTo(12);
    assertThat(table().snapshot().rows()).isEqualTo(12);
    assertThat(commit(0)).doesNotExist();
  }

  @Test
  void aWriterThatACleanUpHasOvertakenCommitsAtTheEnd() throws IOException {
    Table<Stamps.Built> slow = table();
    Snapshot<Stamps.Built> base = slow.snapshot();
    Table<Stamps.Built> fast = table();
    IntStream.rangeClosed(12, 20).forEach(i -> put(fast, "s" + i, "v"));
    cleanUpBefore(20);

    put(base, slow.lake(), "late", new Stamps.Built("v"));

    assertThat(table().snapshot().version()).isEqualTo(21);
    assertThat(table().snapshot().rows()).isEqualTo(21);
  }

  @Test
  void aVersionThatWasCleanedUpIsUnknown() throws IOException {
    assertThat(table().stampsAt(3).orElseThrow().stamps()).containsOnlyKeys("s1", "s2", "s3");

    cleanUpBefore(10);

    assertThat(table().stampsAt(3)).isEmpty();
    assertThat(table().stampsAt(10).orElseThrow().stamps()).hasSize(10);
  }

  @Test
  void otherToolsAreToldToKeepTheLog() throws IOException {
    assertThat(Files.readString(commit(0))).contains("\"delta.enableExpiredLogCleanup\":\"false\"");
  }

  @Test
  void afterACleanUpOnlyTheReplacedFileIsDeleted() throws IOException {
    cleanUpBefore(10);

    assertThat(vacuum().files()).isEqualTo(1);
    assertThat(dataFiles()).isEqualTo(11);
  }

  @Test
  void withoutALogNothingIsDeleted() throws IOException {
    FileUtils.deleteDirectory(log("").toFile());

    assertThat(vacuum().doubts()).singleElement().asString().contains("12 files", "no log");
    assertThat(new Vacuum(table()).writtenBefore(ErasedIds.only(List.of("a"))).doubts()).hasSize(1);
    assertThat(dataFiles()).isEqualTo(12);
  }

  @Test
  void withAGapInTheLogNothingIsDeleted() throws IOException {
    Files.delete(commit(4));

    assertThat(vacuum().doubts()).singleElement().asString().contains("gap");
    assertThat(dataFiles()).isEqualTo(12);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "{\"add\": {\"pa"})
  void withAnUnreadableCommitNothingIsDeleted(String content) throws IOException {
    Files.writeString(commit(11), content);

    assertThatThrownBy(this::vacuum)
        .isInstanceOf(DamagedLakeException.class)
        .hasMessageContaining("Restore");
    assertThat(dataFiles()).isEqualTo(12);
  }

  @Test
  void aFileThatAnotherWriterNamesByItsFullPathIsNotDeleted() throws IOException {
    Files.writeString(
        commit(11),
        Files.readString(commit(11))
            .replace("\"path\":\"", "\"path\":\"" + folder.resolve("p/examples").toUri()));

    assertThat(vacuum().doubts()).singleElement().asString().contains("another tool");
    assertThat(dataFiles()).isEqualTo(12);
  }

  @Test
  void rawIsNotCreatedAnewWhenItsLogIsLost() throws IOException {
    Lake before = lake(folder);
    Stamps.RawFile file = new Stamps.RawFile("a.csv", false, null, "1", "r", null, "d", null);
    put(before.raw("log").snapshot(), before, "a", file);
    before.clean("log").snapshot().change("TEST").commit();
    FileUtils.deleteDirectory(folder.resolve("p/raw/log/_delta_log").toFile());
    Lake after = lake(folder);

    assertThatThrownBy(() -> put(after.raw("log").snapshot(), after, "b", file))
        .isInstanceOf(DamagedLakeException.class)
        .hasMessageContaining("its log is gone");
  }
}
