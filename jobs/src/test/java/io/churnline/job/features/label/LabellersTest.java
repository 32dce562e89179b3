package io.churnline.job.features.label;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.job.publish.ExportedTable;
import io.churnline.pipeline.target.Target;
import io.churnline.testing.Targets;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class LabellersTest {
  @Test
  void futureSpendIsTheSumOverTheHorizonAndZeroForTheSilent(@TempDir Path folder) {
    StringBuilder log = new StringBuilder("user,at,n,price\nsilent,2025-03-02,1,9\n");
    IntStream.rangeClosed(1, 6)
        .forEach(
            day -> log.append("buyer,2025-03-0%s,%s,2.5\n".formatted(day, day == 4 ? -1 : day)));
    TestPipeline pipeline =
        new TestPipeline(
            folder,
            "sources: {log: {path: log.csv, id: user, time: at}}\namount: {sum: n * price, horizon: 3}");

    pipeline.write("log.csv", log.toString()).run(TestPipeline.TO_FEATURES, "2025-03-05");

    assertThat(pipeline.column(ExportedTable.LABELS, "2025-03-02", "label"))
        .isEqualTo(Map.of("buyer", 17.5, "silent", 0.0));
  }

  @ParameterizedTest
  @MethodSource("io.churnline.testing.Targets#ofEventLogs")
  void everyTargetOfAnEventLogGivesTheLabelWorkedOutByHand(Class<?> kind, @TempDir Path folder) {
    StringBuilder log = new StringBuilder("user,at,amount\n" + Targets.RECORDS);
    IntStream.rangeClosed(1, 6).forEach(day -> log.append("daily,2025-03-0" + day + ",1\n"));
    TestPipeline pipeline =
        new TestPipeline(
            folder,
            "sources: {log: {path: log.csv, id: user, time: at}}\n" + Targets.SETTINGS.get(kind));
    String known = Targets.of(kind).window().lastDay(LocalDate.of(2025, 3, 2)).toString();

    pipeline.write("log.csv", log.toString()).run(TestPipeline.TO_FEATURES, known);

    Number label = (Number) pipeline.column(ExportedTable.LABELS, "2025-03-02", "label").get("one");
    assertThat(label.doubleValue()).isEqualTo(Targets.LABELS.get(kind));
  }

  @ParameterizedTest
  @MethodSource("io.churnline.testing.Targets#withATimeAxis")
  void everyTargetWithATimeAxisHasALabeller(Class<?> kind) {
    assertThat(Labellers.of(Targets.of(kind))).isNotNull();
  }

  @Test
  void aCustomerTableHasNone() {
    Target table = Targets.of(Target.TableChurn.class);

    assertThatThrownBy(() -> Labellers.of(table)).isInstanceOf(IllegalArgumentException.class);
  }
}
