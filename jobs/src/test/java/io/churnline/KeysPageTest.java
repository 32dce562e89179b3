package io.churnline;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.Parameter;
import io.churnline.pipeline.yaml.PipelineFile;
import io.churnline.support.Json;
import io.churnline.testing.ProductProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds docs/reference/keys.md to the schema, and to the defaults of a loaded pipeline. */
class KeysPageTest {
  private static final String HEADER = "| Key | Type | Default | Meaning |";
  private static final Pattern CODE = Pattern.compile("`([^`]+)`");
  // By the schema's type, the words that the page may use for it.
  private static final Map<String, Set<String>> TYPE_WORDS =
      Map.of(
          "string", Set.of("text", "column", "SQL", "date"),
          "integer", Set.of("integer"),
          "number", Set.of("number"),
          "boolean", Set.of("boolean"),
          "array", Set.of("list"),
          "object", Set.of("map"));

  private record Row(String type, String defaultValue, String meaning) {}

  // Both by a key's whole path, such as sources.NAME.format.decimal.
  private final Map<String, Row> rows = new TreeMap<>();
  private final Map<String, JsonNode> schemas = new TreeMap<>();
  private String page;

  @BeforeEach
  void read() throws IOException {
    page = Files.readString(ProductProcess.HOME.resolve("docs/reference/keys.md"));
    readRows();
    readSchema(
        "",
        Json.MAPPER.readTree(ProductProcess.HOME.resolve("conf/pipeline.schema.json").toFile()));
  }

  @Test
  void itExplainsEveryKeyAndNoOther() {
    assertThat(schemas).containsKeys("name", "sources.NAME.format.decimal", "train.models.grid");
    assertThat(rows.keySet()).containsExactlyInAnyOrderElementsOf(schemas.keySet());
    assertThat(rows).allSatisfy((key, row) -> assertThat(row.meaning()).as(key).isNotBlank());
  }

  @Test
  void itGivesEachKeysTypeOrAllOfItsValues() {
    assertThat(rows)
        .allSatisfy(
            (key, row) -> {
              JsonNode schema = schemas.get(key);
              List<String> values = new ArrayList<>();
              schema.findPath("enum").forEach(value -> values.add(value.asText()));

              assertThat(codeIn(row.type())).as(key).containsExactlyInAnyOrderElementsOf(values);
              if (!schema.has("enum")) {
                assertThat(row.type().split(" ", -1)[0]).as(key).isIn(typeWords(schema));
              }
            });
  }

  @Test
  void itNamesEveryKeyOfAGrid() {
    assertThat(Parameter.values())
        .allSatisfy(parameter -> assertThat(page).contains("`" + parameter.key() + "`"));
  }

  /** Each file has its sections with as few keys as they allow, and calls what it names NAME. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        """
        sources: {NAME: {path: in, id: id, time: at}}
        churn: {horizon: 14}
        quality: {volume: {}, unreadable: {}, rejects: {}, checks: {NAME: {not_null: page}}}
        train: {flag: {budget: 10}}
        campaign: {start: 2025-01-01}
        publish: [{path: out.csv}]
        """,
        """
        sources: {NAME: {path: in, id: id, start: from, end: to}}
        churn: {subscription: NAME, horizon: 30}
        """,
        """
        sources: {NAME: {path: in}}
        amount: {target: loss}
        """,
        """
        sources: {NAME: {path: in, id: id, time: at}}
        amount: {sum: price, horizon: 90}
        """
      })
  void itGivesTheDefaultsThatALoadedPipelineHas(String sections) throws IOException {
    String yaml = "name: p\n" + sections;
    Pipeline pipeline = new PipelineFile("p.yaml", yaml, Map.of()).pipeline();
    Map<String, String> defaults = valuesIn("", Json.MAPPER.valueToTree(pipeline));
    defaults.keySet().removeAll(valuesIn("", new YAMLMapper().readTree(yaml)).keySet());

    assertThat(defaults)
        .containsKeys("timezone", "train.every", "monitor.drift")
        .allSatisfy(
            (key, value) ->
                assertThat(codeIn(rows.get(key).defaultValue().toLowerCase(Locale.ROOT)))
                    .as(key)
                    .contains(value));
  }

  /** A heading names the sections that its tables are about, and a row may name several keys. */
  private void readRows() {
    List<String> sections = List.of("");
    for (String block : page.split("\n\n", -1)) {
      if (block.startsWith("## ")) {
        sections = codeIn(block);
      } else if (block.startsWith(HEADER)) {
        for (String line : block.lines().skip(2).toList()) {
          String[] cells = line.split("\\|", -1);
          Row row = new Row(cells[2].strip(), cells[3].strip(), cells[4].strip());
          for (String section : sections) {
            for (String key : codeIn(cells[1])) {
              assertThat(rows.put(path(section, key), row)).as("another row for %s", key).isNull();
            }
          }
        }
      }
    }
  }

  private void readSchema(String path, JsonNode schema) {
    JsonNode keys = schema.findPath("properties");
    if (keys.isMissingNode()) {
      schemas.put(path, schema);
    } else if (schema.path("additionalProperties").isObject()) {
      readSchema(path(path, "NAME"), schema.get("additionalProperties"));
    } else {
      keys.properties().forEach(key -> readSchema(path(path, key.getKey()), key.getValue()));
    }
  }

  private static Set<String> typeWords(JsonNode schema) {
    if (schema.at("/anyOf/1/const").asText().equals("all")) {
      return Set.of("window");
    }
    JsonNode type = schema.has("anyOf") ? schema.at("/anyOf/0/type") : schema.get("type");
    return TYPE_WORDS.get((type.isArray() ? type.get(0) : type).asText());
  }

  /** Each plain value by its path, in lower case, and with 4.0 as 4. */
  private static Map<String, String> valuesIn(String path, JsonNode node) {
    Map<String, String> values = new HashMap<>();
    if (node.isArray()) {
      node.forEach(element -> values.putAll(valuesIn(path, element)));
    } else if (node.isObject()) {
      node.properties()
          .forEach(key -> values.putAll(valuesIn(path(path, key.getKey()), key.getValue())));
    } else if (!node.isNull()) {
      values.put(path, node.asText().toLowerCase(Locale.ROOT).replaceAll("\\.0$", ""));
    }
    return values;
  }

  private static String path(String section, String key) {
    return section.isEmpty() ? key : section + "." + key;
  }

  private static List<String> codeIn(String text) {
    return CODE.matcher(text).results().map(code -> code.group(1)).toList();
  }
}
