package io.churnline.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.churnline.lake.Lake;
import io.churnline.pipeline.Pipeline;
import io.churnline.support.Json;
import io.churnline.support.UsageException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.lang3.StringUtils;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.constructor.SafeConstructor;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;

/** Where a pipeline's lake is. Unless told otherwise, it is the one that the DAGs use. */
final class LakeLocations {
  private static final String VARIABLE = "CHURNLINE_LAKE";

  private LakeLocations() {}

  /**
   * @param flag the value of --lake, or null
   */
  static String chosen(String flag, Pipeline pipeline) {
    String named = StringUtils.firstNonEmpty(flag, pipeline.lake());
    if (named != null) {
      return named;
    }
    String ofDags = ofDags(pipeline.name());
    String variable = System.getenv(VARIABLE);
    // The DAGs would take theirs, but whoever set the variable may mean a trial.
    if (ofDags != null && StringUtils.isNotEmpty(variable) && !Lake.isSamePlace(ofDags, variable)) {
      throw new UsageException(
          "The DAGs' settings give the lake as %s, and %s as %s. Say which with --lake."
              .formatted(ofDags, VARIABLE, variable));
    }
    return ofDags != null ? ofDags : unconfigured();
  }

  /** Where the lake is if no flag and no file names one. */
  static String unconfigured() {
    return StringUtils.firstNonEmpty(System.getenv(VARIABLE), "lake");
  }

  private static String ofDags(String pipeline) {
    String named = System.getenv("CHURNLINE_AIRFLOW_CONF");
    if (StringUtils.isNotEmpty(named)) {
      return lakeIn(Path.of(named), pipeline);
    }
    String home =
        StringUtils.firstNonEmpty(
            System.getenv("CHURNLINE_HOME"), System.getProperty("churnline.home"));
    Path usual = home == null ? null : Path.of(home, "conf", "airflow.yaml");
    return usual != null && Files.exists(usual) ? lakeIn(usual, pipeline) : null;
  }

  private static String lakeIn(Path file, String pipeline) {
    JsonNode all = read(file);
    JsonNode own = all.path("pipelines").path(pipeline);
    String lake =
        StringUtils.firstNonEmpty(
            overlaid(all, own, "/lake"), overlaid(all, own, "/env/" + VARIABLE));
    // Only an Airflow worker knows what a relative path or a template stands for.
    if (lake != null && (lake.contains("{{") || !lake.matches("(/|\\w+:/).*"))) {
      throw new UsageException(
          "%s gives the lake as %s, which only Airflow can resolve. Write an absolute path or an S3 address there, or give --lake."
              .formatted(file, lake));
    }
    return lake;
  }

  private static String overlaid(JsonNode all, JsonNode own, String key) {
    return (own.at(key).isMissingNode() ? all : own).at(key).textValue();
  }

  // The DAGs allow YAML's anchors, which Jackson's reader does not resolve.
  private static JsonNode read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      return Json.MAPPER.valueToTree(new Yaml(new SafeConstructor(new LoaderOptions())).load(in));
    } catch (IOException | YAMLException e) {
      // The library's message quotes the line, which may hold a password.
      String why =
          e instanceof MarkedYAMLException marked
              ? "is not valid YAML at line " + (marked.getProblemMark().getLine() + 1)
              : "cannot be read";
      throw new UsageException(
          "%s may name the lake, but %s. Mend it, or give --lake.".formatted(file, why));
    }
  }
}
