package io.churnline.connector.file;

import io.churnline.connector.spi.Limits;
import java.util.List;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;

/** Measures a Parquet file by its footer, since the reader builds a row before it can be seen. */
final class ParquetLimits {
  /** What an element of a list is counted as. */
  private static final int BYTES_PER_VALUE = 8;

  private ParquetLimits() {}

  static void check(List<BlockMetaData> groups) {
    long firstRow = 1;
    for (BlockMetaData group : groups) {
      List<ColumnChunkMetaData> columns = group.getColumns();
      if (columns.size() > Limits.COLUMNS) {
        throw Limits.tooManyColumns();
      }
      long bytes = columns.stream().mapToLong(ColumnChunkMetaData::getTotalUncompressedSize).sum();
      long values = columns.stream().mapToLong(ColumnChunkMetaData::getValueCount).sum();
      if (Math.max(bytes, values * BYTES_PER_VALUE) / Math.max(1, group.getRowCount())
          > Limits.RECORD_BYTES) {
        throw Limits.recordTooLong(firstRow);
      }
      Limits.checkExpansion(bytes, group.getCompressedSize());
      firstRow += group.getRowCount();
    }
  }
}
