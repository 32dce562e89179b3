package io.churnline.job;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Shell;
import io.churnline.testing.SimulatedShop;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class ProtectedByDefaultTest {
  private static final String TABLE =
      "sources: {s: {path: in.csv, id: user}}\nchurn: {label: left}\ntrain: {models: [logistic_regression]%s}\n";
  private static final String FEATURES = "features --catch-up --date 2025-03-01";
  private Shell shell;

  @BeforeEach
  void customers(@TempDir Path folder) {
    List<String> faiths = List.of("Christian", "Muslim", "Hindu");
    List<String> weekdays = List.of("M", "T", "W", "F", "S");
    shell =
        new Shell(folder)
            .write(
                "in.csv",
                SimulatedShop.table(
                    "gender,q7,weekday,calls,left",
                    i ->
                        String.join(
                            ",",
                            "" + i / 2 % 2,
                            faiths.get(i % 3),
                            weekdays.get(i % 5),
                            "" + (i % 7 + 3 * (i % 2)),
                            "" + i % 2)));
  }

  private Set<String> features() {
    return shell.export("--table features").get(0).keySet();
  }

  @Test
  void withoutTheKeyANameOrValuesProtectAColumn() {
    assertThat(shell.define(TABLE.formatted("")).expect(0, "run --date 2025-03-01"))
        .contains("gender, q7");

    assertThat(features()).containsOnly("entity_id", "as_of_date", "weekday", "calls");
    shell.expect(0, "report --out " + shell.path("report.html"));
    assertThat(shell.read("report.html")).contains("No feature is made from gender or q7");
  }

  @Test
  void thePipelineCanSayOtherwise() {
    shell.define(TABLE.formatted(", keep: [gender]")).expect(0, FEATURES);
    assertThat(features()).contains("gender").doesNotContain("q7");

    shell.define(TABLE.formatted("") + "protected: []").expect(0, FEATURES);
    assertThat(features()).contains("gender", "q7");
  }

  @Test
  void aFormulaThatReadsOneIsRefusedWithTheRemedy() {
    shell.define(TABLE.formatted("") + "features: {derived: {first: gender = 1}}");

    assertThat(shell.expect(2, FEATURES)).contains("add first to train.keep", "protected: []");
  }

  @Test
  void soIsAColumnOfALogUnlessItsFeatureIsKept() {
    String log = "sources: {s: {path: log.csv, id: user, time: at}}\nchurn: {horizon: 7}\n";
    shell.write(
        "log.csv", SimulatedShop.table("at,sex", i -> "2025-03-01," + (i % 2 == 0 ? "F" : "M")));

    shell.define(log).expect(0, FEATURES);
    assertThat(features()).noneMatch(name -> name.contains("sex"));

    shell.define(log + "train: {keep: [sex_last]}").expect(0, FEATURES);
    assertThat(features()).contains("sex_last");
  }
}
