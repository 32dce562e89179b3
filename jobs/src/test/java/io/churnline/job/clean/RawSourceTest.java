package io.churnline.job.clean;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.connector.spi.FileLayout;
import io.churnline.lake.Stamps;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.yaml.PipelineFile;
import io.churnline.support.Json;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RawSourceTest {
  @Test
  void equalFilesAreCopiesOnlyWhereTheirFoldersGiveEqualValues() {
    String yaml = "name: p\nsources: {s: {path: in, id: id, time: at}}\nchurn: {horizon: 7}";
    Pipeline pipeline = new PipelineFile("p.yaml", yaml, Map.of()).pipeline();
    FileLayout layout = Json.read("{\"kind\":\"JSON_LINES\"}", FileLayout.class);
    Map<String, Stamps.RawFile> files =
        Stream.of("type=login/a", "type=login/b", "type=purchase/a")
            .collect(
                Collectors.toMap(
                    name -> name,
                    name -> new Stamps.RawFile(name, false, null, "1", "r", layout, "same", null)));
    assertThat(new RawSource(pipeline, "s", files).copies())
        .isEqualTo(Map.of("type=login/b", "type=login/a"));
  }
}
