package io.churnline.lake.table;

import io.churnline.support.Storage;
import java.util.Set;
import java.util.TreeSet;
import org.apache.hadoop.fs.Path;

/**
 * What a Delta table asks of those who read and write it. Another tool may have raised it.
 *
 * @param features those that a writer must implement
 */
record Protocol(int readerVersion, int writerVersion, Set<String> features) {
  /** Domain metadata asks nothing of readers, so the oldest of them can open the table. */
  static final Protocol OWN = new Protocol(1, 7, Set.of("domainMetadata"));

  /** A later reader version changes what a data file means, as a deletion vector does. */
  void requireReadable(Path table) {
    if (readerVersion > OWN.readerVersion) {
      throw refusal("read", table);
    }
  }

  /** Also for deleting files: a feature may keep some that the log does not list. */
  void requireWritable(Path table) {
    if (!equals(OWN)) {
      throw refusal("change", table);
    }
  }

  private DamagedLakeException refusal(String verb, Path table) {
    Set<String> foreign = new TreeSet<>(features);
    foreign.removeAll(OWN.features);
    return new DamagedLakeException(
        ("Another tool has changed the table %s. It now needs Delta reader version %s and writer"
                + " version %s%s, so Churnline cannot %s it. Restore the lake from a backup, or"
                + " rebuild it: see docs/operate/runbook.md.")
            .formatted(
                Storage.shown(table),
                readerVersion,
                writerVersion,
                foreign.isEmpty() ? "" : " with " + String.join(", ", foreign),
                verb));
  }
}
