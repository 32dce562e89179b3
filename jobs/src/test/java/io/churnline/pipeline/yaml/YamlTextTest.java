package io.churnline.pipeline.yaml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class YamlTextTest {
  private static final String YAML = "fill:\n  city: Köln\n";

  @Test
  void wideAndPastedTextIsTheSameText() {
    assertThat(YamlText.of(("\ufeff" + YAML).getBytes(UTF_16LE), "p.yaml")).isEqualTo(YAML);
    assertThat(YamlText.of(YAML.replace(' ', '\u00a0').getBytes(UTF_8), "p.yaml")).isEqualTo(YAML);
  }

  @Test
  void aCodePageIsNotGuessed() {
    assertThatThrownBy(() -> YamlText.of(YAML.getBytes(ISO_8859_1), "p.yaml"))
        .hasMessageStartingWith("p.yaml:2: this is not UTF-8");
  }
}
