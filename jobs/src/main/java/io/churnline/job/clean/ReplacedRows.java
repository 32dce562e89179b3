package io.churnline.job.clean;

import io.churnline.connector.spi.RejectReason;
import io.churnline.lake.RawRow;
import io.churnline.support.spark.XxHash;
import java.io.Serializable;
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

  private final MarkedRows rows = new MarkedRows();
  private final Map<String, Long> digests = new HashMap<>();

  void add(Version version, Cause cause) {
    rows.add(version.fileId(), version.row(), cause.reason);
    long seed = Objects.hash(version.fileId(), cause.reason);
    digests.merge(version.slice(), XxHash.of(version.row(), seed), Long::sum);
  }

  ReplacedRows merge(ReplacedRows other) {
    rows.addAll(other.rows);
    other.digests.forEach((slice, digest) -> digests.merge(slice, digest, Long::sum));
    return this;
  }

  /** Null if the record stands. */
  String against(RawRow record) {
    return rows.markOf(record);
  }

  /** Identifies those of one slice; null if it has none. */
  String digest(String slice) {
    return digests.containsKey(slice) ? Long.toHexString(digests.get(slice)) : null;
  }
}
