package io.churnline.job.train;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Shell;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class MistypedYearTest {
  @TempDir Path folder;

  @Test
  void datesBeforeTheFirstRecordLeaveNothingInTheRegistry() {
    Shell shell =
        new Shell(folder)
            .write("in.csv", "user,at\n1,2025-03-01\n")
            .define("sources: {s: {path: in.csv, id: user, time: at}}\nchurn: {horizon: 7}");

    shell.expect(0, "run --from 2024-03-01 --to 2025-03-01");

    assertThat(shell.path("lake/p/registry").toFile().list((in, name) -> !name.startsWith(".")))
        .hasSize(1);
  }

  @Test
  void anUndatedTableIsNotScoredForEachDayOfYears() {
    Shell shell =
        new Shell(folder)
            .write("in.csv", "x,left\n1,true\n")
            .define("sources: {s: {path: in.csv}}\nchurn: {label: left}");

    assertThat(shell.expect(2, "features --catch-up --from 2023-03-01 --to 2025-03-01"))
        .contains("732 times");
  }
}
