package io.churnline.job.features.plan;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Exit;
import io.churnline.cli.Shell;
import io.churnline.testing.SimulatedShop;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class UndatedAttributesTest {
  private static final String FEATURES = "features --catch-up --date 2025-01-05";
  private Shell shell;

  @BeforeEach
  void aRatingThatWasLoweredOnceTheCustomerHadLeft(@TempDir Path folder) {
    shell =
        new Shell(folder)
            .write("orders.csv", SimulatedShop.orders())
            .write(
                "accounts.csv",
                SimulatedShop.table(
                    "joined,region,rating",
                    i ->
                        "2024-12-0%d,%s,%d"
                            .formatted(
                                1 + i % 3,
                                i % 3 == 0 ? "north" : "south",
                                SimulatedShop.leaves(i) ? 1 : 4)));
  }

  private Shell define(String accounts, String features, String more) {
    return shell.define(
"""
sources:
  orders: {path: orders.csv, id: user, time: at}
  accounts: {path: accounts.csv, id: user%s}
churn: {horizon: 7}
features: {windows: all, aggregates: {visits: {count: "*"}}%s}
%s
"""
            .formatted(accounts, features, more));
  }

  private Map<String, String> firstRow() {
    return shell.export("--table features").get(0);
  }

  @Test
  void onlyFixedColumnsGiveFeaturesAndTheRunNamesTheLineToAdd() {
    assertThat(define("", "", "").expect(0, FEATURES))
        .contains("sources.accounts", "fixed: [joined, rating, region]");
    assertThat(firstRow()).containsOnlyKeys("entity_id", "as_of_date", "visits");

    define(", fixed: [region]", "", "").expect(0, FEATURES);
    assertThat(firstRow()).containsOnlyKeys("entity_id", "as_of_date", "visits", "region");
  }

  @Test
  void aColumnThatAFormulaNamesIsTheUsersWord() {
    define("", ", derived: {doubled: rating * 2}", "").expect(0, FEATURES);

    assertThat(shell.export("--table features"))
        .extracting(row -> Double.valueOf(row.get("doubled")))
        .containsOnly(2.0, 8.0);
    assertThat(firstRow()).doesNotContainKey("region");
  }

  @Test
  void aColumnThatOnlyTheReportNamesTeachesNoModel() {
    define("", "", "report: {value: rating}\ntrain: {models: [logistic_regression]}");

    assertThat(shell.expect(0, "train --catch-up --date 2025-02-20 --verbose"))
        .contains("visits")
        .doesNotContainPattern("rating [+-]?\\d|'rating'");
    assertThat(firstRow()).containsKey("rating");
  }

  @Test
  void aTimeColumnMakesAHistoryOnlyWhereCustomersHaveSeveralRows() {
    // The first customer of all was entered twice.
    shell.write(
        "accounts.csv",
        shell.read("accounts.csv") + "c0,2024-11-01,north,1\nc0,2024-11-02,north,1\n");
    define(", kind: attributes, time: joined", "", "").expect(0, FEATURES);
    assertThat(firstRow()).doesNotContainKey("rating");

    String changes =
        IntStream.range(0, 20)
            .mapToObj(i -> "c" + i + ",2025-02-01,south,2\n")
            .collect(Collectors.joining());
    shell.write("accounts.csv", shell.read("accounts.csv") + changes);
    shell.expect(0, "ingest --date 2025-02-05");
    shell.expect(0, "features --catch-up --date 2025-02-05");
    assertThat(shell.export("--table features --date 2025-01-05"))
        .extracting(row -> Double.valueOf(row.get("rating")))
        .containsOnly(1.0, 4.0);
  }

  @Test
  void initCallsFixedWhatShowsNoTraceOfLeaving() {
    shell.write("accounts.csv", shell.read("accounts.csv").replace("rating", "stars"));
    Exit exit =
        Shell.execute(
            "init",
            shell.path("orders.csv").toString(),
            "--out",
            shell.path("p.yaml").toString(),
            "--id",
            "user",
            "--time",
            "at",
            "--horizon",
            "7",
            "--with",
            shell.path("accounts.csv").toString());

    assertThat(exit.message()).contains("stars: it tells who has left");
    assertThat(shell.read("p.yaml")).contains("fixed: [joined, region]");
  }
}
