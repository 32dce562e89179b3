package io.churnline.pipeline.yaml;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.support.S3Access;
import io.churnline.support.Storage;
import io.churnline.support.UsageException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A parsed pipeline file, which can say on which line a setting stands. */
public final class PipelineFile {
  private static final Pattern HAS_SCHEME = Pattern.compile("^[a-z][a-z0-9]+:/");
  private static final Pattern MAY_HOLD_PASSWORD = Pattern.compile("password|jdbc:");
  private static final ObjectMapper BINDER =
      JsonMapper.builder()
          .addModule(new JavaTimeModule())
          .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
          .enable(MapperFeature.ACCEPT_CASE_INSENSITIVE_ENUMS)
          .enable(DeserializationFeature.ACCEPT_SINGLE_VALUE_AS_ARRAY)
          .enable(DeserializationFeature.FAIL_ON_NUMBERS_FOR_ENUMS)
          .build();

  private final String location;
  private final YamlTree tree;
  private final Pipeline pipeline;

  /**
   * @param location where the text came from; relative paths in it start at this file's folder
   * @throws UsageException naming the line and key of the first fault
   */
  public PipelineFile(String location, String yaml, Map<String, String> environment) {
    this.location = location;
    this.tree = new YamlTree(environment);
    try {
      pipeline = bind(tree.read(yaml)).settled(this::resolve);
      PipelineRules.check(pipeline);
      PublishRules.check(pipeline);
    } catch (SettingException e) {
      throw locate(e);
    } catch (JsonProcessingException e) {
      String line = e.getLocation() == null ? "" : ":" + e.getLocation().getLineNr();
      String fault = Variables.unmasked(e.getOriginalMessage().strip());
      // The parser quotes a part of the line, on which a password may stand.
      if (MAY_HOLD_PASSWORD.matcher(yaml).find()) {
        fault = fault.replaceAll("(?m)^ {4}.*\\R?", "").strip();
      }
      throw new UsageException(location + line + ": not valid YAML: " + fault);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Reads a pipeline file from the local disk or S3, with this process's environment. */
  public static PipelineFile load(String location) {
    if (Storage.isS3(location)) {
      S3Access.require(location, Storage.configuration());
    }
    try {
      byte[] yaml =
          HAS_SCHEME.matcher(location).find()
              ? Storage.read(new org.apache.hadoop.fs.Path(location), Storage.configuration())
              : Files.readAllBytes(Path.of(location));
      return new PipelineFile(location, YamlText.of(yaml, location), System.getenv());
    } catch (NoSuchFileException | FileNotFoundException e) {
      throw new UsageException(
          "There is no pipeline file " + location + ". 'churnline init' writes one.", e);
    } catch (IOException e) {
      throw new UsageException(
          "Cannot read the pipeline file " + location + ": " + e.getMessage(), e);
    }
  }

  public Pipeline pipeline() {
    return pipeline;
  }

  /** The same fault and those found with it, each with this file's name and its line. */
  public UsageException locate(SettingException fault) {
    return locate(fault, UnaryOperator.identity());
  }

  /**
   * @param keyInFile for a fault that was found in another spelling of this file's settings
   */
  public UsageException locate(SettingException fault, UnaryOperator<String> keyInFile) {
    return new UsageException(
        fault.all().stream()
            .map(each -> located(keyInFile.apply(each.key()), each.problem()))
            .collect(Collectors.joining("\n")),
        fault);
  }

  private String located(String key, String problem) {
    String line = tree.lineOf(key).map(number -> ":" + number).orElse("");
    return location + line + ": " + (key.isEmpty() ? "" : key + ": ") + problem;
  }

  private static Pipeline bind(JsonNode settings) throws JsonProcessingException {
    try {
      return BINDER.treeToValue(settings, Pipeline.class);
    } catch (JsonMappingException e) {
      throw BindingErrors.explain(e, settings, BINDER);
    }
  }

  private String resolve(String path) {
    if (path.startsWith("/") || HAS_SCHEME.matcher(path).find()) {
      return path;
    }
    if (HAS_SCHEME.matcher(location).find()) {
      return location.substring(0, location.lastIndexOf('/') + 1) + path;
    }
    return Path.of(location).toAbsolutePath().resolveSibling(path).normalize().toString();
  }
}
