package io.churnline.lake;

import io.churnline.support.Columns;
import io.churnline.support.Storage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;

/** Rows written into a table's folder that no reader sees until a commit names their files. */
public final class StagedRows {
  private static final String FOLDER_COLUMN = "_part";

  private final StructType schema;
  private final Map<String, List<DataFile>> files;

  private StagedRows(StructType schema, Map<String, List<DataFile>> files) {
    this.schema = schema;
    this.files = files;
  }

  static StagedRows none(StructType schema) {
    return new StagedRows(schema, Map.of());
  }

  // Each write has a folder of its own, so writers never meet and a crash leaves only litter.
  static StagedRows write(
      Dataset<Row> rows,
      Path table,
      String sliceColumn,
      StructType tableSchema,
      Configuration conf) {
    StructType stored = StoredSchema.of(rows.schema(), tableSchema);
    String folder = UUID.randomUUID().toString();
    rows.toDF(stored.fieldNames())
        .withColumn(FOLDER_COLUMN, Columns.named(sliceColumn).cast("string"))
        .write()
        .option("mapreduce.fileoutputcommitter.marksuccessfuljobs", "false")
        .partitionBy(FOLDER_COLUMN)
        .parquet(new Path(table, folder).toString());
    Map<String, List<DataFile>> files =
        entries(new Path(table, folder), FOLDER_COLUMN + "=", conf).parallelStream()
            .collect(
                Collectors.toMap(
                    slice -> slice.getPath().getName().substring(FOLDER_COLUMN.length() + 1),
                    slice -> describe(slice.getPath(), folder, conf)));
    return new StagedRows(stored, files);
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

  private static List<DataFile> describe(Path slice, String folder, Configuration conf) {
    List<DataFile> described = new ArrayList<>();
    for (FileStatus file : entries(slice, "part-", conf)) {
      try (ParquetFileReader footer =
          ParquetFileReader.open(HadoopInputFile.fromStatus(file, conf))) {
        String path = String.join("/", folder, slice.getName(), file.getPath().getName());
        described.add(new DataFile(path, file.getLen(), footer.getRecordCount()));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return described;
  }

  private static List<FileStatus> entries(Path folder, String prefix, Configuration conf) {
    try {
      return Storage.list(folder, conf).stream()
          .filter(e -> e.getPath().getName().startsWith(prefix))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
