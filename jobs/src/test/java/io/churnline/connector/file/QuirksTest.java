package io.churnline.connector.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.pipeline.spec.ColumnType;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What exports hold that a tidy sample cannot show. */
class QuirksTest {
  private static final String EVENTS = "id: id, time: at";

  @TempDir Path folder;

  @Test
  void aLogThatStartsOnNewYearIsReadUntilItTellsDayFromMonth() throws IOException {
    String days = "1,01/01/2020\n".repeat(2_500) + "1,02/01/2020\n1,13/01/2020\n";
    Loaded log = Loaded.events(save("id,at\n" + days), EVENTS);
    assertThat(log.rejections()).isEmpty();
    assertThat(log.times().get(2_500)).isEqualTo("2020-01-02T00:00:00Z");
  }

  @Test
  void aColumnThatStartsBlankStillTellsHowItIsWritten() throws IOException {
    String rows = "7,,0\n".repeat(2_500) + "7,02/01/2020,1\n7,01/13/2020,1\n";
    Loaded table = Loaded.table(save("calls,left,churn\n" + rows), "");
    assertThat(table.values("left").get(2_500)).isEqualTo(Instant.parse("2020-02-01T00:00:00Z"));
  }

  @Test
  void aTimeWithoutAYearIsNotGivenOne() throws IOException {
    assertThat(Loaded.events(save("id,at\n1,Sep 10 08:12:00\n"), EVENTS).rejections())
        .containsExactly("bad time: 'Sep 10 08:12:00'");
  }

  @Test
  void aPatternMayNameOnlyTheMonth() throws IOException {
    Loaded log =
        Loaded.events(save("id,at\n1,2011-09\n"), EVENTS + ", format: {time_pattern: yyyy-MM}");
    assertThat(log.times()).containsExactly(Instant.parse("2011-09-01T00:00:00Z"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          revenue    | $1,000     | 1000.0
          revenue    | １２．５    | 12.5
          created_at | 1315643160 | 2011-09-10T08:26:00Z
          bytes      | 1315643160 | 1.31564316E9
          branch     | 0042       | 0042
          """)
  void aValueIsReadAsItsColumnMeansIt(String name, String text, String value) throws IOException {
    Loaded table =
        Loaded.table(save(name + "\tchurn\n" + text + "\t1\n"), "format: {header_line: 1}");
    assertThat(table.values(name).get(0)).hasToString(value);
  }

  @Test
  void oneLeadingZeroDoesNotTurnCountsIntoText() throws IOException {
    Loaded table = Loaded.table(save("calls,churn\n07,1\n" + rows(200, i -> i + ",0")), "");
    assertThat(table.column("calls").type()).isEqualTo(ColumnType.NUMBER);
  }

  @Test
  void visitorsWithoutAnIdDoNotBecomeOneCustomer() throws IOException {
    Loaded log = Loaded.events(save("id,at\nundefined,2011-09-10\nNone,2011-09-10\n"), EVENTS);
    assertThat(log.rejections()).containsExactly("no customer id", "no customer id");
  }

  @Test
  void anUnknownOutcomeIsNotTakenForStaying() throws IOException {
    Path file = save("calls,churn\n1,Left\n2,Stayed\n3,?\n");
    Loaded table = Loaded.of(Loaded.pipeline(file, "", "churn: {label: churn, positive: Left}"));
    assertThat(table.values("churn")).containsExactly(true, false);
    assertThat(table.rejections()).singleElement().asString().startsWith("bad label: '?'");
  }

  @Test
  void shortRowsEndInBlanksOnlyWhereTheyAreAHabit() throws IOException {
    String start = "churn,calls,note\n" + rows(16, i -> "1," + i + ",x");
    Loaded habit = Loaded.table(save(start + rows(8, i -> "0," + i)), "");
    assertThat(habit.values("note")).hasSize(24).last().isNull();
    assertThat(Loaded.table(save(start + "0,1\n"), "").rejections())
        .containsExactly("unreadable: 2 fields for 3 columns");
  }

  @Test
  void aRowThatGroupsTheNamesIsNoHeader() throws IOException {
    Loaded table =
        Loaded.table(save("Usage,Usage,,Outcome\ncalls,mins,plan,churn\n3,2.5,a,1\n"), "");
    assertThat(table.names()).containsExactly("calls", "mins", "plan", "churn");
  }

  private static String rows(int count, IntFunction<String> row) {
    return IntStream.range(0, count).mapToObj(row).collect(Collectors.joining("\n", "", "\n"));
  }

  private Path save(String content) throws IOException {
    return Saved.file(folder.resolve("a"), content.getBytes(UTF_8));
  }
}
