package io.churnline.job;

import static io.churnline.testing.Feeds.csv;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Shell;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A model is not asked to score without one of its inputs. */
@Tag("slow")
class UnreadableColumnsTest {
  private static final String RUN = "run --date 2025-03-02";

  @TempDir Path folder;

  private static String customers(String header, IntFunction<String> fee) {
    Random random = new Random(1);
    return csv(
        header,
        400,
        user ->
            "u%s,%s,%s,%s"
                .formatted(user, user % 5, fee.apply(user), random.nextInt(50) < user % 40));
  }

  @Test
  void aColumnThatIsUnreadableOrAbsentStopsTheRunEvenIfItIsForced() {
    String header = "user,seats,fee,left";
    String whole = customers(header, user -> "" + user % 40);
    Shell shell =
        new Shell(folder)
            .define(
                "sources: {all: {path: past.csv, score: now.csv, id: user}}\nchurn: {label: left}\n"
                    + "train: {models: [{family: logistic_regression}]}")
            .write("past.csv", whole)
            .write("now.csv", customers(header, user -> user % 10 == 0 ? "ask" : "" + user % 40));
    shell.expect(0, RUN);
    List<Map<String, String>> scores = shell.export("");

    shell.write("now.csv", customers(header, user -> user % 40 + " a month"));
    assertThat(shell.expect(3, RUN)).contains("do not fit the type of the column 'fee'");
    shell.expect(3, "score --force --date 2025-03-02");

    shell.write("now.csv", customers(header, user -> ""));
    assertThat(shell.expect(3, RUN)).contains("are blank in the column 'fee'");

    shell.write("now.csv", whole.replace("fee", "price"));
    shell.expect(3, RUN);
    assertThat(shell.expect(3, "score --force --date 2025-03-02")).contains("has no column 'fee'");
    assertThat(shell.export("")).isEqualTo(scores);

    shell
        .write("now.csv", whole)
        .write("past.csv", customers(header, user -> user % 40 + " a month"));
    assertThat(shell.expect(3, RUN)).contains("now has text in the column 'fee'", "--retrain");
  }
}
