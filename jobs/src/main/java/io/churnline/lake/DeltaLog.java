package io.churnline.lake;

import io.delta.kernel.SnapshotBuilder;
import io.delta.kernel.TableManager;
import io.delta.kernel.data.FilteredColumnarBatch;
import io.delta.kernel.data.Row;
import io.delta.kernel.defaults.engine.DefaultEngine;
import io.delta.kernel.engine.Engine;
import io.delta.kernel.exceptions.KernelException;
import io.delta.kernel.internal.InternalScanFileUtils;
import io.delta.kernel.internal.ScanImpl;
import io.delta.kernel.internal.SnapshotImpl;
import io.delta.kernel.internal.actions.AddFile;
import io.delta.kernel.utils.CloseableIterator;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One table's Delta log. Delta Kernel replays and checkpoints it without Spark, so a job can learn
 * in a second that it has nothing to do.
 */
final class DeltaLog {
  static final String FOLDER = "_delta_log";

  private static final Logger LOG = LoggerFactory.getLogger(DeltaLog.class);
  private static final int COMMITS_PER_CHECKPOINT = 10;

  private final Path table;
  private final String sliceColumn;
  private final Configuration conf;
  private final Engine engine;
  private LogState known = LogState.ABSENT;

  DeltaLog(Path table, String sliceColumn, Configuration conf) {
    this.table = table;
    this.sliceColumn = sliceColumn;
    this.conf = conf;
    this.engine = DefaultEngine.create(conf);
  }

  synchronized LogState latest() {
    try {
      // Commit files are never deleted, so one request tells whether anything has happened.
      if (table.getFileSystem(conf).exists(commitFile(known.version() + 1))) {
        known = replay(TableManager.loadSnapshot(table.toString()));
      }
      return known;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  LogState at(long version) {
    try {
      return replay(TableManager.loadSnapshot(table.toString()).atVersion(version));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns false if another writer has taken the commit's version. */
  synchronized boolean append(Commit commit) {
    LogState outcome = commit.outcome();
    long version = outcome.version();
    try {
      if (!AtomicFiles.create(commitFile(version), commit.bytes(), conf)) {
        return false;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    known = outcome;
    if (version > 0 && version % COMMITS_PER_CHECKPOINT == 0) {
      checkpoint(version);
    }
    return true;
  }

  Path commitFile(long version) {
    return new Path(table, String.format(Locale.ROOT, "%s/%020d.json", FOLDER, version));
  }

  private void checkpoint(long version) {
    try {
      TableManager.loadSnapshot(table.toString())
          .atVersion(version)
          .build(engine)
          .writeCheckpoint(engine);
    } catch (IOException | KernelException e) {
      LOG.warn("No checkpoint of {} at version {}; the commit stands", table, version, e);
    }
  }

  private LogState replay(SnapshotBuilder version) throws IOException {
    SnapshotImpl snapshot = (SnapshotImpl) version.build(engine);
    Map<String, String> stamps = new TreeMap<>();
    snapshot
        .getActiveDomainMetadataMap()
        .forEach(
            (domain, entry) -> {
              if (domain.startsWith(Commit.SLICE_DOMAIN)) {
                stamps.put(
                    domain.substring(Commit.SLICE_DOMAIN.length()), entry.getConfiguration());
              }
            });
    return new LogState(
        snapshot.getVersion(),
        snapshot.getMetadata().getId(),
        (StructType) DataType.fromJson(snapshot.getMetadata().getSchemaString()),
        dataFiles(snapshot),
        stamps,
        snapshot.getDomainMetadata(Commit.NOTE_DOMAIN).orElse(null));
  }

  private Map<String, List<DataFile>> dataFiles(SnapshotImpl snapshot) throws IOException {
    Map<String, List<DataFile>> files = new TreeMap<>();
    ScanImpl scan = (ScanImpl) snapshot.getScanBuilder().build();
    try (CloseableIterator<FilteredColumnarBatch> batches = scan.getScanFiles(engine, true)) {
      while (batches.hasNext()) {
        try (CloseableIterator<Row> rows = batches.next().getRows()) {
          while (rows.hasNext()) {
            Row row = rows.next();
            AddFile add = new AddFile(row.getStruct(InternalScanFileUtils.ADD_FILE_ORDINAL));
            files
                .computeIfAbsent(
                    InternalScanFileUtils.getPartitionValues(row).get(sliceColumn),
                    slice -> new ArrayList<>())
                .add(new DataFile(add.getPath(), add.getSize(), add.getNumRecords().orElse(0L)));
          }
        }
      }
    }
    files.values().forEach(slice -> slice.sort(Comparator.comparing(DataFile::path)));
    return files;
  }
}
