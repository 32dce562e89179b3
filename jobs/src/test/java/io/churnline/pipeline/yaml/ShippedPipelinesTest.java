package io.churnline.pipeline.yaml;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.Pipeline;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.io.FilenameUtils;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ShippedPipelinesTest {
  private static final Path PINNED = Path.of("src/test/resources/fingerprints.txt");

  static List<String> names() {
    return Stream.of(new File("../conf/pipelines").list())
        .map(FilenameUtils::getBaseName)
        .sorted()
        .toList();
  }

  private static Pipeline read(String name) throws IOException {
    Path file = Path.of("../conf/pipelines", name + ".yaml");
    Map<String, String> environment = Map.of("CHURNLINE_DATA", "/data", "SOCIAL_DATA", "/social");
    return new PipelineFile(file.toString(), Files.readString(file), environment).pipeline();
  }

  @ParameterizedTest
  @MethodSource("names")
  void isValidAndNamedAsItsFile(String name) throws IOException {
    assertThat(read(name).name()).isEqualTo(name);
  }

  /**
   * If one changes, every lake is rebuilt; if the meaning does, no stored model scores any more.
   */
  @ParameterizedTest
  @MethodSource("names")
  void keepsItsFingerprints(String name) throws IOException {
    Pipeline pipeline = read(name);
    String main = pipeline.mainSource();

    assertThat(Files.readAllLines(PINNED))
        .contains(
            String.join(
                " ",
                name,
                Fingerprints.reading(pipeline.source(main)),
                Fingerprints.cleaning(pipeline, main),
                Fingerprints.meaning(pipeline),
                Fingerprints.features(pipeline),
                Fingerprints.recipe(pipeline)));
  }
}
