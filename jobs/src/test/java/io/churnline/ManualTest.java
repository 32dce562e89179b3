package io.churnline;

import static io.churnline.testing.ProductProcess.HOME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.churnline.pipeline.yaml.PipelineFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The manual's examples load, and whatever points into it arrives. */
class ManualTest {
  private static final Pattern LINK = Pattern.compile("]\\((?!https?:)([^)]+)\\)");
  private static final Pattern HEADING = Pattern.compile("(?m)^#+ (.*)");
  private static final Pattern CODE_BLOCK = Pattern.compile("(?ms)^ *```.*?^ *```");
  private static final Pattern YAML_BLOCK = Pattern.compile("(?ms)^```yaml\n(.*?)^```");
  private static final Pattern DOCS_PATH =
      Pattern.compile("(?<![\\w/])(?:\\.\\./)?(docs/[\\w/-]+\\.\\w+(?:#[\\w-]+)?)");
  // Scripts have no extension.
  private static final String SOURCE_NAME = "[\\w-]+(\\.(java|py|yaml|xml|js|mustache))?";

  @Test
  void everyWholePipelineLoads() throws IOException {
    List<String> pipelines = new ArrayList<>();
    for (Path page : pages()) {
      found(YAML_BLOCK, Files.readString(page)).stream()
          .filter(yaml -> yaml.lines().anyMatch(line -> line.startsWith("name:")))
          .forEach(pipelines::add);
    }
    Map<String, String> environment = Map.of("CHURNLINE_DB_PASSWORD", "x", "CHURNLINE_DATA", "/d");

    assertThat(pipelines)
        .hasSizeGreaterThanOrEqualTo(5)
        .allSatisfy(
            yaml ->
                assertThatCode(() -> new PipelineFile("p.yaml", yaml, environment))
                    .doesNotThrowAnyException());
  }

  @Test
  void everyLinkLeadsToAFileAndItsHeading() throws IOException {
    List<String> links = new ArrayList<>();
    for (Path page : pages()) {
      for (String link : found(LINK, prose(page))) {
        links.add(link.startsWith("#") ? page + link : page.resolveSibling(link).toString());
      }
    }

    assertThat(links).hasSizeGreaterThan(100).allSatisfy(ManualTest::assertArrives);
  }

  @Test
  void everyPageThatTheCodeNamesIsThere() throws IOException {
    List<String> named = new ArrayList<>();
    for (Path source :
        files(SOURCE_NAME, "churnline", "conf", "dags", "infra", "jobs/src", "tests")) {
      found(DOCS_PATH, Files.readString(source))
          .forEach(page -> named.add(HOME.resolve(page).toString()));
    }

    assertThat(named).hasSizeGreaterThan(10).allSatisfy(ManualTest::assertArrives);
  }

  @Test
  void theReadmeLinksToEveryPage() throws IOException {
    assertThat(found(LINK, prose(HOME.resolve("README.md"))).stream().map(HOME::resolve))
        .containsAll(files(".*\\.md", "docs"));
  }

  private static void assertArrives(String link) throws IOException {
    String[] fileAndAnchor = link.split("#", 2);
    Path file = Path.of(fileAndAnchor[0]);
    assertThat(file).exists();
    if (fileAndAnchor.length == 2) {
      assertThat(found(HEADING, prose(file)).stream().map(ManualTest::anchor))
          .contains(fileAndAnchor[1]);
    }
  }

  /** As GitHub makes it. */
  private static String anchor(String heading) {
    return heading.toLowerCase(Locale.ROOT).replaceAll("[^\\w -]", "").replace(' ', '-');
  }

  private static String prose(Path page) throws IOException {
    return CODE_BLOCK.matcher(Files.readString(page)).replaceAll("");
  }

  private static List<Path> pages() throws IOException {
    return files(".*\\.md", "README.md", "CHANGELOG.md", "CONTRIBUTING.md", "docs", "jobs/src");
  }

  private static List<Path> files(String namePattern, String... roots) throws IOException {
    List<Path> files = new ArrayList<>();
    for (String root : roots) {
      try (Stream<Path> all = Files.walk(HOME.resolve(root))) {
        all.filter(Files::isRegularFile)
            .filter(file -> file.getFileName().toString().matches(namePattern))
            .forEach(files::add);
      }
    }
    return files;
  }

  private static List<String> found(Pattern pattern, String text) {
    return pattern.matcher(text).results().map(match -> match.group(1)).toList();
  }
}
