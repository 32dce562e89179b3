package io.churnline.pipeline.spec;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.churnline.support.Json;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * One declared feature. Exactly one operation is set. Those that measure a value (sum to last) take
 * a column or SQL expression; those that count records or days take a condition, or "*" for all.
 */
public record Aggregate(
    String count,
    String sum,
    String mean,
    String min,
    String max,
    String distinct,
    String last,
    String daysSince,
    String daysSinceFirst,
    String activeDays,
    String longestRun,
    String where,
    List<Window> windows,
    String source,
    String description)
    implements Serializable {

  public Aggregate {
    windows = Settings.list(windows, "windows");
    Stream<String> ofValues = Stream.of(sum, mean, min, max, distinct, last);
    Stream<String> ofRecords = Stream.of(count, daysSince, daysSinceFirst, activeDays, longestRun);
    Settings.check(
        Stream.concat(ofValues, ofRecords).filter(Objects::nonNull).count() == 1,
        "",
        "needs exactly one of count, sum, mean, min, max, distinct, last, days_since,"
            + " days_since_first, active_days and longest_run");
  }

  /** The operation's key as the file writes it, and its argument. */
  public Map.Entry<String, String> operation() {
    ObjectNode keys = Json.MAPPER.valueToTree(this);
    keys.remove(List.of("where", "windows", "source", "description"));
    Map.Entry<String, JsonNode> only = keys.properties().iterator().next();
    return Map.entry(only.getKey(), only.getValue().asText());
  }
}
