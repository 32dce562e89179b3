package io.churnline.lake;

import io.churnline.lake.table.AtomicFiles;
import io.churnline.lake.table.ErasedIds;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.LogWatch;
import io.churnline.lake.table.Staging;
import io.churnline.lake.table.Table;
import io.churnline.lake.table.TableHome;
import io.churnline.pipeline.columns.Columns;
import io.churnline.support.Json;
import io.churnline.support.S3Access;
import io.churnline.support.Storage;
import io.churnline.support.UsageException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.io.function.Uncheck;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;

/** One pipeline's folder in the lake: its tables, its models and its format version. */
public final class Lake implements TableHome {
  static final int FORMAT_VERSION = 1;

  private record Format(int formatVersion) {}

  private final Path root;
  private final Configuration conf;
  private final Map<String, Table<?>> tables = new ConcurrentHashMap<>();
  private final Registry registry = new Registry(this);
  private final LogWatch watch = new LogWatch();
  private boolean formatted;
  private SparkContext cluster;
  private Broadcast<SerializableConfiguration> sharedConf;

  /** Writes nothing. Refuses a lake that a later version of Churnline wrote. */
  public Lake(String location, String pipelineName, Configuration conf) {
    this.conf = conf;
    S3Access.require(location.replaceFirst("/*$", "/") + pipelineName, conf);
    this.root = new Path(qualified(location), pipelineName);
    Optional<String> format = Storage.textIfAny(path(FORMAT_FILE), conf);
    formatted = format.isPresent();
    if (formatted) {
      int version = Json.read(format.get(), Format.class).formatVersion();
      if (version > FORMAT_VERSION) {
        throw new UsageException(
            "The lake %s has format %s, and this Churnline reads formats up to %s. Upgrade Churnline."
                .formatted(this, version, FORMAT_VERSION));
      }
    }
  }

  public Table<Stamps.RawFile> raw(String source) {
    // Cleaning takes the first of two equal records that it reads for the original.
    return table("raw/" + source, LakeColumns.FILE_ID, Stamps.RawFile.class, LakeColumns.ROW);
  }

  public Table<Stamps.Cleaned> clean(String source) {
    return table("clean/" + source, LakeColumns.SLICE, Stamps.Cleaned.class);
  }

  public Table<Stamps.Cleaned> rejects(String source) {
    return table("rejects/" + source, LakeColumns.SLICE, Stamps.Cleaned.class);
  }

  public Table<Stamps.Checked> checks(String source) {
    return table("checks/" + source, LakeColumns.SLICE, Stamps.Checked.class);
  }

  public Table<Stamps.Built> daily(String source) {
    return table("daily/" + source, LakeColumns.DAY, Stamps.Built.class);
  }

  /** Of dated billing exports, the periods that each one added or changed. */
  public Table<Stamps.Built> periods() {
    return table("periods", LakeColumns.DAY, Stamps.Built.class);
  }

  /** History folded up to a day, so that later dates need not read it all. */
  public Table<Stamps.Built> carryover() {
    return table("carryover", LakeColumns.SLICE, Stamps.Built.class);
  }

  public Table<Stamps.Built> features() {
    return table("features", Columns.AS_OF_DATE, Stamps.Built.class);
  }

  public Table<Stamps.Built> labels() {
    return table("labels", Columns.AS_OF_DATE, Stamps.Built.class);
  }

  /** A customer table's labelled rows with their features: a slice for each version of them. */
  public Table<Stamps.Built> examples() {
    return table("examples", LakeColumns.SLICE, Stamps.Built.class);
  }

  public Table<Stamps.Scored> scores() {
    return table("scores", Columns.AS_OF_DATE, Stamps.Scored.class);
  }

  /** A campaign's ledger: who was picked on each date, and for which group. */
  public Table<Stamps.Picked> contacts() {
    return table("contacts", Columns.AS_OF_DATE, Stamps.Picked.class);
  }

  /** Two slices for each scored date: its drift and, once its label is mature, its outcome. */
  public Table<MonitoringStamp> monitoring() {
    return table("monitoring", LakeColumns.SLICE, MonitoringStamp.class);
  }

  /** Of a table such as {@code raw/orders}. */
  public static String sourceOf(Table<?> table) {
    return table.name().substring(table.name().indexOf('/') + 1);
  }

  public Reports reports() {
    return new Reports(this);
  }

  /** Every table that has a folder, also those of sources that the pipeline no longer has. */
  public List<Table<?>> tables() {
    List<Table<?>> found = new ArrayList<>();
    List<Function<String, Table<?>>> perSource =
        List.of(this::raw, this::rejects, this::clean, this::checks, this::daily);
    Stream.of("raw", "rejects", "clean", "checks", "daily")
        .flatMap(folder -> new Folder(this, folder).names().stream())
        .distinct()
        .forEach(source -> perSource.forEach(kind -> found.add(kind.apply(source))));
    found.addAll(
        List.of(
            periods(),
            carryover(),
            examples(),
            features(),
            labels(),
            scores(),
            contacts(),
            monitoring()));
    return found;
  }

  /** For each table or file under {@code publish}, which list it holds. */
  public Folder published() {
    return new Folder(this, "published");
  }

  public Backups backups() {
    return new Backups(this);
  }

  /** A record of each run that did work or failed. */
  public Folder runs() {
    return new Folder(this, "runs");
  }

  /** How each job ended that a scheduler has started. */
  public Folder results() {
    return new Folder(this, "results");
  }

  /** Each version of the pipeline's settings that tables were built with. */
  public Folder settings() {
    return new Folder(this, "settings");
  }

  @Override
  public ErasedIds forgotten() {
    return new ErasedIds(Set.copyOf(new Folder(this, ErasedIds.FOLDER).names()));
  }

  /** From now on, no job commits a row of these customers. */
  public void keepOut(ErasedIds customers) {
    prepareForWriting();
    Uncheck.run(() -> customers.writeBelow(root, conf));
  }

  /** Of the tables that have been looked at. */
  public void mendCheckpoints() {
    tables.values().forEach(Table::mendCheckpoint);
  }

  /** Deletes the unfinished copies of commits, reports and models that crashes have left. */
  public void deleteDrafts() {
    Uncheck.run(() -> AtomicFiles.deleteDrafts(root, conf));
  }

  /** The same lake, with nothing remembered of its tables. */
  Lake reopened() {
    return new Lake(Storage.shown(root.getParent()), root.getName(), conf);
  }

  Path root() {
    return root;
  }

  /** Whether anything has been written here. */
  public synchronized boolean exists() {
    return formatted;
  }

  @Override
  public LogWatch watch() {
    return watch;
  }

  public Registry registry() {
    return registry;
  }

  @Override
  public Configuration configuration() {
    return conf;
  }

  /** Sent once, since that takes longer than a small job. */
  @Override
  public synchronized Broadcast<SerializableConfiguration> configurationForTasks(
      SparkSession spark) {
    if (!spark.sparkContext().equals(cluster)) {
      cluster = spark.sparkContext();
      sharedConf =
          JavaSparkContext.fromSparkContext(cluster).broadcast(new SerializableConfiguration(conf));
    }
    return sharedConf;
  }

  /** Where the lake is, as a user would write it. */
  @Override
  public String toString() {
    return Storage.shown(root);
  }

  @Override
  public Path path(String relative) {
    return new Path(root, relative);
  }

  /**
   * Before the first write to a new lake: proves that commits are safe here, and marks the format.
   */
  @Override
  public synchronized void prepareForWriting() {
    if (formatted) {
      return;
    }
    Uncheck.run(this::requireExclusiveCreation);
    byte[] format = Json.write(new Format(FORMAT_VERSION)).getBytes(StandardCharsets.UTF_8);
    Uncheck.run(() -> AtomicFiles.create(path(FORMAT_FILE), format, conf));
    formatted = true;
  }

  @Override
  public void requireNoLostLog(Table<?> table, Staging staging) {
    LostLogs.requireNone(this, table, staging);
  }

  private void requireExclusiveCreation() throws IOException {
    Path probe = path("_probe-" + UUID.randomUUID());
    AtomicFiles.create(probe, new byte[] {1}, conf);
    boolean overwritten = AtomicFiles.create(probe, new byte[] {2}, conf);
    probe.getFileSystem(conf).delete(probe, false);
    if (overwritten) {
      throw new UsageException(
          "The store behind "
              + this
              + " ignores conditional puts (If-None-Match), so two jobs could"
              + " lose each other's commits. Use AWS S3, or a store that honours them.");
    }
  }

  @SuppressWarnings("unchecked") // A name is always asked for with the same stamp type.
  <S> Table<S> table(String name, String sliceColumn, Class<S> stampType, String... rowOrder) {
    return (Table<S>)
        tables.computeIfAbsent(
            name, key -> new Table<>(this, name, sliceColumn, stampType, List.of(rowOrder)));
  }

  /** Whether two ways to write a lake's location mean the same. */
  public static boolean isSamePlace(String one, String other) {
    return new Path(qualified(one), FORMAT_FILE).equals(new Path(qualified(other), FORMAT_FILE));
  }

  private static Path qualified(String location) {
    if (Storage.isS3(location)) {
      // Only S3A puts conditionally, whatever client a cluster has behind s3://.
      return new Path(location.replaceFirst("^s3://", "s3a://"));
    }
    String local = location.replaceFirst("^file:(//)?", "");
    if (local.contains("://")) {
      throw new UsageException("A lake is a local folder or an s3a:// address, not " + location);
    }
    java.nio.file.Path folder = java.nio.file.Path.of(local).toAbsolutePath().normalize();
    if (Files.isRegularFile(folder)) {
      throw new UsageException("The lake " + folder + " is a file, not a folder.");
    }
    return new Path("file", null, folder.toString());
  }
}
