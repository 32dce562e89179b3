package io.churnline.job.clean;

import io.churnline.connector.spi.RejectReason;
import io.churnline.lake.RawRow;
import io.churnline.support.spark.XxHash;
import java.io.Serializable;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** The records that a later one has replaced or deleted. */
final class ReplacedRows implements Serializable {
  /** Why a record is out. */
  enum Cause {
    REPEATED(RejectReason.DUPLICATE.text),
    UPDATED(RejectReason.DUPLICATE.with("a later row replaces it")),
    DELETED(RejectReason.FILTERED.with("a later row of the change log deletes it")),
    CONFLICTING(RejectReason.CONFLICT.with("a later row has the same key and other values"));

    final String reason;

    Cause(String reason) {
      this.reason = reason;
    }
  }

  /**
   * One version of a row.
   *
   * @param rank of its file, in the order in which they were written
   * @param content a hash of its values
   */
  record Version(String fileId, int rank, long row, String slice, long content, boolean deletes)
      implements Serializable {
    static final Comparator<Version> OLDEST_FIRST =
        Comparator.comparingInt(Version::rank).thenComparingLong(Version::row);
  }

  private final Map<Cause, RowSet> rows = new EnumMap<>(Cause.class);
  private final Map<String, Long> digests = new HashMap<>();

  ReplacedRows add(Version version, Cause cause) {
    rows.computeIfAbsent(cause, unused -> new RowSet()).add(version.fileId(), version.row());
    long seed = Objects.hash(version.fileId(), cause.reason);
    digests.merge(version.slice(), XxHash.of(version.row(), seed), Long::sum);
    return this;
  }

  ReplacedRows merge(ReplacedRows other) {
    other.rows.forEach(
        (cause, set) -> rows.computeIfAbsent(cause, unused -> new RowSet()).addAll(set));
    other.digests.forEach((slice, digest) -> digests.merge(slice, digest, Long::sum));
    return this;
  }

  /** Null if the record stands. */
  String against(RawRow record) {
    for (Map.Entry<Cause, RowSet> each : rows.entrySet()) {
      if (each.getValue().has(record)) {
        return each.getKey().reason;
      }
    }
    return null;
  }

  /** Identifies those of one slice; null if it has none. */
  String digest(String slice) {
    return digests.containsKey(slice) ? Long.toHexString(digests.get(slice)) : null;
  }
}
