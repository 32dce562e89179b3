package io.churnline.operation;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Shell;
import io.churnline.testing.StoredLake;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An edit of the pipeline file that means the same, as a user makes it. */
@Tag("slow")
class RespelledFileTest {
  private static final String RUN = "run --date 2025-03-16";
  private static final String FIRST =
      """
      sources:
        log: {path: in, id: userId, time: createdAt, types: {netAmount: number}, filter: "userId != 'x'"}
      churn: {horizon: 3}
      features: {windows: [3, all], aggregates: {visits: {count: "*"}, spent: {sum: netAmount}}}
      train: {folds: 2, models: [logistic_regression]}
      publish: {path: list.csv}
      """;
  private static final String RESPELT =
      """
      timezone: Etc/UTC
      sources:
        log: {path: in, id: user_id, time: created_at, types: {net_amount: number}, filter: 'USER_ID<>"x"'}
      churn: {horizon: 3}
      cohort: {active_within: 28}
      features:
        windows: [all, 3]
        aggregates:
          spent: {sum: net_amount, source: log}
          visits: {count: true}
      train: {folds: 2, metric: log_loss, models: {family: logistic_regression, grid: {max_iter: 100}}}
      publish: [{path: list.csv}]
      """;

  @TempDir Path folder;

  private Map<File, Long> filesIn(String path) {
    return FileUtils.listFiles(folder.resolve(path).toFile(), null, true).stream()
        .filter(file -> !file.getName().equals("p.yaml"))
        .collect(Collectors.toMap(file -> file, File::lastModified));
  }

  @Test
  void nothingIsWrittenAndALaterEditKeepsWhatItDoesNotReach() {
    Shell shell = new Shell(folder).define(FIRST);
    for (int day = 1; day <= 16; day++) {
      shell.write(
          "in/" + Shop.day(day) + ".csv", "userId,createdAt,netAmount\n" + Shop.records(day));
    }
    shell.expect(0, RUN);
    Map<File, Long> built = filesIn("");
    Map<File, Long> raw = filesIn("lake/p/raw");
    Map<File, Long> clean = filesIn("lake/p/clean");

    assertThat(shell.define(RESPELT).expect(0, RUN)).contains("Nothing to do");

    assertThat(filesIn("")).isEqualTo(built).containsKey(shell.path("list.csv").toFile());

    shell.define(RESPELT.replace("count: true", "count: net_amount > 9"));
    shell.expect(0, "features --date 2025-03-16");
    assertThat(filesIn("")).isNotEqualTo(built);
    assertThat(filesIn("lake/p/raw")).isEqualTo(raw);
    assertThat(filesIn("lake/p/clean")).isEqualTo(clean);

    shell.define(RESPELT.replace("sum: net_amount", "sum: net_amount + tax"));
    assertThat(shell.expect(2, RUN)).contains("p.yaml:10: features.aggregates.spent.sum");
  }

  @Test
  void theLastReleasesModelScoresOnWhenTheUpgradeComesWithARespelling() throws IOException {
    Shell shell = StoredLake.copy("format-1-campaign", folder);
    String model = shell.export("").get(0).get("model_id");
    String released = shell.read("p.yaml");
    shell.write("p.yaml", released.replace("id: user", "id: User").replace("[3, all]", "[all, 3]"));
    StoredLake.deliverLaterDays(shell);

    for (String job : List.of("ingest", "clean", "features", "score")) {
      shell.expect(0, job + " --date 2025-03-17");
    }

    assertThat(shell.export("--date 2025-03-17"))
        .isNotEmpty()
        .allSatisfy(row -> assertThat(row).containsEntry("model_id", model));
    Map<File, Long> upgraded = filesIn("lake");
    shell.write("p.yaml", released).expect(0, "features --date 2025-03-17");
    assertThat(filesIn("lake")).isEqualTo(upgraded);
  }
}
