package io.churnline.lake.table;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Rows written into a table's folder that no reader sees until a commit names their files. */
public final class StagedRows {
  private final Map<String, List<DataFile>> files;

  StagedRows(List<DataFile> files) {
    this.files = files.stream().collect(Collectors.groupingBy(Staging::sliceOf));
  }

  public long rows(String slice) {
    return filesOf(slice).stream().mapToLong(DataFile::rows).sum();
  }

  Set<String> slices() {
    return files.keySet();
  }

  List<DataFile> filesOf(String slice) {
    return files.getOrDefault(slice, List.of());
  }
}
