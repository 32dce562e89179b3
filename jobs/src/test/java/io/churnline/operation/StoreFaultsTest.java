package io.churnline.operation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.churnline.cli.Exit;
import io.churnline.connector.file.InputFiles;
import io.churnline.connector.file.LayoutDetector;
import io.churnline.connector.spi.InputFile;
import io.churnline.lake.Lake;
import io.churnline.lake.RawRow;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.AtomicFiles;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.Table;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.yaml.PipelineFile;
import io.churnline.support.Storage;
import io.churnline.support.StoreFaults;
import io.churnline.testing.FaultyS3;
import io.churnline.testing.FaultyS3.Fault;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.io.output.TaggedOutputStream;
import org.apache.hadoop.fs.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class StoreFaultsTest {
  private static final byte[] CSV =
      (Shop.HEADER + Shop.records(1)).getBytes(StandardCharsets.UTF_8);
  private static final SourceSpec SOURCE =
      new PipelineFile("p.yaml", "name: p\n" + Shop.YAML.formatted("in"), Map.of())
          .pipeline()
          .source("log");
  private static FaultyS3 s3;

  private final String folder = s3.newFolder();

  @BeforeAll
  static void start() throws IOException {
    s3 = new FaultyS3();
  }

  @AfterAll
  static void stop() throws IOException {
    s3.close();
  }

  private InputFile put(String name, byte[] content) throws IOException {
    AtomicFiles.replace(new Path(folder, name), content, s3.configuration());
    return InputFiles.list(folder, s3.configuration()).get(0);
  }

  private static Exit read(InputFile file) {
    return Exit.of(() -> LayoutDetector.detect(file, SOURCE, s3.configuration()));
  }

  private static byte[] zipped() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      zip.putNextEntry(new ZipEntry("a.csv"));
      zip.write(CSV);
    }
    return bytes.toByteArray();
  }

  @ParameterizedTest
  @EnumSource(names = "TIMEOUT", mode = EnumSource.Mode.EXCLUDE)
  void aFileThatS3FailsToHandOverIsNotBadData(Fault fault) throws IOException {
    InputFile file = put("a.csv", CSV);
    AtomicInteger reads = new AtomicInteger();
    // A reader takes up a cut answer where it ended, so the later tries must bring nothing.
    s3.follow(
        folder,
        request ->
            !request.startsWith("GET")
                ? null
                : fault == Fault.CUT_ANSWER && reads.getAndIncrement() > 0 ? Fault.RESET : fault);

    Exit exit = read(file);

    assertThat(exit.code()).isEqualTo(1);
    assertThat(exit.message()).contains("Cannot read a.csv", "run again");
  }

  @Test
  void anArchiveWhoseDirectoryS3FailsToHandOverIsNotDamaged() throws IOException {
    InputFile file = put("a.zip", zipped());
    AtomicInteger reads = new AtomicInteger();
    s3.follow(
        folder,
        request -> {
          reads.addAndGet(request.startsWith("GET") ? 1 : 0);
          return null;
        });
    assertThat(read(file).code()).isZero();

    for (int good = 0; good < Math.min(reads.get(), 8); good++) {
      AtomicInteger left = new AtomicInteger(good);
      s3.follow(
          folder,
          request ->
              request.startsWith("GET") && left.getAndDecrement() <= 0 ? Fault.ERROR_500 : null);
      assertThat(read(file).code()).as("after " + good + " reads").isEqualTo(1);
    }
  }

  @Test
  void anArchiveThatIsCutShortOnS3IsStillBadData() throws IOException {
    assertThat(read(put("a.zip", Arrays.copyOf(zipped(), 200))).code()).isEqualTo(3);
  }

  @Test
  void aFileThatWentAfterItWasListedIsNotBadData() throws IOException {
    InputFile file = put("a.csv", CSV);
    new Path(file.uri()).getFileSystem(s3.configuration()).delete(new Path(file.uri()), false);

    assertThat(read(file).code()).isEqualTo(1);
  }

  @Test
  void aListingThatFailsIsNotBadData() throws IOException {
    put("a.csv", CSV);
    s3.follow(folder, request -> Fault.SLOW_DOWN_503);

    assertThat(Exit.of(() -> InputFiles.list(folder, s3.configuration())).code()).isEqualTo(1);
  }

  @Test
  void aFullDiskIsTheStoresFault() throws IOException {
    java.nio.file.Path full = java.nio.file.Path.of("/dev/full");
    assumeTrue(Files.exists(full));

    try (OutputStream out = new TaggedOutputStream(Files.newOutputStream(full))) {
      assertThat(StoreFaults.isBehind(catchThrowable(() -> out.write(CSV)))).isTrue();
    }
    assertThat(StoreFaults.isBehind(new IOException("Stream is not in the BZip2 format")))
        .isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"GET .*08\\.json .*", "PUT .*checkpoint\\.parquet.*"})
  void aCheckpointThatCannotReadTheLogOrBeStoredLeavesNoFile(String failing) throws IOException {
    Table<Stamps.Built> table = new Lake(folder, "p", s3.configuration()).examples();
    AtomicInteger failed = new AtomicInteger();
    s3.follow(
        folder,
        request -> {
          if (!request.matches(failing)) {
            return null;
          }
          failed.incrementAndGet();
          return Fault.ERROR_500;
        });
    for (int version = 0; version <= 10; version++) {
      Change<Stamps.Built> change = table.snapshot().change("TEST");
      change.stage(RawRow.COLUMNS.add(table.sliceColumn(), "string"));
      change.put("s" + version, new Stamps.Built("v"));
      change.commit();
    }
    s3.recover(folder);

    assertThat(failed).hasValueGreaterThan(1);
    assertThat(Storage.list(new Path(folder, "p/examples/_delta_log"), s3.configuration()))
        .hasSize(11);
    assertThat(new Lake(folder, "p", s3.configuration()).examples().snapshot().stamps())
        .hasSize(11);
  }
}
