package io.churnline.operation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.churnline.cli.Churnline;
import io.churnline.cli.Shell;
import io.churnline.testing.ProductProcess;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.SystemUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A local disk that refuses a write is named, with its reason. */
@Tag("slow")
class DiskFaultsTest {
  private static final List<String> INGEST =
      List.of("ingest", "p.yaml", "--date", "2025-03-02", "--lake", "lake");

  @TempDir Path folder;
  private Shell shell;

  @BeforeEach
  void define() {
    shell =
        new Shell(folder)
            .define("sources: {log: {path: in, id: user, time: at}}\nchurn: {horizon: 3}\n")
            .write("in/a.csv", "user,at\na,2025-03-01\n");
  }

  private String failedIngest(List<String> wrapper) throws Exception {
    try (ProductProcess process =
        new ProductProcess(wrapper, folder, Map.of(), Churnline.class, INGEST)) {
      return process.expectExit(1);
    }
  }

  @Test
  void aReadOnlyLake() throws Exception {
    shell.expect(0, "ingest --date 2025-03-01");
    shell.write("in/b.csv", "user,at\nb,2025-03-02\n");
    Path table = shell.path("lake/p/raw/log");
    assertThat(table.toFile().setWritable(false, false)).isTrue();
    // Root writes whatever the permissions say, unless it gives that right up.
    boolean root = System.getProperty("user.name").equals("root");

    assertThat(failedIngest(root ? List.of("setpriv", "--bounding-set=-dac_override") : List.of()))
        .contains("error: Cannot write " + table + ": Permission denied");
  }

  @Test
  void aFullDisk() throws Exception {
    Files.createDirectory(shell.path("lake"));
    List<String> onASmallDisk =
        List.of(
            "unshare",
            "--mount",
            "--map-root-user",
            "sh",
            "-c",
            "mount -t tmpfs -o size=64k none " + shell.path("lake") + " && exec \"$@\"",
            "sh");
    List<String> trial = Stream.concat(onASmallDisk.stream(), Stream.of("true")).toList();
    assumeTrue(
        SystemUtils.IS_OS_LINUX && new ProcessBuilder(trial).start().waitFor() == 0,
        "a process may not mount a disk of its own here");
    shell.write(
        "in/a.csv",
        new Random(1)
            .longs(30_000, 1, Long.MAX_VALUE)
            .mapToObj(id -> "c" + id + ",2025-03-01\n")
            .collect(Collectors.joining("", "user,at\n", "")));

    assertThat(failedIngest(onASmallDisk))
        .contains(
            "error: Cannot write " + shell.path("lake/p/raw/log") + ": No space left on device");
  }

  @Test
  void aFileInThePlaceOfAFolder() {
    shell.expect(0, "ingest --date 2025-03-01");
    shell.write("lake/p/forgotten", "");

    assertThat(shell.expect(1, "forget --id a"))
        .contains("Cannot write", shell.path("lake/p/forgotten") + " is a file, not a folder");
  }
}
