package io.churnline.job.clean;

import io.churnline.lake.RawRow;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.roaringbitmap.longlong.Roaring64NavigableMap;

/** Some raw records, by their places, each with one or more marks such as a reason to reject it. */
final class MarkedRows implements Serializable {
  // Row numbers, by file id and then by mark.
  private final Map<String, Map<String, Roaring64NavigableMap>> rows = new HashMap<>();

  void add(String fileId, long row, String mark) {
    of(fileId, mark).addLong(row);
  }

  void addAll(MarkedRows other) {
    other.rows.forEach(
        (fileId, marks) -> marks.forEach((mark, numbers) -> of(fileId, mark).or(numbers)));
  }

  /** In the order of the alphabet. */
  List<String> marksOf(RawRow record) {
    List<String> marks = new ArrayList<>();
    Map<String, Roaring64NavigableMap> ofFile =
        rows.getOrDefault(record.fileId(), Collections.emptyMap());
    for (String mark : ofFile.keySet()) {
      if (ofFile.get(mark).contains(record.row())) {
        marks.add(mark);
      }
    }
    return marks;
  }

  /** Null if it has none. */
  String markOf(RawRow record) {
    List<String> marks = marksOf(record);
    return marks.isEmpty() ? null : marks.get(0);
  }

  private Roaring64NavigableMap of(String fileId, String mark) {
    return rows.computeIfAbsent(fileId, id -> new TreeMap<>())
        .computeIfAbsent(mark, unused -> new Roaring64NavigableMap());
  }
}
