package io.churnline;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.testing.ProductProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class ReleaseTest {
  private static List<String> found(String file, String pattern) throws IOException {
    return Pattern.compile(pattern)
        .matcher(Files.readString(ProductProcess.HOME.resolve(file)))
        .results()
        .map(match -> match.group(1))
        .toList();
  }

  @Test
  void theVersionIsTheChangelogsNewestAndNoOtherReleases() throws IOException {
    List<String> releases = found("CHANGELOG.md", "(?m)^## (\\S+)");
    String parent = "churnline-parent</artifactId>\\s*<version>(.*)</version>";

    assertThat(releases).isNotEmpty().doesNotHaveDuplicates();
    assertThat(found("pom.xml", parent)).containsExactly(releases.get(0));
    assertThat(found("jobs/pom.xml", parent)).containsExactly(releases.get(0));
    assertThat(found("infra/kubernetes/airflow.yaml", "churnline-spark:(\\S+)"))
        .containsExactly(releases.get(0));
  }
}
