package io.churnline.cli;

import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.churnline.job.NotReadyException;
import io.churnline.job.Stage;
import io.churnline.lake.table.DamagedLakeException;
import io.churnline.pipeline.time.Dates;
import io.churnline.support.DataException;
import io.churnline.support.StoreFaults;
import io.churnline.support.UsageException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.SocketException;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class FailuresTest {
  private static Exit exit(RuntimeException failure) {
    return Exit.of(
        () -> {
          throw failure;
        });
  }

  static Stream<Arguments> knownFailures() {
    return Stream.of(
        arguments(new UsageException("a wrong flag"), 2),
        arguments(new DataException("a bad file"), 3),
        arguments(new NotReadyException("No features.", Stage.FEATURES, Dates.of(march(1))), 1),
        arguments(new DamagedLakeException("a lost log"), 1),
        arguments(StoreFaults.failure("Cannot read a.csv", new SocketException("reset")), 1));
  }

  @ParameterizedTest
  @MethodSource("knownFailures")
  void aKnownFailureGivesItsCodeAndItsMessageAlone(RuntimeException failure, int code) {
    assertThat(exit(failure))
        .isEqualTo(new Exit(code, "error: " + failure.getMessage() + System.lineSeparator()));
  }

  @ParameterizedTest
  @MethodSource("knownFailures")
  void beingWrappedByATaskChangesNothing(RuntimeException failure, int code) {
    Exit exit = exit(new IllegalStateException("Job aborted", failure));

    assertThat(exit.code()).isEqualTo(code);
    assertThat(exit.message()).contains(failure.getMessage()).doesNotContain("Job aborted");
  }

  static Stream<Arguments> otherFailures() {
    return Stream.of(
        arguments(
            new DataException("a bad file", new SocketException("reset")), "S3 stopped answering"),
        arguments(new IllegalStateException(new OutOfMemoryError("heap")), "CHURNLINE_JAVA_OPTS"),
        arguments(new IllegalStateException("first line\nsecond line"), "first line"));
  }

  @ParameterizedTest
  @MethodSource("otherFailures")
  void anyOtherFailureIsWorthARerun(RuntimeException failure, String words) {
    Exit exit = exit(failure);

    assertThat(exit.code()).isOne();
    assertThat(exit.message()).contains(words).doesNotContain("second line");
  }

  @ParameterizedTest
  @ValueSource(strings = {"rnu", "run", "run p.yaml --date=yesterday", "run p.yaml --froce"})
  void aWrongCommandLineGivesTwoAndPointsToTheHelp(String line) {
    StringWriter printed = new StringWriter();

    int code =
        Churnline.commandLine().setErr(new PrintWriter(printed)).execute(line.split(" ", -1));

    assertThat(code).isEqualTo(2);
    assertThat(printed.toString()).startsWith("error: ").contains("--help");
  }
}
