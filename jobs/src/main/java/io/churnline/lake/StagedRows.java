package io.churnline.lake;

import io.churnline.support.Columns;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Rows written into a table's folder that no reader sees until a commit names their files. */
public final class StagedRows {
  private static final Logger LOG = LoggerFactory.getLogger(StagedRows.class);
  static final String FOLDER_COLUMN = "_part";
  private static final Pattern FOLDER = Pattern.compile("w(\\d+)-[0-9a-f-]{36}");

  private final StructType schema;
  private final Path folder;
  private final Map<String, List<DataFile>> files;

  private StagedRows(StructType schema, Path folder, Map<String, List<DataFile>> files) {
    this.schema = schema;
    this.folder = folder;
    this.files = files;
  }

  static StagedRows none(StructType schema) {
    return new StagedRows(schema, null, Map.of());
  }

  /**
   * Each write has a folder of its own, so writers never meet and a crash leaves only litter.
   *
   * @param erasures how many forgotten customers the rows are known to be free of
   */
  static StagedRows write(Dataset<Row> rows, Table<?> table, StructType tableSchema, int erasures) {
    StructType stored = StoredSchema.of(rows.schema(), tableSchema);
    Path folder = new Path(table.root(), "w" + erasures + "-" + UUID.randomUUID());
    Dataset<Row> filed =
        rows.toDF(stored.fieldNames())
            .withColumn(FOLDER_COLUMN, Columns.named(table.sliceColumn()).cast("string"));
    try {
      return new StagedRows(
          stored,
          folder,
          DirectWrite.parquet(filed, FOLDER_COLUMN, folder).stream()
              .collect(Collectors.groupingBy(StagedRows::sliceOf)));
    } catch (Exception e) { // Scala throws SparkException without declaring it.
      new StagedRows(stored, folder, Map.of()).discard(table);
      throw e;
    }
  }

  /** What {@link #write} was told for the folder of this name; empty if it is not such a folder. */
  static Optional<Integer> erasuresKnownTo(String folderName) {
    Matcher name = FOLDER.matcher(folderName);
    return name.matches() ? Optional.of(Integer.parseInt(name.group(1))) : Optional.empty();
  }

  public long rows(String slice) {
    return filesOf(slice).stream().mapToLong(DataFile::rows).sum();
  }

  StructType schema() {
    return schema;
  }

  Set<String> slices() {
    return files.keySet();
  }

  List<DataFile> filesOf(String slice) {
    return files.getOrDefault(slice, List.of());
  }

  /** Only for rows that are certain never to be committed. */
  void discard(Table<?> table) {
    try {
      if (folder != null) {
        folder.getFileSystem(table.lake().configuration()).delete(folder, true);
      }
    } catch (IOException e) {
      LOG.warn("{} is left for maintain to delete", folder, e);
    }
  }

  private static String sliceOf(DataFile file) {
    return new Path(file.path()).getParent().getName().substring(FOLDER_COLUMN.length() + 1);
  }
}
