package io.churnline.run.spelling;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.Database;
import io.churnline.support.Json;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.apache.commons.io.function.Uncheck;
import org.apache.commons.lang3.StringUtils;

/** A pipeline as JSON, whose settings can be changed one by one. */
final class SettingsTree {
  private final ObjectNode root;

  /** The tree holds the pipeline's secrets, so it must never be stored or shown. */
  SettingsTree(Pipeline pipeline) {
    root = Json.MAPPER.valueToTree(pipeline);
    pipeline.sources().forEach((name, each) -> reveal("sources." + name, each.database()));
    for (int i = 0; i < pipeline.publish().size(); i++) {
      reveal("publish." + i, pipeline.publish().get(i).database());
    }
  }

  private void reveal(String key, Database database) {
    if (database.url() != null) {
      ObjectNode place = (ObjectNode) root.at(pointer(key));
      place.put("url", database.url().reveal()).putPOJO("password", database.password());
    }
  }

  /** Empty for settings that no longer make a pipeline, as after forget has blanked a name. */
  static Optional<Pipeline> stored(String json) {
    try {
      ObjectNode settings = (ObjectNode) Json.MAPPER.readTree(json);
      settings.remove("publish");
      for (JsonNode source : settings.path("sources")) {
        ((ObjectNode) source).remove("password");
      }
      return Optional.of(Json.MAPPER.treeToValue(settings, Pipeline.class));
    } catch (JsonProcessingException e) {
      return Optional.empty();
    }
  }

  Pipeline pipeline() {
    return Uncheck.get(() -> Json.MAPPER.treeToValue(root, Pipeline.class))
        .settled(UnaryOperator.identity());
  }

  /**
   * @param key dotted, as in an error. A dot within a name is written as {@link #escaped} does
   * @return a missing node if it is not set
   */
  JsonNode get(String key) {
    return root.at(pointer(key));
  }

  /** Null if it is not set. */
  <T> T get(String key, Class<T> type) {
    return get(key).isMissingNode() ? null : Json.MAPPER.convertValue(get(key), type);
  }

  void set(String key, JsonNode value) {
    JsonPointer at = pointer(key);
    JsonNode parent = root.at(at.head());
    if (parent instanceof ArrayNode list) {
      list.set(at.last().getMatchingIndex(), value);
    } else if (value.isMissingNode()) {
      ((ObjectNode) parent).remove(at.last().getMatchingProperty());
    } else {
      ((ObjectNode) parent).set(at.last().getMatchingProperty(), value);
    }
  }

  /** Changes a text, or each text of a list. */
  void changeTexts(String key, UnaryOperator<String> change) {
    JsonNode value = get(key);
    if (value.isTextual()) {
      set(key, TextNode.valueOf(change.apply(value.asText())));
    }
    for (int i = 0; i < value.size(); i++) {
      changeTexts(key + "." + i, change);
    }
  }

  /** The names in a map, in order. */
  List<String> names(String key) {
    return get(key).properties().stream().map(Map.Entry::getKey).toList();
  }

  /** Gives a map these of its entries, in this order, each under a new name. */
  void rewrite(String key, List<String> names, UnaryOperator<String> rename) {
    ObjectNode map = root.objectNode();
    names.forEach(name -> map.set(rename.apply(name), get(key).get(name)));
    set(key, map);
  }

  /** A name of the user's, such as a feature's, as a part of a key. */
  static String escaped(String name) {
    return name.replace("\\", "\\\\").replace(".", "\\,");
  }

  private static JsonPointer pointer(String key) {
    JsonPointer pointer = JsonPointer.empty();
    for (String part : key.split("\\.", -1)) {
      pointer =
          pointer.appendProperty(
              StringUtils.replaceEach(
                  part, new String[] {"\\\\", "\\,"}, new String[] {"\\", "."}));
    }
    return pointer;
  }
}
