package io.churnline.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/**
 * Faults of the first release, as a user meets them. It needs only the command line, so it compiles
 * against that release too, where every test fails.
 */
@Tag("slow")
@EnabledIfSystemProperty(named = "churnline.faults", matches = "true")
class FirstReleaseFaultsTest {
  private static final String LOG = "sources: {log: {path: in, id: user, time: at}}\n";
  private static final String SUMS =
      "churn: {horizon: 3}\nfeatures: {windows: all, aggregates: {spent: {sum: n}}}\n";
  private static final String CHECK = "quality: {checks: {no_refunds: {range: n, min: 0}}}\n";
  private static final String HEADER = "user,at,n\n";
  private static final String SECRET = "Qx7Zk2Wv9Jp4Rb8Ty";

  @TempDir Path folder;
  private int exit;

  @Test
  void aForgottenCustomersNameIsInNoLog() throws IOException {
    define(LOG + SUMS);
    write(
        "in/a.csv",
        "user,at,n,cardholder\n"
            + lines(
                60,
                i ->
                    "u%d,2025-03-01,%d,%s"
                        .formatted(
                            i % 6,
                            i,
                            i % 6 == 0
                                ? "Zebulon Quarrington"
                                : "Holder " + (char) ('A' + i % 6))));
    run("clean --catch-up --date 2025-03-01");
    run("forget --id u0");

    assertThat(filesHolding("Zebulon Quarrington")).isEmpty();
  }

  @Test
  void anInterruptedErasureEndsWhole() throws IOException {
    define(LOG + SUMS);
    write("in/a.csv", HEADER + SECRET + ",2025-03-01,1\nb,2025-03-01,1\nc,2025-03-01,1\n");
    run("ingest --date 2025-03-01");
    write(
        "lake/p/forgotten/" + SECRET.length() + "-" + DigestUtils.sha256Hex(SECRET), "forgotten\n");
    run("forget --id b");
    run("forget --id " + SECRET);

    assertThat(filesHolding(SECRET)).isEmpty();
  }

  @Test
  void aRenamedSourceIsErased() throws IOException {
    define(LOG + SUMS);
    write("in/a.csv", HEADER + SECRET + ",2025-03-01,1\nb,2025-03-01,1\n");
    run("ingest --date 2025-03-01");
    define(LOG.replace("log:", "visits:") + SUMS);
    run("ingest --date 2025-03-01");
    run("forget --id " + SECRET);

    assertThat(filesHolding(SECRET)).isEmpty();
  }

  @Test
  void aRewrittenPartitionCountsOnce() throws IOException {
    define(LOG + SUMS);
    write("in/dt=2025-03-01/part-0-aaaa.csv", HEADER + "a,2025-03-01,1\n");
    run("ingest --date 2025-03-01");
    Files.delete(folder.resolve("in/dt=2025-03-01/part-0-aaaa.csv"));
    write("in/dt=2025-03-01/part-0-bbbb.csv", HEADER + "a,2025-03-01,2\n");
    run("ingest --date 2025-03-01");

    assertThat(run("clean --catch-up --date 2025-03-01")).contains("1 raw = 1 clean");
  }

  @Test
  void aLateUnclearNumberIsRefused() throws IOException {
    define(LOG + SUMS);
    write(
        "in/a.csv",
        "user;at;n\n" + lines(1500, i -> "u" + i + ";2025-03-01;" + i) + "z;2025-03-01;1.234\n");

    assertThat(run("ingest --date 2025-03-01")).contains("format.decimal");
  }

  @Test
  void anEmptiedFileLeavesTheFeatures() throws IOException {
    define(LOG + SUMS);
    write("in/a.csv", HEADER + "a,2025-03-01,1\n");
    write("in/b.csv", HEADER + "b,2025-03-01,1\n");
    run("features --catch-up --date 2025-03-01");
    write("in/b.csv", HEADER);
    run("ingest --date 2025-03-01");

    assertThat(feature("spent", "2025-03-01")).containsOnlyKeys("a");
  }

  @Test
  void aCustomerWhoCameBackIsScoredAgain() throws IOException {
    define(LOG + SUMS.replace("{horizon", "{event: n < 0, horizon"));
    write(
        "in/a.csv",
        HEADER
            + lines(
                28,
                i ->
                    "back,2025-03-%02d,%d\nstays,2025-03-%1$02d,1"
                        .formatted(i + 1, i == 3 ? -1 : 1)));

    assertThat(feature("spent", "2025-03-28")).containsOnlyKeys("back", "stays");
  }

  @Test
  void aStrayDateDoesNotMakeAnOutageNormal() throws IOException {
    define(LOG.replace("time: at", "time: at, missing_days: normal") + SUMS.replace("3", "14"));
    write("in/a.csv", HEADER + "a,1970-01-05,1\n" + days(1, 13, 1) + days(27, 31, 1));
    write("in/february.csv", HEADER + days(15, 28, 1).replace("2025-03-", "2025-02-"));
    run("features --catch-up --date 2025-03-31");

    assertThat(exit).isZero();
    assertThat(labelled("2025-02-20")).isTrue();
    assertThat(labelled("2025-03-13")).isFalse();
  }

  @Test
  void anOldDayMeetsItsGates() throws IOException {
    define(LOG + SUMS + CHECK);
    write("in/a.csv", HEADER + days(1, 7, 1) + days(8, 8, -9) + days(9, 28, 1));

    assertThat(run("clean --catch-up --date 2025-03-28")).contains("no_refunds of log, 2025-03-08");
  }

  @Test
  void aHeldBackDateIsNotLearntFrom() throws IOException {
    define(LOG + SUMS + CHECK);
    write("in/a.csv", HEADER + days(1, 7, 1) + days(8, 8, -9) + days(9, 28, 1));
    run("features --catch-up --date 2025-03-28");

    assertThat(labelled("2025-03-06")).isTrue();
    assertThat(labelled("2025-03-13")).isFalse();
  }

  @Test
  void aDayThatIsStillBeingWrittenIsAwaited() throws IOException {
    define(LOG + SUMS);
    write("in/dt=2025-03-01/part-00000.csv", HEADER + days(1, 1, 1));
    write("in/dt=2025-03-01/_temporary/0/part-00001.csv", HEADER);

    assertThat(run("look --at input --date 2025-03-01")).contains("waiting");
  }

  @Test
  void aColumnMayChangeItsType() throws IOException {
    define("sources: {s: {path: c.csv, id: id}}\nchurn: {label: left}\n");
    write("c.csv", "id,tier,left\n" + lines(30, i -> "c%d,%d,%d".formatted(i, 1 + i % 3, i % 2)));
    run("features --catch-up --date 2025-03-01");
    write("c.csv", "id,tier,left\n" + lines(30, i -> "c%d,gold,%d".formatted(i, i % 2)));
    run("ingest --date 2025-03-01");

    assertThat(feature("tier", "2025-03-01")).containsEntry("c0", "gold");
  }

  @Test
  void theContestIsNotOnCustomersWhomTheLiveModelHad() throws IOException {
    define(
        "sources: {s: {path: c.csv, id: id}}\nchurn: {label: left}\ntrain: {folds: 2, models: [{family: xgboost, grid: {trees: 5}}]}\n");
    String said = "";
    for (int month = 3; month <= 4; month++) {
      int age = month;
      write(
          "c.csv",
          "id,tenure,left\n"
              + lines(
                  400, i -> "c%d,%d,%d".formatted(i, age + i % 10, i % 10 + i % 7 > 8 ? 1 : 0)));
      run("ingest --date 2025-0" + month + "-01");
      said = run("train --catch-up --date 2025-0" + month + "-01");
    }

    assertThat(said).contains("too few new rows to compare");
  }

  @Test
  void lateArrivalsAreCounted() throws IOException {
    define(LOG + SUMS);
    write("in/2025-03-09.csv", HEADER + "a,2025-03-01,1\na,2025-03-09,1\n");

    assertThat(run("clean --catch-up --date 2025-03-09"))
        .contains("1 record of these days came late");
  }

  @Test
  void aStragglerRebuildsOnlyTheDatesThatARunNeeds() throws IOException {
    define(LOG + SUMS);
    write("in/a.csv", HEADER + days(1, 28, 1));
    run("features --catch-up --from 2025-03-10 --to 2025-03-27");
    write("in/late.csv", HEADER + "late,2025-03-02,1\n");
    run("ingest --date 2025-03-28");

    assertThat(run("features --catch-up --date 2025-03-28")).contains("built 2 as-of dates");
  }

  @Test
  void spendIsWhatWasPaid() throws IOException {
    define(
        "sources: {events: {path: orders_export.csv, id: Email, time: Created at}}\nchurn: {horizon: 7}\n");
    copy("spend-wrong-price/orders_export.csv");

    assertThat(feature("spend_sum", "2024-03-30"))
        .containsEntry("c1@example.com", "719")
        .containsEntry("c2@example.com", "78.5")
        .containsEntry("c5@example.com", "838");
  }

  @Test
  void anUndatedTableDoesNotTellTheFuture() throws IOException {
    define(
        """
        sources:
          events: {path: events.csv, id: customer_id, time: date, missing_days: normal}
          clients: {path: clients.csv, id: customer_id}
        churn: {horizon: 21}
        """);
    copy("undated-last-activity/events.csv");
    copy("undated-last-activity/clients.csv");

    assertThat(run("train --catch-up --date 2024-04-29")).containsPattern("\\(AUC\\s+0\\.8");
  }

  @Test
  void aHalfWrittenCheckpointLeavesTheTableReadable() throws IOException {
    ingestElevenFiles();
    Path checkpoint =
        folder.resolve("lake/p/raw/log/_delta_log/%020d.checkpoint.parquet".formatted(10));
    Files.write(checkpoint, Arrays.copyOf(Files.readAllBytes(checkpoint), 100));

    run("status");
    assertThat(checkpoint).hasSize(100);
    assertThat(run("clean --date 2025-03-11")).contains("220 raw = 220 clean");
    assertThat(Files.size(checkpoint)).isGreaterThan(100);
  }

  @Test
  void maintainKeepsLiveDataAfterALogCleanUp() throws IOException {
    ingestElevenFiles();
    Files.delete(folder.resolve("lake/p/raw/log/_delta_log/%020d.json".formatted(0)));
    List<Path> before =
        files("lake").stream().filter(file -> file.toString().contains("/part-")).toList();
    for (Path file : before) {
      Files.setLastModifiedTime(file, FileTime.from(Instant.now().minus(Duration.ofDays(40))));
    }
    run("maintain");

    assertThat(before).hasSize(11).allMatch(Files::exists);
  }

  @Test
  void aDeltaTableIsJudgedByItsLastCommit() throws IOException {
    define(LOG + SUMS);
    writeDeltaLog("long");
    Files.setLastModifiedTime(
        folder.resolve("in/_delta_log/%020d.json".formatted(0)),
        FileTime.from(Instant.parse("2025-01-01T00:00:00Z")));

    assertThat(run("look --at input --date 2025-03-01")).contains("waiting");
  }

  @Test
  void aVoidColumnOfADeltaTableIsNoObstacle() throws IOException {
    define(LOG + SUMS);
    writeDeltaLog("void");

    assertThat(run("ingest --date 2025-03-01")).contains("0 records");
    assertThat(exit).isZero();
  }

  private void ingestElevenFiles() throws IOException {
    define(LOG + SUMS);
    for (int day = 1; day <= 11; day++) {
      write("in/" + day + ".csv", HEADER + days(day, day, 1));
      run("ingest --date 2025-03-11");
    }
  }

  private void writeDeltaLog(String type) throws IOException {
    String schema =
        "{'type':'struct','fields':[{'name':'n','type':'%s','nullable':true,'metadata':{}}]}"
            .formatted(type)
            .replace("'", "\\\"");
    write(
        "in/_delta_log/%020d.json".formatted(0),
        """
        {"protocol":{"minReaderVersion":1,"minWriterVersion":2}}
        {"metaData":{"id":"t","format":{"provider":"parquet","options":{}},"schemaString":"%s","partitionColumns":[],"configuration":{}}}
        """
            .formatted(schema));
  }

  /** Runs a command on the pipeline, and returns all that it printed. */
  private String run(String command) {
    List<String> words = new ArrayList<>(List.of(command.split(" ", -1)));
    words.addAll(
        1,
        List.of(folder.resolve("p.yaml").toString(), "--lake", folder.resolve("lake").toString()));
    StringWriter printed = new StringWriter();
    exit =
        Churnline.commandLine()
            .setOut(new PrintWriter(printed, true))
            .setErr(new PrintWriter(printed, true))
            .execute(words.toArray(String[]::new));
    return printed.toString();
  }

  private Map<String, String> feature(String name, String date) throws IOException {
    String said = run("features --catch-up --date " + date);
    assertThat(exit).as(said).isZero();
    run("export --table features --date " + date + " --out " + folder.resolve("out.csv"));
    List<List<String>> rows =
        Files.readAllLines(folder.resolve("out.csv")).stream()
            .map(line -> List.of(line.split(",", -1)))
            .toList();
    int at = rows.get(0).indexOf(name);
    return rows.stream()
        .skip(1)
        .collect(Collectors.toMap(row -> row.get(0), row -> row.get(at).replaceFirst("\\.0$", "")));
  }

  private boolean labelled(String date) throws IOException {
    return files("lake/p/labels").stream().anyMatch(file -> file.toString().contains("=" + date));
  }

  private List<Path> filesHolding(String text) throws IOException {
    List<Path> found = new ArrayList<>();
    for (Path file : files("lake")) {
      if (Files.readString(file, StandardCharsets.ISO_8859_1).contains(text)) {
        found.add(file);
      }
    }
    return found;
  }

  private List<Path> files(String below) throws IOException {
    try (Stream<Path> all = Files.walk(folder.resolve(below))) {
      return all.filter(Files::isRegularFile).toList();
    }
  }

  /** Twenty customers on each of these days of March, all with this amount. */
  private static String days(int first, int last, int amount) {
    return lines(
        20 * (last - first + 1),
        i -> "u%d,2025-03-%02d,%d".formatted(i % 20, first + i / 20, amount));
  }

  private static String lines(int count, IntFunction<String> line) {
    return IntStream.range(0, count).mapToObj(line).collect(Collectors.joining("\n", "", "\n"));
  }

  private void define(String yaml) throws IOException {
    write("p.yaml", "name: p\n" + yaml);
  }

  private void copy(String export) throws IOException {
    Files.copy(
        Path.of("src/test/resources/exports", export),
        folder.resolve(Path.of(export).getFileName()));
  }

  private void write(String name, String content) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    Files.writeString(folder.resolve(name), content);
  }
}
