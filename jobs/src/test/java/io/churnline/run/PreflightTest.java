package io.churnline.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.pipeline.spec.SettingException;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PreflightTest {
  private static final String VALID =
      """
      sources:
        e: {path: in.csv, id: userId, time: ts, filter: "length > 0", fill: {page: none}}
      churn: {event: "page = 'Bye'", horizon: 7}
      features:
        windows: [7]
        aggregates:
          heard: {sum: length}
        derived:
          hours: heard_7d / 3600
      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          id: userId   | id: usrId          | sources.e.id: there is no column 'usrId'. Did you mean 'userId'?
          {page: none} | {pgae: none}       | sources.e.fill.pgae: there is no column 'pgae'. Did you mean 'page'?
          length > 0   | lenght > 0         | sources.e.filter: there is no column 'lenght'. Did you mean 'length'?
          length > 0   | length >           | sources.e.filter: bad SQL
          length > 0   | length             | sources.e.filter: must be a condition
          length > 0   | ts < now()         | sources.e.filter: must give the same value on every run
          length > 0   | rand() < 0.5       | sources.e.filter: must give the same value on every run
          page = 'Bye' | page = Bye         | churn.event: there is no column 'Bye'
          sum: length  | sum: page          | features.aggregates.heard.sum: needs a number
          heard_7d /   | heard_8d /         | features.derived.hours: there is no column 'heard_8d'. Did you mean 'heard_7d'?
          heard_7d /   | max(heard_7d) /    | features.derived.hours: must give one value from one row
          heard_7d /   | max(heard_7d) over () / | features.derived.hours: must give one value from one row
          hours:       | heard_7d:          | features.derived.heard_7d: the name 'heard_7d' is taken
          in.csv       | out.csv            | sources.e.path: there is no file at
          """)
  void faultsAreFoundBeforeAnythingIsWritten(
      String right, String wrong, String message, @TempDir Path folder) {
    TestPipeline pipeline =
        new TestPipeline(folder, VALID.replace(right, wrong))
            .write("in.csv", "userId,ts,page,length\n1,2025-03-01,Home,3\n");

    assertThatThrownBy(() -> pipeline.run(TestPipeline.ALL, "2025-03-01"))
        .isInstanceOf(SettingException.class)
        .hasMessageContaining(message);
    assertThat(folder.resolve("lake")).doesNotExist();
  }
}
