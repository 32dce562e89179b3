package io.churnline.lake.table;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.churnline.support.Json;
import io.churnline.support.Storage;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.commons.io.function.Uncheck;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.ParquetReader;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.example.GroupReadSupport;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.schema.MessageType;

/** Every stamp and note that a table's log has ever held, for erasure to search and to edit. */
public final class LogHistory {
  private static final String ACTION = "domainMetadata";
  private static final String CONTENT = "configuration";

  private final Configuration conf;
  private final Consumer<JsonNode> visitor;

  private LogHistory(Configuration conf, Consumer<JsonNode> visitor) {
    this.conf = conf;
    this.visitor = visitor;
  }

  /**
   * Shows each to the visitor. What it alters is written back in place, which leaves the table's
   * versions and files as they are.
   */
  public static void visit(Table<?> table, Consumer<JsonNode> visitor) {
    Uncheck.run(() -> new LogHistory(table.lake().configuration(), visitor).visit(table.root()));
  }

  private void visit(Path table) throws IOException {
    LogFiles log = LogFiles.list(table, conf);
    Map<Path, byte[]> altered = new LinkedHashMap<>();
    for (FileStatus commit : log.commits().values()) {
      String before = new String(Storage.read(commit.getPath(), conf), StandardCharsets.UTF_8);
      String after = visitCommit(commit.getPath(), before);
      if (!after.equals(before)) {
        altered.put(commit.getPath(), after.getBytes(StandardCharsets.UTF_8));
      }
    }
    // Checkpoints only repeat commits. They go first, so that a rerun finds the same reason to.
    if (!altered.isEmpty() || !log.leadsFrom(LogFiles.NONE, log.lastVersion())) {
      for (List<FileStatus> parts : log.checkpoints().values()) {
        for (FileStatus part : parts) {
          visitCheckpoint(part.getPath());
        }
      }
    }
    for (Map.Entry<Path, byte[]> commit : altered.entrySet()) {
      replace(commit.getKey(), commit.getValue());
    }
  }

  private String visitCommit(Path file, String actions) {
    List<String> lines = new ArrayList<>();
    try {
      for (String line : actions.split("\n", -1)) {
        JsonNode action = Json.MAPPER.readTree(line);
        String json =
            action.path(ACTION) instanceof ObjectNode domain
                ? altered(domain.path(CONTENT).asText())
                : null;
        if (json != null) {
          action.withObjectProperty(ACTION).put(CONTENT, json);
        }
        lines.add(json == null ? line : action.toString());
      }
    } catch (JsonProcessingException e) {
      throw new DamagedLakeException(file + " cannot be read, and so not searched. Restore it.", e);
    }
    return String.join("\n", lines);
  }

  private void visitCheckpoint(Path file) throws IOException {
    List<Group> rows = new ArrayList<>();
    boolean changed = false;
    try (ParquetReader<Group> reader =
        ParquetReader.builder(new GroupReadSupport(), file).withConf(conf).build()) {
      for (Group row = reader.read(); row != null; row = reader.read()) {
        Group visited = visited(row);
        changed |= visited != null;
        rows.add(visited == null ? row : visited);
      }
    }
    if (!changed) {
      return;
    }
    java.nio.file.Path copy = Files.createTempFile("churnline-", ".parquet");
    try {
      try (ParquetWriter<Group> writer =
          ExampleParquetWriter.builder(new LocalOutputFile(copy))
              .withConf(new Configuration(conf))
              .withType(new MessageType("checkpoint", rows.get(0).getType().getFields()))
              .withWriteMode(ParquetFileWriter.Mode.OVERWRITE)
              .build()) {
        for (Group row : rows) {
          writer.write(row);
        }
      }
      replace(file, Files.readAllBytes(copy));
    } finally {
      Files.deleteIfExists(copy);
    }
  }

  /** Null if the row stays as it is. */
  private Group visited(Group row) throws JsonProcessingException {
    if (!row.getType().containsField(ACTION) || row.getFieldRepetitionCount(ACTION) == 0) {
      return null;
    }
    Group domain = row.getGroup(ACTION, 0);
    String json = altered(domain.getString(CONTENT, 0));
    if (json == null) {
      return null;
    }
    Group visited = new SimpleGroup(row.getType());
    visited
        .addGroup(ACTION)
        .append("domain", domain.getString("domain", 0))
        .append(CONTENT, json)
        .append("removed", domain.getBoolean("removed", 0));
    return visited;
  }

  /** Null if the visitor leaves it as it is. */
  private String altered(String json) throws JsonProcessingException {
    JsonNode before = Json.MAPPER.readTree(json);
    JsonNode after = before.deepCopy();
    visitor.accept(after);
    return after.equals(before) ? null : after.toString();
  }

  private void replace(Path file, byte[] content) throws IOException {
    if (!Storage.isS3(file.toString())) {
      // Hadoop's local file system would check the new bytes against the old checksum.
      AtomicFiles.delete(new Path(file.getParent(), "." + file.getName() + ".crc"), conf);
    }
    AtomicFiles.replace(file, content, conf);
  }
}
