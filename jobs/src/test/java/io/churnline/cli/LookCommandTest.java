package io.churnline.cli;

import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.run.result.RunResult;
import io.churnline.support.Json;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The DAGs' sensor waits for as long as the result names something to wait for. */
class LookCommandTest {
  private static final String YAML =
      """
      sources:
        web: {path: web, id: id, time: at}
        app: {path: app, id: id, time: at}
      churn: {horizon: 3}
      """;

  @TempDir Path folder;

  @ParameterizedTest(name = "files up to day {0} and {1}: waits for {2}")
  @CsvSource(
      delimiter = '|',
      value = {"2 | 2 | []", "2 | 1 | [app]", "1 | 1 | [web, app]"})
  void eachSourceThatIsLateHasOneLineAndTheExitCodeIsZero(int web, int app, String awaited) {

    new TestPipeline(folder, YAML)
        .write("p.yaml", "name: p\n" + YAML)
        .write("web/" + march(web) + ".csv", "id,at\n")
        .write("app/" + march(app) + ".csv", "id,at\n");
    Shell shell = new Shell(folder);

    shell.expect(0, "look --at=input --date=2025-03-02 --result-file " + shell.path("r.json"));

    assertThat(Json.read(shell.read("r.json"), RunResult.class).waiting())
        .map(line -> line.replaceFirst("^(\\w+) has no file of 2025-03-02 .*", "$1"))
        .hasToString(awaited);
  }
}
