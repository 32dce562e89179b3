package io.churnline.lake.table;

import java.util.List;
import java.util.Map;
import org.apache.spark.sql.types.StructType;

/**
 * What a table's Delta log says at one version.
 *
 * @param version -1 for a table that does not exist yet
 * @param files the data files of each slice
 * @param stamps for each finished slice, also an empty one, JSON that says what it was made from
 * @param note JSON about the table as a whole, or null
 */
public record LogState(
    long version,
    String tableId,
    Protocol protocol,
    StructType schema,
    Map<String, List<DataFile>> files,
    Map<String, String> stamps,
    String note,
    Map<String, String> properties) {

  static final LogState ABSENT =
      new LogState(-1, null, Protocol.OWN, new StructType(), Map.of(), Map.of(), null, Map.of());

  public List<DataFile> filesOf(String slice) {
    return files.getOrDefault(slice, List.of());
  }
}
