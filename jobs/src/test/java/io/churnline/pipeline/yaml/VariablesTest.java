package io.churnline.pipeline.yaml;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** tests/dags/test_pipelines.py holds the DAGs to the same table. */
class VariablesTest {
  @ParameterizedTest
  @CsvFileSource(resources = "/variables.csv")
  void expandsAsTheDagsDo(String written, String expanded) {
    Map<String, String> environment = Map.of("SET", "x", "EMPTY", "", "HOLDS", "${SET}");

    assertThat(Variables.expand(written, "key", environment)).isEqualTo(expanded);
  }
}
