package io.churnline.job.monitor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.churnline.cli.Shell;
import io.churnline.cli.simulate.World;
import io.churnline.cli.simulate.World.Member;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A week as before, and then one with a third of the churn. The ranking stays as good. */
@Tag("slow")
class ShiftedChurnTest {
  private static final String YAML =
      """
      sources: {events: {path: in, id: customer, time: day}}
      churn: {event: "event = 'cancel'", horizon: 7}
      train: {every: 60, models: [logistic_regression]}
      monitor: {retrain_after: 1}
      """;

  @TempDir static Path folder;
  private static String saidWhenSteady;
  private static String reportWhenSteady;
  private static String saidWhenShifted;
  private static String reportWhenShifted;
  private static LocalDate lastSteadyDay;
  private static double expected;
  private static long left;

  @BeforeAll
  static void runEachWeek() {
    Shell shell = new Shell(folder).define(YAML);
    World world = World.of(800, 4107).churn(0.24, 7).spread(0.7).writingTo(shell.path("in"), 3);
    shell.expect(0, "run --date " + world.run(42).today());
    lastSteadyDay = world.run(7).today();
    saidWhenSteady = shell.expect(0, "run --date " + lastSteadyDay);
    reportWhenSteady = shell.read("lake/p/reports/" + lastSteadyDay + ".html");

    // Tomorrow's newcomers have no record yet, and so are on no list.
    List<Member> listed = world.customers().stream().filter(Member::hasRecords).toList();
    expected = listed.stream().mapToDouble(member -> member.trueRisk(7)).sum();
    world.scaleChurn(1.0 / 3).run(7);
    left = listed.stream().filter(Member::hasLeft).count();
    saidWhenShifted = shell.expect(0, "run --date " + world.today());
    reportWhenShifted = shell.read("lake/p/reports/" + world.today() + ".html");
  }

  @Test
  void aSteadyWeekGivesNoWarningAndNoTraining() {
    assertThat(saidWhenSteady).doesNotContain("were too", "did worse", "drifted");
    assertThat(reportWhenSteady).contains("There is no sign that it has gone stale.");
    assertThat(reportWhenSteady).doesNotContain(lastSteadyDay + "-");
  }

  @Test
  void risksThatAreTooHighAreWarnedOfWithBothTotals() {
    Matcher warning =
        Pattern.compile(
                "warning: The scores of "
                    + lastSteadyDay
                    + " were too high: they expected (\\d+) to leave, and (\\d+) did\\.")
            .matcher(saidWhenShifted);

    assertThat(warning.find()).as(saidWhenShifted).isTrue();
    assertThat(Double.parseDouble(warning.group(1))).isCloseTo(expected, withinPercentage(15));
    assertThat(Long.parseLong(warning.group(2))).isEqualTo(left);
  }

  @Test
  void theVerdictHeedsThem() {
    assertThat(reportWhenShifted).contains("Perhaps not.").doesNotContain("no sign that");
  }

  @Test
  void theyBringTheTrainingForward() {
    assertThat(saidWhenShifted).containsPattern("train:.*were too high");
  }

  @Test
  void theFeatureThatDecidesChurnLeadsThoseThatMeanNothing() {
    String importances = reportWhenSteady.substring(reportWhenSteady.indexOf("What it relies on"));

    assertThat(importances.substring(importances.indexOf("<td"), importances.indexOf("</td>")))
        .containsIgnoringCase("signal");
  }
}
