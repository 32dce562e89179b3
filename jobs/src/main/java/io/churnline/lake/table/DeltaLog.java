package io.churnline.lake.table;

import io.churnline.support.StoreFaults;
import io.churnline.support.Words;
import io.delta.kernel.TableManager;
import io.delta.kernel.data.Row;
import io.delta.kernel.engine.Engine;
import io.delta.kernel.internal.InternalScanFileUtils;
import io.delta.kernel.internal.ScanImpl;
import io.delta.kernel.internal.SnapshotImpl;
import io.delta.kernel.internal.actions.AddFile;
import io.delta.kernel.internal.util.Utils;
import io.delta.kernel.utils.CloseableIterator;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.io.function.Uncheck;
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
public final class DeltaLog {
  public static final String FOLDER = "_delta_log";

  private static final Logger LOG = LoggerFactory.getLogger(DeltaLog.class);
  private static final int COMMITS_PER_CHECKPOINT = 10;
  private static final int LISTINGS = 3;

  /** A checkpoint that does not say what its commits do, and an engine that does not see it. */
  private record BadCheckpoint(long version, Engine withoutIt) {}

  private final Path table;
  private final String sliceColumn;
  private final Configuration conf;
  private final LogWatch watch;
  private LogState cached = LogState.ABSENT;
  private long checkedIn = -1;
  private BadCheckpoint bad;

  DeltaLog(Path table, String sliceColumn, Configuration conf, LogWatch watch) {
    this.watch = watch;
    this.table = table;
    this.sliceColumn = sliceColumn;
    this.conf = conf;
  }

  /**
   * @throws DamagedLakeException if there is a log, and it cannot be read whole
   */
  synchronized LogState latest() {
    if (watch.isOn() && checkedIn == watch.era()) {
      return cached;
    }
    // A clean-up takes the oldest commits first, so it has not passed a version that is there. It
    // cannot pass one within a run.
    if (cached.version() < 0
        || exists(cached.version() + 1)
        || (!watch.isOn() && !exists(cached.version()))) {
      long seen = cached.version();
      cached = Uncheck.get(this::load);
      if (cached.version() != seen) {
        watch.sawChange();
      }
    }
    checkedIn = watch.era();
    return cached;
  }

  /** Empty if another tool has cleaned up that part of the log. */
  synchronized Optional<LogState> at(long version) {
    try {
      LogFiles files = LogFiles.list(table, conf);
      List<Long> starts = starts(files, version, files.lastFinishedCheckpoint(conf));
      return starts.isEmpty() ? Optional.empty() : Optional.of(read(files, starts, version));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns false if another writer has taken the commit's version. */
  synchronized boolean append(Commit commit) {
    LogState outcome = commit.outcome();
    outcome.protocol().requireWritable(table);
    mendCheckpoint();
    long version = outcome.version();
    try {
      // A version whose file was cleaned up is taken all the same.
      boolean follows = version == 0 ? LogFiles.list(table, conf).isEmpty() : exists(version - 1);
      if (!follows || !AtomicFiles.create(commitFile(version), commit.bytes(), conf)) {
        cached = load();
        watch.sawChange();
        return false;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    cached = outcome;
    if (version > 0 && version % COMMITS_PER_CHECKPOINT == 0) {
      checkpoint(version);
    }
    return true;
  }

  /** Other readers take the newest checkpoint, be it half written. */
  synchronized void mendCheckpoint() {
    if (bad != null) {
      writeCheckpoint(bad.withoutIt(), bad.version());
      bad = null;
    }
  }

  private Path commitFile(long version) {
    return new Path(table, Words.format("%s/%020d.json", FOLDER, version));
  }

  @SuppressWarnings("deprecation") // On S3, exists() would also ask whether it is a folder.
  private boolean exists(long version) {
    return Uncheck.get(() -> table.getFileSystem(conf).isFile(commitFile(version)));
  }

  private LogState load() throws IOException {
    for (int attempt = 1; ; attempt++) {
      LogFiles files = LogFiles.list(table, conf);
      if (files.isEmpty() && cached.version() < 0) {
        return LogState.ABSENT;
      }
      long finished = files.lastFinishedCheckpoint(conf);
      long version = Math.max(files.lastVersion(), Math.max(finished, cached.version()));
      List<Long> starts = starts(files, version, finished);
      if (!starts.isEmpty()) {
        return read(files, starts, version);
      }
      // A listing made while others commit may skip a file.
      if (attempt == LISTINGS) {
        throw damaged("commits up to version " + version + " are missing or empty", null);
      }
    }
  }

  /** The checkpoints from which the version can be reached, the most trusted first. */
  private static List<Long> starts(LogFiles files, long version, long finished) {
    long trusted = files.checkpointUpTo(Math.min(version, finished));
    return Stream.of(
            trusted,
            files.checkpointUpTo(trusted - 1),
            LogFiles.NONE,
            files.checkpointUpTo(version),
            files.checkpointUpTo(files.checkpointUpTo(version) - 1))
        .distinct()
        .filter(start -> files.leadsFrom(start, version))
        .toList();
  }

  private LogState read(LogFiles files, List<Long> starts, long version) throws IOException {
    Exception first = null;
    for (long start : starts) {
      LogState state;
      try {
        state = replay(files.startingAt(start, conf), version);
      } catch (IOException | RuntimeException e) {
        if (StoreFaults.isBehind(e)) {
          throw e;
        }
        first = Objects.requireNonNullElse(first, e);
        continue;
      }
      long newest = files.checkpointUpTo(version);
      if (newest > start
          && state.protocol().equals(Protocol.OWN)
          && !agrees(files, newest, state)) {
        bad = new BadCheckpoint(newest, files.startingAt(start, conf));
      }
      return state;
    }
    throw damaged(StoreFaults.reason(first), first);
  }

  private boolean agrees(LogFiles files, long checkpoint, LogState state) throws IOException {
    try {
      return replay(files.startingAt(checkpoint, conf), state.version()).equals(state);
    } catch (IOException | RuntimeException e) {
      if (StoreFaults.isBehind(e)) {
        throw e;
      }
      return false;
    }
  }

  private void checkpoint(long version) {
    try {
      LogFiles files = LogFiles.list(table, conf);
      long start = starts(files, version, files.lastFinishedCheckpoint(conf)).get(0);
      writeCheckpoint(files.startingAt(start, conf), version);
    } catch (IOException | RuntimeException e) {
      LOG.warn("No checkpoint of {} at version {}; the commit stands", table, version, e);
    }
  }

  private void writeCheckpoint(Engine engine, long version) {
    try {
      snapshot(engine, version).writeCheckpoint(engine);
    } catch (IOException | RuntimeException e) {
      LOG.warn("No checkpoint of {} at version {}; the commits stand", table, version, e);
    }
  }

  private SnapshotImpl snapshot(Engine engine, long version) {
    return (SnapshotImpl)
        TableManager.loadSnapshot(table.toString()).atVersion(version).build(engine);
  }

  private DamagedLakeException damaged(String problem, Throwable cause) {
    return new DamagedLakeException(
        "The log in %s cannot be read whole: %s. Restore it from a backup. The table's files are left as they are."
            .formatted(new Path(table, FOLDER), problem),
        cause);
  }

  private LogState replay(Engine engine, long version) throws IOException {
    SnapshotImpl snapshot = snapshot(engine, version);
    Map<String, String> stamps = new TreeMap<>();
    for (var domain : snapshot.getActiveDomainMetadataMap().entrySet()) {
      if (domain.getKey().startsWith(Commit.SLICE_DOMAIN)) {
        String slice = domain.getKey().substring(Commit.SLICE_DOMAIN.length());
        stamps.put(slice, domain.getValue().getConfiguration());
      }
    }
    var protocol = snapshot.getProtocol();
    return new LogState(
        snapshot.getVersion(),
        snapshot.getMetadata().getId(),
        new Protocol(
            protocol.getMinReaderVersion(),
            protocol.getMinWriterVersion(),
            protocol.getWriterFeatures()),
        (StructType) DataType.fromJson(snapshot.getMetadata().getSchemaString()),
        dataFiles(engine, snapshot),
        stamps,
        snapshot.getDomainMetadata(Commit.NOTE_DOMAIN).orElse(null),
        snapshot.getTableProperties());
  }

  private Map<String, List<DataFile>> dataFiles(Engine engine, SnapshotImpl snapshot)
      throws IOException {
    Map<String, List<DataFile>> files = new TreeMap<>();
    ScanImpl scan = (ScanImpl) snapshot.getScanBuilder().build();
    try (CloseableIterator<Row> rows = Utils.intoRows(scan.getScanFiles(engine, true))) {
      while (rows.hasNext()) {
        Row row = rows.next();
        AddFile add = new AddFile(row.getStruct(InternalScanFileUtils.ADD_FILE_ORDINAL));
        String slice = InternalScanFileUtils.getPartitionValues(row).get(sliceColumn);
        files
            .computeIfAbsent(slice, key -> new ArrayList<>())
            .add(new DataFile(add.getPath(), add.getSize(), add.getNumRecords().orElse(0L)));
      }
    }
    files.values().forEach(slice -> slice.sort(Comparator.comparing(DataFile::path)));
    return files;
  }
}
