package io.churnline.job.clean;

import io.churnline.lake.RawRow;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import org.roaringbitmap.longlong.Roaring64NavigableMap;

/** Some raw records, by their places. */
final class RowSet implements Serializable {
  // Row numbers, by file id.
  private final Map<String, Roaring64NavigableMap> rows = new HashMap<>();

  void add(String fileId, long row) {
    of(fileId).addLong(row);
  }

  void addAll(RowSet other) {
    other.rows.forEach((fileId, numbers) -> of(fileId).or(numbers));
  }

  boolean has(RawRow record) {
    Roaring64NavigableMap ofFile = rows.get(record.fileId());
    return ofFile != null && ofFile.contains(record.row());
  }

  private Roaring64NavigableMap of(String fileId) {
    return rows.computeIfAbsent(fileId, id -> new Roaring64NavigableMap());
  }
}
