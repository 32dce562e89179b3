package io.churnline.job.clean;

import static io.churnline.testing.Feeds.csv;
import static io.churnline.testing.Feeds.day;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Shell;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which rows are one row: sent twice, corrected or deleted. */
class RepeatedRowsTest {
  private static final String YAML =
      "sources: {log: {path: in, id: user, time: at%s}}\nchurn: {horizon: 7}\n";
  private static final String CLEAN = "clean --catch-up --date 2025-03-03";

  @TempDir Path folder;
  private Shell shell;

  @BeforeEach
  void open() {
    shell = new Shell(folder).define(YAML.formatted(""));
  }

  private List<String> cleaned(String column) {
    shell.expect(0, "ingest --date 2025-03-03");
    shell.expect(0, CLEAN);
    return shell.export("--table clean").stream().map(row -> row.get(column)).sorted().toList();
  }

  @Test
  void equalPurchasesOfOneDayAreKeptAndAFileSentAgainAddsOnlyWhatIsNew() {
    String twice = "user,at,paid\n1,2025-03-01,5\n1,2025-03-01,5\n";
    shell.write("in/a.csv", twice).write("in/copy.csv", twice);
    assertThat(cleaned("paid")).containsExactly("5", "5");

    shell.write("in/b.csv", twice + "1,2025-03-01,5\n2,2025-03-01 09:30,7\n2,2025-03-01 09:30,7\n");
    assertThat(cleaned("paid")).containsExactly("5", "5", "5", "7");
  }

  @Test
  void aLoadersOwnColumnsDoNotMakeTwoRowsDifferent() {
    String header = "_airbyte_raw_id,_airbyte_extracted_at,_id,user,at\n";
    shell
        .write("in/1.csv", header + "r1,1741000000000,a,1,2025-03-01 09:30\n")
        .write(
            "in/2.csv",
            header
                + "r2,1741100000000,a,1,2025-03-01 09:30\nr3,1741100000000,b,1,2025-03-01 09:30\n");

    assertThat(cleaned("_id")).containsExactly("a", "b");
  }

  @Test
  void aChangeLogNeedsAKey() {
    shell.write("in/a.csv", "Op,ref,user,at\nI,1,7,2025-03-01\nU,1,7,2025-03-02\n");

    assertThat(shell.expect(2, CLEAN)).contains("sources.log.key", "a.csv is a change log");
    assertThat(shell.expect(2, "check")).contains("sources.log.key");
  }

  @ParameterizedTest
  @ValueSource(strings = {", key: ref", ", duplicates: {key: ref}"})
  void anUpdateReplacesItsRowAndADeleteRemovesIt(String key) {
    shell
        .define(YAML.formatted(key))
        .write(
            "in/LOAD00000001.csv",
            "ref,user,at,paid\n1,7,2025-01-01,10\n2,7,2025-01-02,20\n3,8,2025-03-03,30\n");
    assertThat(cleaned("paid")).containsExactly("10", "20", "30");

    shell.write(
        "in/20250303-1.csv",
        "Op,ref,user,at,paid\nU,1,7,2025-03-02,11\nD,2,,,\nI,4,9,2025-03-03,40\n");
    assertThat(cleaned("paid")).containsExactly("11", "30", "40");

    shell.write("in/20250303-1.csv", "");
    assertThat(cleaned("paid")).containsExactly("10", "20", "30");
  }

  @Test
  void aChangeLogOfCustomersGoesByTheirIds() {
    shell
        .define("sources: {all: {path: in, id: user}}\nchurn: {label: left}\n")
        .write("in/a.csv", "Op,user,seats,left\nI,1,3,no\nI,2,4,no\nU,1,5,yes\nD,2,4,no\n");

    assertThat(cleaned("seats")).containsExactly("5");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", ", key: ref", ", duplicates: {key: ref}"})
  void aRollingExportCorrectsItsRows(String key) {
    IntFunction<String> order = ref -> "%s,u%1$s,%s 09:30,1%1$s".formatted(ref, day(1 + ref / 3));
    shell.define(YAML.formatted(key)).write("in/orders_1.csv", csv("ref,user,at,paid", 7, order));
    assertThat(cleaned("paid")).hasSize(7);

    shell.write(
        "in/orders_2.csv",
        csv("ref,user,at,paid", 6, ref -> order.apply(ref + 2).replace(",14", ",99")));
    assertThat(cleaned("paid")).containsExactly("11", "12", "13", "15", "16", "17", "18", "99");
  }

  @Test
  void oneCommonDayIsEnoughToCorrectARow() {
    IntFunction<String> order = ref -> "u%s,%s 09:30,1".formatted(ref, day(1 + (ref - 1) / 5));
    shell
        .write("in/part_9.csv", csv("user,at,paid", 10, order))
        .write(
            "in/part_10.csv",
            csv("user,at,paid", 10, ref -> order.apply(ref + 5) + (ref == 1 ? "7" : "")));

    assertThat(cleaned("paid")).hasSize(15).containsOnlyOnce("17");
  }

  @Test
  void filesThatShareDaysButNoRowsCorrectNothing() {
    shell
        .write("in/shop.csv", csv("user,at,paid", 3, number -> "1," + day(number) + ",5"))
        .write("in/web.csv", csv("user,at,paid", 3, number -> "1," + day(number) + ",6"));

    assertThat(cleaned("paid")).hasSize(6);
  }

  @Test
  void anIdThatAnExportGuardedIsTheSameCustomer() {
    shell.write(
        "in/a.csv",
        "user,at\n-42x,2025-03-01 09:30\n'-42x,2025-03-01 09:30\n't Hart,2025-03-01 09:30\n");

    assertThat(cleaned("user")).containsExactly("'-42x", "'t Hart");
  }
}
