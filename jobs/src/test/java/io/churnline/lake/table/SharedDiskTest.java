package io.churnline.lake.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Exit;
import io.churnline.lake.Lake;
import io.churnline.lake.RawRow;
import io.churnline.support.Storage;
import io.churnline.testing.TestSpark;
import java.io.IOException;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Executors that really have other disks are in tests/dags/test_cluster.py. */
class SharedDiskTest {
  @TempDir Path folder;

  private Lake lake() {
    return new Lake(folder.toString(), "p", Storage.configuration());
  }

  @Test
  void aFolderThatTasksSeePassesAndStaysEmpty() {
    SharedDisk.probe(lake(), TestSpark.session());

    assertThat(folder.resolve("p")).isEmptyDirectory();
  }

  @Test
  void aTaskThatCannotSeeTheLakeWritesNothing() throws IOException {
    Lake lake = lake();
    Staging staging = lake.raw("log").snapshot().change("TEST").stage(RawRow.COLUMNS);
    FileUtils.deleteDirectory(folder.resolve("p").toFile());

    Exit exit = Exit.of(() -> new SliceWriter(staging, lake.configuration()));

    assertThat(exit.code()).isEqualTo(2);
    assertThat(exit.message()).contains(folder.toString(), "does not share");
  }
}
