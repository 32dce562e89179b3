package io.churnline.lake.table;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.churnline.support.Json;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;
import org.apache.spark.sql.types.StructType;

/** The actions of one Delta commit, in the JSON of the Delta protocol. */
final class Commit {
  static final String SLICE_DOMAIN = "churnline.slice.";
  static final String NOTE_DOMAIN = "churnline.table";

  // Old versions tell which files a published score came from.
  private static final String LOG_CLEANUP = "delta.enableExpiredLogCleanup";

  private final String sliceColumn;
  private final long now = System.currentTimeMillis();
  private final List<ObjectNode> actions = new ArrayList<>();

  private final LogState parent;
  private final String tableId;
  private final Map<String, List<DataFile>> files = new TreeMap<>();
  private final Map<String, String> stamps;
  private final Map<String, String> properties;
  private StructType schema;
  private String note;
  private boolean dataChange = true;

  Commit(String operation, String sliceColumn, LogState parent) {
    this.sliceColumn = sliceColumn;
    this.parent = parent;
    this.tableId = Objects.requireNonNullElse(parent.tableId(), UUID.randomUUID().toString());
    this.stamps = new TreeMap<>(parent.stamps());
    this.properties = new TreeMap<>(parent.properties());
    this.schema = parent.schema();
    this.note = parent.note();
    parent.files().forEach((slice, held) -> files.put(slice, new ArrayList<>(held)));
    // The id makes these bytes unlike any rival's, which is how a writer knows its own commit.
    action("commitInfo")
        .put("timestamp", now)
        .put("operation", operation)
        .put("engineInfo", "Churnline")
        .put("txnId", UUID.randomUUID().toString())
        .putObject("operationParameters");
  }

  /** Creates the table, or changes its schema, as far as needed. */
  void schema(StructType columns) {
    schema = columns;
    if (parent.version() < 0) {
      ObjectNode protocol =
          action("protocol")
              .put("minReaderVersion", Protocol.OWN.readerVersion())
              .put("minWriterVersion", Protocol.OWN.writerVersion());
      Protocol.OWN.features().forEach(protocol.putArray("writerFeatures")::add);
    }
    properties.putIfAbsent(LOG_CLEANUP, "false");
    if (!schema.equals(parent.schema()) || !properties.equals(parent.properties())) {
      ObjectNode metadata = action("metaData");
      metadata.put("id", tableId);
      metadata.putObject("format").put("provider", "parquet").putObject("options");
      metadata.put("schemaString", schema.json()).put("createdTime", now);
      metadata.putArray("partitionColumns").add(sliceColumn);
      properties.forEach(metadata.putObject("configuration")::put);
    }
  }

  /** Marks the files that are added or removed from now on. */
  void movesRowsOnly() {
    dataChange = false;
  }

  // No minimum or maximum is recorded: they would put customer ids into the log.
  void add(String slice, DataFile file) {
    files.computeIfAbsent(slice, key -> new ArrayList<>()).add(file);
    fileAction("add", slice, file)
        .put("modificationTime", now)
        .put("stats", "{\"numRecords\":" + file.rows() + "}");
  }

  void remove(String slice, DataFile file) {
    files.get(slice).remove(file);
    fileAction("remove", slice, file)
        .put("deletionTimestamp", now)
        .put("extendedFileMetadata", true);
  }

  /** Sets a slice's stamp, or removes it if {@code json} is null. */
  void stamp(String slice, String json) {
    stamps.compute(slice, (key, old) -> json);
    domain(SLICE_DOMAIN + slice, json);
  }

  void note(String json) {
    note = json;
    domain(NOTE_DOMAIN, json);
  }

  /** What replaying the log will give, if this commit gets its version. */
  LogState outcome() {
    files.values().removeIf(List::isEmpty);
    files.values().forEach(slice -> slice.sort(Comparator.comparing(DataFile::path)));
    return new LogState(
        parent.version() + 1, tableId, parent.protocol(), schema, files, stamps, note, properties);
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

  private ObjectNode fileAction(String kind, String slice, DataFile file) {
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
