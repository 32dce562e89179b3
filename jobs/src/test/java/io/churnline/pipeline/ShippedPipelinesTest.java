package io.churnline.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ShippedPipelinesTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "orange",
        "telco",
        "sparkify",
        "retail",
        "allstate",
        "orange-classic",
        "sparkify-classic",
        "allstate-classic",
        "loyal-users"
      })
  void isValidAndNamedAsItsFile(String name) throws IOException {
    Path file = Path.of("../conf/pipelines", name + ".yaml");
    Map<String, String> environment = Map.of("CHURNLINE_DATA", "/data", "SOCIAL_DATA", "/social");

    PipelineFile read = new PipelineFile(file.toString(), Files.readString(file), environment);

    assertThat(read.pipeline().name()).isEqualTo(name);
  }
}
