package io.churnline.lake;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.churnline.support.Json;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.Collectors;
import org.apache.spark.sql.types.StructType;

/** The actions of one Delta commit, in the JSON of the Delta protocol. */
final class Commit {
  static final String SLICE_DOMAIN = "churnline.slice.";
  static final String NOTE_DOMAIN = "churnline.table";

  private final String sliceColumn;
  private final long now = System.currentTimeMillis();
  private final List<ObjectNode> actions = new ArrayList<>();

  Commit(String operation, String sliceColumn) {
    this.sliceColumn = sliceColumn;
    // The id makes these bytes unlike any rival's, which is how a writer knows its own commit.
    action("commitInfo")
        .put("timestamp", now)
        .put("operation", operation)
        .put("engineInfo", "Churnline")
        .put("txnId", UUID.randomUUID().toString())
        .putObject("operationParameters");
  }

  /** Creates the table, or changes its schema, as far as needed. */
  void schema(LogState current, StructType schema) {
    if (current.version() < 0) {
      // Domain metadata asks nothing of readers, so the oldest of them can open the table.
      action("protocol")
          .put("minReaderVersion", 1)
          .put("minWriterVersion", 7)
          .putArray("writerFeatures")
          .add("domainMetadata");
    }
    if (!schema.equals(current.schema())) {
      ObjectNode metadata = action("metaData");
      metadata.put(
          "id", Objects.requireNonNullElse(current.tableId(), UUID.randomUUID().toString()));
      metadata.putObject("format").put("provider", "parquet").putObject("options");
      metadata.put("schemaString", schema.json()).put("createdTime", now);
      metadata.putArray("partitionColumns").add(sliceColumn);
      metadata.putObject("configuration");
    }
  }

  // No minimum or maximum is recorded: they would put customer ids into the log.
  void add(String slice, DataFile file, boolean dataChange) {
    fileAction("add", slice, file, dataChange)
        .put("modificationTime", now)
        .put("stats", "{\"numRecords\":" + file.rows() + "}");
  }

  void remove(String slice, DataFile file, boolean dataChange) {
    fileAction("remove", slice, file, dataChange)
        .put("deletionTimestamp", now)
        .put("extendedFileMetadata", true);
  }

  /** Sets a slice's stamp, or removes it if {@code json} is null. */
  void stamp(String slice, String json) {
    domain(SLICE_DOMAIN + slice, json);
  }

  void note(String json) {
    domain(NOTE_DOMAIN, json);
  }

  byte[] bytes() {
    return actions.stream()
        .map(action -> action + "\n")
        .collect(Collectors.joining())
        .getBytes(StandardCharsets.UTF_8);
  }

  private void domain(String name, String json) {
    action("domainMetadata")
        .put("domain", name)
        .put("configuration", Objects.requireNonNullElse(json, "{}"))
        .put("removed", json == null);
  }

  private ObjectNode fileAction(String kind, String slice, DataFile file, boolean dataChange) {
    ObjectNode action =
        action(kind)
            .put("path", file.path())
            .put("size", file.size())
            .put("dataChange", dataChange);
    action.putObject("partitionValues").put(sliceColumn, slice);
    return action;
  }

  private ObjectNode action(String kind) {
    ObjectNode line = Json.MAPPER.createObjectNode();
    actions.add(line);
    return line.putObject(kind);
  }
}
