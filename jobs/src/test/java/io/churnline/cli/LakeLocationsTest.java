package io.churnline.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.testing.ProductProcess;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The command line finds the lake that conf/airflow.yaml gives the DAGs. */
class LakeLocationsTest {
  private static final String HOME = "churnline.home";
  private static final String PIPELINE =
      "sources: {log: {path: in, id: user, time: at}}\nchurn: {horizon: 3}\n";

  @TempDir Path folder;
  private Shell shell;

  @BeforeEach
  void define() {
    System.setProperty(HOME, folder.toString());
    shell =
        new Shell(folder)
            .define(PIPELINE)
            .write("in/a.csv", "user,at\na,2025-03-01\nb,2025-03-01\n");
  }

  @AfterEach
  void leaveHome() {
    System.clearProperty(HOME);
  }

  private Exit forgetUnder(String settings) {
    shell.write("conf/airflow.yaml", settings.replace("HERE", folder.toString()));
    return Shell.execute("forget", shell.path("p.yaml").toString(), "--id", "a");
  }

  @Test
  void forgetErasesFromTheLakeOfTheDagsAndNamesIt() {
    shell.expect(0, "ingest --date 2025-03-01");

    Exit exit = forgetUnder("lake: HERE/lake");

    assertThat(exit.code()).as(exit.message()).isZero();
    assertThat(exit.message())
        .contains("Erasing from the lake " + shell.path("lake/p"), "Erased 1 row");
  }

  @Test
  @Tag("slow")
  void aVariableThatContradictsTheDagsIsNotOverruled() throws Exception {
    assertThat(forgetWithVariable("trial", 2))
        .contains(shell.path("real") + ",", "as trial", "--lake");
  }

  @Test
  @Tag("slow")
  void aVariableMayAgreeWithTheDagsInOtherWords() throws Exception {
    shell.expect(0, "ingest --date 2025-03-01 --lake " + shell.path("real"));

    assertThat(forgetWithVariable("./real/", 0)).contains("from the lake " + shell.path("real/p"));
  }

  @Test
  @Tag("slow")
  void aLakeThatATrialLeftInTheDefaultPlaceIsNamed() throws Exception {
    shell.expect(0, "ingest --date 2025-03-01 --lake " + shell.path("real"));
    shell.expect(0, "ingest --date 2025-03-01");

    assertThat(forgetWithVariable("", 0))
        .contains(
            "from the lake " + shell.path("real/p"), shell.path("lake/p") + " is another lake");
  }

  private String forgetWithVariable(String lake, int code) throws Exception {
    shell.write("dags.yaml", "lake: " + shell.path("real"));
    Map<String, String> environment =
        Map.of("CHURNLINE_AIRFLOW_CONF", "dags.yaml", "CHURNLINE_LAKE", lake);
    try (ProductProcess forget =
        new ProductProcess(
            folder, environment, Churnline.class, List.of("forget", "p.yaml", "--id", "a"))) {
      return forget.expectExit(code);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{lake: HERE/other, pipelines: {p: {lake: HERE/real}}}",
        "{lake: HERE/real, pipelines: {q: {lake: HERE/other}}}",
        "{lake: HERE/real, env: {CHURNLINE_LAKE: HERE/other}}",
        "{env: {CHURNLINE_LAKE: HERE/real}}",
        "{lake: HERE/other, pipelines: {p: {lake: null, env: {CHURNLINE_LAKE: HERE/real}}}}",
        "{pipelines: {q: &both {lake: HERE/real}, p: {<<: *both}}}"
      })
  void theLayersAreThoseOfTheDagsAndAMissingLakeIsNoErasure(String settings) {
    Exit exit = forgetUnder(settings);

    assertThat(exit.code()).isEqualTo(2);
    assertThat(exit.message()).contains("There is no lake at " + shell.path("real/p"));
  }

  @Test
  void thePipelinesOwnLakeComesFirst() {
    shell.define(PIPELINE + "lake: " + shell.path("own"));

    assertThat(forgetUnder("lake: HERE/other").message()).contains(shell.path("own/p").toString());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "lake: lake",
        "env: {CHURNLINE_LAKE: '/{{ var.value.lake }}'}",
        "env: {A: hunter2"
      })
  void settingsThatDoNotShowTheLakeAreNotGuessedAt(String settings) {
    Exit exit = forgetUnder(settings);

    assertThat(exit.code()).isEqualTo(2);
    assertThat(exit.message()).contains("airflow.yaml", "give --lake").doesNotContain("hunter2");
    shell.expect(0, "status");
  }
}
