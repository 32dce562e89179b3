package io.churnline.lake.table;

import static io.churnline.lake.table.LogHistory.ACTION;
import static io.churnline.lake.table.LogHistory.CONTENT;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.churnline.pipeline.RuleVersion;
import io.churnline.support.Json;
import io.churnline.support.Storage;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.io.function.Uncheck;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.schema.MessageType;

/**
 * The first release could take a single customer's name for a category, and noted it in the log of
 * {@code clean}. Nothing is cleaned by those notes any more, so all their categories can go.
 *
 * <p>This rewrites committed log files, which the Delta protocol forbids. Each is replaced at once,
 * and keeps its version, data files and stamps, so it is safe beside readers and to repeat.
 */
public final class FirstReleaseLogRepair {
  private final Table<?> table;
  private final Configuration conf;

  private FirstReleaseLogRepair(Table<?> table) {
    this.table = table;
    this.conf = table.lake().configuration();
  }

  /** Only reads a log that needs no repair. */
  public static void run(Table<?> clean) {
    Uncheck.run(new FirstReleaseLogRepair(clean)::repair);
  }

  private void repair() throws IOException {
    LogFiles log = LogFiles.list(table.root(), conf);
    Map<Path, String> commits = new LinkedHashMap<>();
    for (FileStatus commit : log.commits().values()) {
      List<String> lines = LogHistory.linesOf(commit.getPath(), conf);
      List<String> repaired = lines.stream().map(line -> repaired(commit.getPath(), line)).toList();
      if (!repaired.equals(lines)) {
        commits.put(commit.getPath(), String.join("\n", repaired));
      }
    }
    if (commits.isEmpty() && log.leadsFrom(LogFiles.NONE, log.lastVersion())) {
      return;
    }

    table.snapshot().state().protocol().requireWritable(table.root());
    table.mendCheckpoint();
    // Checkpoints only repeat commits. They go first, so that a rerun finds the same reason to.
    repairCheckpoints();
    for (Map.Entry<Path, String> commit : commits.entrySet()) {
      replace(commit.getKey(), commit.getValue().getBytes(StandardCharsets.UTF_8));
    }
    // Another run may have made one from those commits meanwhile.
    repairCheckpoints();
  }

  private void repairCheckpoints() throws IOException {
    for (Path checkpoint : LogHistory.checkpointsOf(LogFiles.list(table.root(), conf))) {
      List<Group> rows = LogHistory.rowsOf(checkpoint, conf);
      List<Group> repaired = rows.stream().map(FirstReleaseLogRepair::repaired).toList();
      if (!repaired.equals(rows)) {
        replace(checkpoint, asParquet(repaired));
      }
    }
  }

  private static String repaired(Path commit, String line) {
    Optional<String> note =
        LogHistory.contentOf(commit, line).flatMap(FirstReleaseLogRepair::withoutCategories);
    if (note.isEmpty()) {
      return line;
    }
    JsonNode action = Json.read(line, JsonNode.class);
    action.withObjectProperty(ACTION).put(CONTENT, note.get());
    return action.toString();
  }

  private static Group repaired(Group row) {
    Optional<String> note =
        LogHistory.contentOf(row).flatMap(FirstReleaseLogRepair::withoutCategories);
    if (note.isEmpty()) {
      return row;
    }
    Group domain = row.getGroup(ACTION, 0);
    Group repaired = new SimpleGroup(row.getType());
    repaired
        .addGroup(ACTION)
        .append("domain", domain.getString("domain", 0))
        .append(CONTENT, note.get())
        .append("removed", domain.getBoolean("removed", 0));
    return repaired;
  }

  /** Empty unless this is a note of the first release that has any. */
  private static Optional<String> withoutCategories(JsonNode note) {
    JsonNode repaired = note.deepCopy();
    if (note.has("schema") && RuleVersion.isFirst(note.path("rules").asText())) {
      repaired
          .findParents("categories")
          .forEach(column -> ((ObjectNode) column).putArray("categories"));
    }
    return repaired.equals(note) ? Optional.empty() : Optional.of(repaired.toString());
  }

  private byte[] asParquet(List<Group> rows) throws IOException {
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
      return Files.readAllBytes(copy);
    } finally {
      Files.deleteIfExists(copy);
    }
  }

  private void replace(Path file, byte[] content) throws IOException {
    if (!Storage.isS3(file.toString())) {
      // Hadoop's local file system would check the new bytes against the old checksum.
      AtomicFiles.delete(new Path(file.getParent(), "." + file.getName() + ".crc"), conf);
    }
    AtomicFiles.replace(file, content, conf);
  }
}
