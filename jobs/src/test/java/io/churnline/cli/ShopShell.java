package io.churnline.cli;

import static io.churnline.testing.March.march;

import io.churnline.operation.Shop;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.FileUtils;

/** The command line on the simulated log of {@link Shop}, whose files go up to March 16. */
public final class ShopShell {
  public static final String LOG = "sources:\n  log: {path: in, id: user, time: at}\n";
  public static final String MODEL =
      """
      churn: {horizon: 3}
      features: {windows: [3, all], aggregates: {visits: {count: "*"}, silent: {days_since: "*"}}}
      train: {every: 30, folds: 2, models: [{family: xgboost, grid: {trees: 5}}], flag: {budget: 20}}
      """;

  private static Path trained;

  private ShopShell() {}

  /** With no lake yet. */
  public static Shell withInput(Path folder) {
    Shell shell = new Shell(folder);
    for (int day = 1; day <= 16; day++) {
      shell.write("in/" + march(day) + ".csv", Shop.HEADER + Shop.records(day));
    }
    return shell;
  }

  /**
   * With a model of March 12, and no scores.
   *
   * @param more further keys of the pipeline file
   */
  public static synchronized Shell trained(Path folder, String more) throws IOException {
    if (trained == null) {
      Path first = Files.createTempDirectory("shop");
      withInput(first).define(LOG + MODEL).expect(0, "train --catch-up --date 2025-03-12");
      FileUtils.forceDeleteOnExit(first.toFile());
      trained = first;
    }
    FileUtils.copyDirectory(trained.toFile(), folder.toFile());
    return new Shell(folder).define(LOG + MODEL + more);
  }

  public static List<String> column(List<Map<String, String>> rows, String name) {
    return rows.stream().map(row -> row.get(name)).toList();
  }
}
