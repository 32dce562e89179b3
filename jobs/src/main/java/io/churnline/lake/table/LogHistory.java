package io.churnline.lake.table;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import io.churnline.support.Json;
import io.churnline.support.Storage;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.commons.io.function.Uncheck;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.hadoop.ParquetReader;
import org.apache.parquet.hadoop.example.GroupReadSupport;

/** Every stamp and note that a table's log has ever held, for erasure to search. */
public final class LogHistory {
  static final String ACTION = "domainMetadata";
  static final String CONTENT = "configuration";

  private LogHistory() {}

  public static void search(Table<?> table, Consumer<JsonNode> visitor) {
    Configuration conf = table.lake().configuration();
    Uncheck.run(
        () -> {
          LogFiles log = LogFiles.list(table.root(), conf);
          for (FileStatus commit : log.commits().values()) {
            linesOf(commit.getPath(), conf)
                .forEach(line -> contentOf(commit.getPath(), line).ifPresent(visitor));
          }
          // Checkpoints only repeat commits, unless those have been cleaned up.
          if (!log.leadsFrom(LogFiles.NONE, log.lastVersion())) {
            for (Path checkpoint : checkpointsOf(log)) {
              rowsOf(checkpoint, conf).forEach(row -> contentOf(row).ifPresent(visitor));
            }
          }
        });
  }

  static List<String> linesOf(Path commit, Configuration conf) throws IOException {
    return List.of(new String(Storage.read(commit, conf), StandardCharsets.UTF_8).split("\n", -1));
  }

  static List<Path> checkpointsOf(LogFiles log) {
    return log.checkpoints().values().stream()
        .flatMap(List::stream)
        .map(FileStatus::getPath)
        .toList();
  }

  static List<Group> rowsOf(Path checkpoint, Configuration conf) throws IOException {
    List<Group> rows = new ArrayList<>();
    try (ParquetReader<Group> reader =
        ParquetReader.builder(new GroupReadSupport(), checkpoint).withConf(conf).build()) {
      for (Group row = reader.read(); row != null; row = reader.read()) {
        rows.add(row);
      }
    }
    return rows;
  }

  /** The stamp or note in a commit's line, if it has one. */
  static Optional<JsonNode> contentOf(Path commit, String line) {
    try {
      JsonNode action = Json.MAPPER.readTree(line).path(ACTION);
      return action.isObject()
          ? Optional.of(Json.MAPPER.readTree(action.path(CONTENT).asText()))
          : Optional.empty();
    } catch (JsonProcessingException e) {
      throw new DamagedLakeException(
          commit + " cannot be read, and so not searched. Restore it.", e);
    }
  }

  /** The stamp or note in a checkpoint's row, if it has one. */
  static Optional<JsonNode> contentOf(Group row) {
    return row.getType().containsField(ACTION) && row.getFieldRepetitionCount(ACTION) > 0
        ? Optional.of(Json.read(row.getGroup(ACTION, 0).getString(CONTENT, 0), JsonNode.class))
        : Optional.empty();
  }
}
