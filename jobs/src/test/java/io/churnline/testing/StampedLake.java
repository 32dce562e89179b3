package io.churnline.testing;

import static io.churnline.testing.March.march;

import io.churnline.job.CleanSnapshot;
import io.churnline.job.JobContext;
import io.churnline.job.LakeView;
import io.churnline.job.quality.Gates;
import io.churnline.lake.FeatureCatalog;
import io.churnline.lake.Lake;
import io.churnline.lake.MonitoringStamp;
import io.churnline.lake.RawRow;
import io.churnline.lake.Registry;
import io.churnline.lake.RegistryEntry;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.SliceWriter;
import io.churnline.lake.table.Snapshot;
import io.churnline.lake.table.Table;
import io.churnline.model.Model;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.RuleVersion;
import io.churnline.pipeline.time.Dates;
import io.churnline.support.Fingerprint;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.spark.sql.types.StructType;

/**
 * The lake of an event log with a horizon of 3 days, written without Spark. It has the stamps and
 * row counts that jobs judge by, and nothing in its rows. Days are those of {@link March}.
 */
public final class StampedLake {
  public static final String YAML =
      "sources: {log: {path: in, id: user, time: at}}\nchurn: {horizon: 3}\n";
  private static final StructType COLUMNS = new StructType().add(LakeColumns.SLICE, "string");

  public final TestPipeline pipeline;
  public final Lake lake;

  /**
   * @param settings further sections of the pipeline file
   */
  public StampedLake(Path folder, String settings) {
    pipeline = new TestPipeline(folder, YAML + settings);
    lake = pipeline.lake();
    String reading = Fingerprints.reading(pipeline.pipeline().source("log"));
    Change<Stamps.RawFile> raw = lake.raw("log").snapshot().change("TEST");
    raw.stage(RawRow.COLUMNS);
    raw.put(
        "expired",
        new Stamps.RawFile("expired.csv", false, null, "v", reading, null, "d", List.of()));
    raw.commit();
  }

  /** Clean rows on each of the days from March 1 to {@code last}. */
  public StampedLake days(int last, long rowsEach) {
    Map<String, Long> rows = new TreeMap<>();
    IntStream.rangeClosed(1, last).forEach(day -> rows.put(march(day).toString(), rowsEach));
    put(lake.clean("log"), rows, cleaned(rowsEach, Map.of()));
    return this;
  }

  /**
   * @param rejected counts by reason
   */
  public StampedLake day(int day, long rows, Map<String, Long> rejected) {
    put(lake.clean("log"), Map.of(march(day).toString(), rows), cleaned(rows, rejected));
    return this;
  }

  /** A day of 100 records, of which 60 have no readable time. */
  public StampedLake spoiled(int day) {
    return day(day, 40, Map.of("bad time", 60L));
  }

  /** Says how many of a clean day's rows break the pipeline's check of this name. */
  public StampedLake checked(int day, String check, long breaking) {
    String slice = march(day).toString();
    Snapshot<Stamps.Cleaned> clean = lake.clean("log").snapshot();
    String rule = pipeline.pipeline().quality().checks().get(check).fingerprint();
    put(
        lake.checks("log"),
        Map.of(slice, 1L),
        new Stamps.Checked(
            clean.stamps().get(slice).digest(), clean.rows(slice), Map.of(rule, breaking)));
    return this;
  }

  /** Registers a stored model of an old lake as that of this day, and lists its features. */
  public StampedLake trained(int day) {
    Registry old =
        new Lake("src/test/lakes/format-1-event/lake", "p", lake.configuration()).registry();
    Map<String, byte[]> files = old.load(old.history().inService().get(0).modelId());
    Change<Stamps.Built> features = lake.features().snapshot().change("TEST");
    features.stage(COLUMNS);
    features.note(
        new FeatureCatalog(
            Fingerprints.features(pipeline.pipeline()),
            Model.fromFiles(files).features().stream()
                .map(feature -> new FeatureCatalog.Entry(feature, null, true, 0, List.of()))
                .toList()));
    features.commit();
    return registered(RegistryEntry.Action.ACCEPTED, lake.registry().store(march(day), files), day);
  }

  public StampedLake foundNothingToLearn(int day) {
    return registered(RegistryEntry.Action.SKIPPED, null, day);
  }

  /** Publishes 7 scores by the newest model. */
  public StampedLake scored(int day) {
    put(
        lake.scores(),
        Map.of(march(day).toString(), 7L),
        new Stamps.Scored(
            clean().featuresFrom(march(day)),
            modelId(),
            Fingerprints.meaning(pipeline.pipeline()),
            "settings.json",
            Map.of(),
            Map.of(),
            RuleVersion.SCORING.stored(),
            null,
            null));
    return this;
  }

  /** Says that monitoring has found one feature to have this population stability index. */
  public StampedLake monitored(int day, double psi) {
    MonitoringStamp.Direction higher = MonitoringStamp.Direction.HIGHER;
    MonitoringStamp.Drift drift =
        new MonitoringStamp.Drift(
            7,
            1,
            1,
            new MonitoringStamp.Shift("scores", 0, 0.0, higher),
            List.of(new MonitoringStamp.Shift("visits", psi, 0.0, higher)));
    String from = Fingerprint.of(clean().featuresFrom(march(day)), 0L, modelId());
    put(
        lake.monitoring(),
        Map.of("drift-" + march(day), 1L),
        new MonitoringStamp(from, modelId(), drift, null, null));
    return this;
  }

  public String modelId() {
    List<RegistryEntry> models = lake.registry().history().inService();
    return models.get(models.size() - 1).modelId();
  }

  public CleanSnapshot clean() {
    return new LakeView(pipeline.pipeline(), lake).clean();
  }

  public Gates gates() {
    return Gates.of(new LakeView(pipeline.pipeline(), lake));
  }

  public JobContext context(int from, int to) {
    return pipeline.withoutSpark(new Dates(march(from), march(to)), false);
  }

  private StampedLake registered(RegistryEntry.Action action, String modelId, int day) {
    NavigableSet<LocalDate> dates = gates().exampleDates(clean(), march(day));
    RegistryEntry.Training training =
        new RegistryEntry.Training(
            Fingerprints.meaning(pipeline.pipeline()),
            Fingerprints.recipe(pipeline.pipeline()),
            clean().examplesFrom(dates),
            dates.last(),
            List.of(),
            "a headline",
            null,
            null,
            null,
            null);
    lake.registry()
        .append(
            lake.registry().history(),
            new RegistryEntry(action, modelId, march(day), "a reason", Instant.EPOCH, training));
    return this;
  }

  private Stamps.Cleaned cleaned(long rows, Map<String, Long> rejected) {
    return new Stamps.Cleaned(
        Fingerprints.cleaning(pipeline.pipeline(), "log"),
        Map.of(),
        "",
        "digest of " + rows,
        rejected,
        Map.of(),
        null,
        null,
        null,
        null,
        null);
  }

  private <S> void put(Table<S> table, Map<String, Long> rowsBySlice, S stamp) {
    Change<S> change = table.snapshot().change("TEST");
    try (SliceWriter writer = new SliceWriter(change.stage(COLUMNS), lake.configuration())) {
      rowsBySlice.forEach(
          (slice, rows) -> {
            LongStream.range(0, rows).forEach(row -> writer.write(slice, new Object[] {slice}));
            writer.finish(slice);
            change.put(slice, stamp);
          });
      change.add(Stream.of(writer.written()));
    }
    change.commit();
  }
}
