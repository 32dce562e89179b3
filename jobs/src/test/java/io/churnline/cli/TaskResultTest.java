package io.churnline.cli;

import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.model.Model;
import io.churnline.operation.Shop;
import io.churnline.run.result.ListStanding;
import io.churnline.run.result.RunResult;
import io.churnline.run.result.Stop;
import io.churnline.support.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The jobs as the DAGs start them, and the results from which the tasks decide. */
@Tag("slow")
class TaskResultTest {
  private static final String PUBLISHING = "publish: [{path: list.csv}]\n";
  private static final String CHECKED =
      PUBLISHING + "quality: {checks: {sane: {range: amount, min: 0}}}\n";

  @TempDir Path folder;
  private Shell shell;
  private int tasks;

  private RunResult task(int code, String command) {
    shell.expect(
        code, "%s --result r%s --result-file %s".formatted(command, ++tasks, shell.path("r.json")));
    return Json.read(shell.read("r.json"), RunResult.class);
  }

  private static RunResult.Job job(RunResult result, String name) {
    return result.jobs().stream().filter(job -> job.job().equals(name)).findFirst().orElseThrow();
  }

  private Set<String> publishedDates() {
    return Set.copyOf(ShopShell.column(shell.csv("list.csv"), "as_of_date"));
  }

  private void deliver(int day, String more) {
    shell.write("in/" + march(day) + ".csv", Shop.HEADER + Shop.records(day) + more);
  }

  @Test
  void theResultTellsOfTheListAndIsInTheLakeUntilSomeoneIsForgotten() throws IOException {
    shell = ShopShell.trained(folder, PUBLISHING);

    RunResult scored = task(0, "score --date 2025-03-13");
    RunResult published = task(0, "run --date 2025-03-13");

    List<Map<String, String>> rows = shell.csv("list.csv");
    ListStanding.Summary out = published.lists().out();
    assertThat(scored.lists().listed()).containsExactly(march(13));
    assertThat(scored.lists().out()).as("no place has it yet").isNull();
    assertThat(job(scored, "score").counts()).containsEntry("scores", (long) rows.size());
    assertThat(job(published, "score").counts()).isEmpty();
    assertThat(out.asOfDate()).isEqualTo(march(13));
    assertThat(out.rows()).isEqualTo(rows.size());
    assertThat(out.flagged())
        .isPositive()
        .isEqualTo(Collections.frequency(ShopShell.column(rows, Model.FLAGGED), "true"));
    assertThat(out.modelId()).isEqualTo(rows.get(0).get("model_id"));
    assertThat(Path.of(out.report())).exists();
    assertThat(scored.lists().last().report()).isEqualTo(out.report());
    assertThat(Json.write(scored)).doesNotContain("cust7");

    String look = "look --at result --name r1 --result-file " + shell.path("r.json");
    shell.expect(0, look);
    assertThat(Json.read(shell.read("r.json"), RunResult.class)).isEqualTo(scored);
    String version = task(0, "publish --date 2025-03-13").lists().out().version();
    shell.expect(0, "forget --id " + rows.get(0).get("entity_id"));
    shell.expect(0, look);
    assertThat(shell.read("r.json")).isEmpty();
    assertThat(task(0, "publish --date 2025-03-13").lists().out().version()).isNotEqualTo(version);
  }

  @Test
  void aFailedGateStopsScoreAloneWhichReportsItAndLaterReadsTheCorrectedFile() throws IOException {
    shell = ShopShell.trained(folder, CHECKED);
    deliver(13, "cust70001,2025-03-13T10:00:00,-5\n");

    for (String job : List.of("ingest", "clean", "features", "train")) {
      assertThat(task(0, job + " --date 2025-03-13").jobs()).allMatch(each -> each.stop() == null);
    }
    Stop stop = job(task(3, "score --date 2025-03-13"), "score").stop();

    assertThat(stop.cause()).isEqualTo(Stop.Cause.GATE);
    assertThat(stop.message()).contains("nothing is published for 2025-03-13", "2025-03-13.csv");
    assertThat(shell.path("lake/p/reports/2025-03-13.html")).exists();
    deliver(13, "");
    task(0, "ingest --date 2025-03-13");
    assertThat(task(0, "score --date 2025-03-13 --from-clean").lists().listed())
        .containsExactly(march(13));
  }

  @Test
  void anApplicationWhoseScoreStopsPublishesNoListOfAnotherDate() throws IOException {
    shell = ShopShell.trained(folder, CHECKED);
    deliver(14, "cust70001,2025-03-14T10:00:00,-5\n");

    RunResult range = task(3, "run --from 2025-03-13 --to 2025-03-14");
    task(3, "run --date 2025-03-14");

    assertThat(range.lists().listed()).containsExactly(march(13));
    assertThat(shell.path("lake/p/reports/2025-03-14.html")).exists();
    assertThat(shell.path("list.csv")).doesNotExist();
  }

  @Test
  void aPlaceThatFailsStopsPublishAloneAndAnyLaterRunDeliversTheNewestList() throws IOException {
    shell = ShopShell.trained(folder, PUBLISHING);
    shell.write("list.csv", "someone,else\n1,2\n");

    RunResult failed = task(2, "run --date 2025-03-14");
    Files.delete(shell.path("list.csv"));
    RunResult backfill = task(0, "run --date 2025-03-13");

    assertThat(failed.jobs())
        .filteredOn(job -> job.stop() != null)
        .map(RunResult.Job::job)
        .containsExactly("publish");
    assertThat(failed.lists().listed()).containsExactly(march(14));
    assertThat(failed.lists().out()).isNull();
    assertThat(backfill.lists().last().asOfDate()).isEqualTo(march(13));
    assertThat(backfill.lists().out().asOfDate()).isEqualTo(march(14));
    assertThat(publishedDates()).containsExactly("2025-03-14");
  }

  @Test
  void skippedDaysAreScoredAndLaterOnesThatGoStaleAreNamedOrRefreshed() throws IOException {
    shell = ShopShell.trained(folder, PUBLISHING);
    task(0, "run --date 2025-03-13");

    RunResult resumed =
        task(0, "run --date 2025-03-16 --due 2025-03-12,2025-03-13,2025-03-14,2025-03-15");

    assertThat(job(resumed, "score").dates()).containsExactly(march(14), march(15), march(16));
    assertThat(shell.export("--date 2025-03-14")).isNotEmpty();
    assertThat(resumed.lists().settledBefore()).isNull();
    assertThat(job(resumed, "score").warnings()).isEmpty();

    deliver(14, "cust70001,2025-03-14T10:00:00,5\n");
    RunResult corrected = task(0, "run --date 2025-03-14");
    RunResult refreshed = task(0, "run --date 2025-03-14 --refresh");

    assertThat(job(corrected, "score").warnings())
        .singleElement()
        .asString()
        .contains("stale: 2 dates from 2025-03-15 to 2025-03-16");
    assertThat(corrected.lists().settledBefore()).isEqualTo(march(13));
    assertThat(corrected.lists().out().version()).isEqualTo(resumed.lists().out().version());
    assertThat(job(refreshed, "score").warnings()).isEmpty();
    assertThat(job(refreshed, "publish").counts()).containsKey("rows");
    assertThat(refreshed.lists().out().version()).isNotEqualTo(resumed.lists().out().version());
    assertThat(publishedDates()).containsExactly("2025-03-16");
  }

  @Test
  void aWrongFileAndADateBeforeTheFirstModelHaveResultsToo() throws IOException {
    shell = ShopShell.trained(folder, "");
    RunResult early = task(0, "run --date 2025-03-02");
    shell.define("horizn: 3\n" + ShopShell.LOG);

    Stop stop = job(task(2, "clean --date 2025-03-13"), "clean").stop();

    assertThat(early.lists().listed()).isEmpty();
    assertThat(early.lists().out()).isNull();
    assertThat(stop.cause()).isEqualTo(Stop.Cause.SETTINGS);
    assertThat(stop.message()).contains("p.yaml:2", "horizn");
  }
}
