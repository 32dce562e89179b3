package io.churnline.job;

import io.churnline.connector.schema.SourceSchema;
import io.churnline.lake.CleanSchema;
import io.churnline.lake.CleanSlices;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.RuleVersion;
import io.churnline.pipeline.source.SourceRole;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.target.LabelSql;
import io.churnline.pipeline.target.Membership;
import io.churnline.pipeline.time.AsOfCalendar;
import io.churnline.pipeline.time.Coverage;
import io.churnline.pipeline.time.Dates;
import io.churnline.pipeline.time.ExportReach;
import io.churnline.pipeline.time.FeedClock;
import io.churnline.pipeline.time.Outages;
import io.churnline.pipeline.time.Timing;
import io.churnline.support.Fingerprint;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * The clean tables of all of a pipeline's sources at one moment, and the fingerprints that slices
 * built from them must carry. A fingerprint for a date covers no later day.
 */
public final class CleanSnapshot {

  private final Pipeline pipeline;
  private final String settings;
  private final Map<String, Snapshot<Stamps.Cleaned>> tables = new LinkedHashMap<>();
  private final AsOfCalendar calendar;
  private final BillingExports exports;
  private final boolean billed;
  private final boolean oneTable;
  private final Map<String, NavigableMap<LocalDate, Long>> rowsByDay = new HashMap<>();

  private final Map<String, Outages> outages = new TreeMap<>();
  // For each day on which any source has rows, a digest of all rows up to that day.
  private final NavigableMap<LocalDate, String> chain = new TreeMap<>();

  CleanSnapshot(LakeView view) {
    this.pipeline = view.pipeline();
    this.settings = Fingerprints.features(pipeline);
    NavigableMap<LocalDate, Map<String, String>> digests = new TreeMap<>();
    NavigableMap<LocalDate, Map<String, String>> blocked = new TreeMap<>();
    for (String name : pipeline.sources().keySet()) {
      Snapshot<Stamps.Cleaned> table = view.of(view.lake().clean(name));
      tables.put(name, table);
      rowsByDay.put(name, feedOf(pipeline, name, table));
      SourceRole role = pipeline.role(name);
      if (role.has(Trait.MUST_LOSE_NO_ROW)) {
        addBlocked(name, table, blocked);
      }
      // Days without features are no days of data, and rows of many days have their own digests.
      if (!role.has(Trait.GIVES_FEATURES) || role.has(Trait.SPANS_DAYS)) {
        continue;
      }
      boolean isActivity = pipeline.activitySources().contains(name);
      if (role.has(Trait.FEED)) {
        outages.put(
            name, new Outages(rowsByDay.get(name), role.spec(), isActivity, pipeline.quality()));
      }
      for (Map.Entry<LocalDate, String> day : slicesByDay(name).entrySet()) {
        String digest = table.stamps().get(day.getValue()).digest();
        digests.computeIfAbsent(day.getKey(), key -> new TreeMap<>()).put(name, digest);
      }
    }
    String customers = pipeline.customerSource();
    this.exports = new BillingExports(pipeline.source(customers), tables.get(customers));
    this.billed = pipeline.target().membership() instanceof Membership.Billing;
    this.oneTable = pipeline.target().timing() == Timing.NONE;
    List<String> activity = pipeline.activitySources();
    Optional<String> outcomes =
        pipeline.target().sql().map(LabelSql::source).filter(name -> !activity.contains(name));
    this.calendar =
        new AsOfCalendar(
            pipeline.window(),
            activity.stream().map(this::coverage).toList(),
            outcomes.map(this::coverage),
            new TreeSet<>(digests.keySet()),
            pipeline.train().history(),
            billed ? Optional.of(exports.reach().orElse(ExportReach.NONE)) : Optional.empty(),
            pipeline.labelSources().stream().map(outages::get).filter(Objects::nonNull).toList());
    blocked.forEach((day, own) -> digests.computeIfAbsent(day, key -> new TreeMap<>()).putAll(own));
    String link = "";
    for (Map.Entry<LocalDate, Map<String, String>> day : digests.entrySet()) {
      link = Fingerprint.of(link, day.getKey(), day.getValue());
      chain.put(day.getKey(), link);
    }
  }

  /** The day under which undated attributes are filed: before any as-of date. */
  public static final LocalDate ALWAYS = LocalDate.of(1600, 1, 1);

  public Snapshot<Stamps.Cleaned> table(String source) {
    return tables.get(source);
  }

  /** The settled columns of each source. */
  public Map<String, SourceSchema> schemas() {
    Map<String, SourceSchema> schemas = new LinkedHashMap<>();
    tables.forEach((name, table) -> schemas.put(name, CleanSchema.settled(table, pipeline, name)));
    return schemas;
  }

  /** Those of the periods that say who is a customer. There are none where activity does. */
  public BillingExports exports() {
    return exports;
  }

  public AsOfCalendar calendar() {
    return calendar;
  }

  /** By log, its outages as they were known on this day. Logs with none are left out. */
  public Map<String, List<Dates>> outagesKnownOn(LocalDate day) {
    Map<String, List<Dates>> known = new TreeMap<>();
    if (pipeline.target().timing().mindsGapsInLogs()) {
      outages.forEach((name, log) -> known.put(name, log.knownOn(day)));
    }
    known.values().removeIf(List::isEmpty);
    return known;
  }

  /** How the features of this date count the source's days. */
  public FeedClock clockOn(LocalDate date, String source) {
    return pipeline.target().timing().mindsGapsInLogs() && outages.containsKey(source)
        ? outages.get(source).clockOn(date)
        : FeedClock.CALENDAR;
  }

  /** The source's slices that have rows, by day, without strays. A customer table has none. */
  public NavigableMap<LocalDate, String> slicesByDay(String source) {
    NavigableMap<LocalDate, String> days = new TreeMap<>();
    rowsByDay
        .get(source)
        .keySet()
        .forEach(day -> days.put(day, day.equals(ALWAYS) ? CleanSlices.UNDATED : day.toString()));
    return days;
  }

  /** How many rows each day of a feed has. A day under {@code quality.accept} is no stray. */
  public static NavigableMap<LocalDate, Long> feedOf(
      Pipeline pipeline, String source, Snapshot<Stamps.Cleaned> table) {
    NavigableMap<LocalDate, Long> rows = new TreeMap<>();
    for (String slice : table.stamps().keySet()) {
      Optional<LocalDate> day =
          slice.equals(CleanSlices.UNDATED) ? Optional.of(ALWAYS) : CleanSlices.day(slice);
      if (day.isPresent() && table.rows(slice) > 0) {
        rows.put(day.get(), table.rows(slice));
      }
    }
    if (rows.isEmpty() || !pipeline.activitySources().contains(source)) {
      return rows;
    }
    LocalDate start =
        Stream.concat(
                Stream.of(Coverage.withoutStrays(rows).firstKey()),
                pipeline.quality().accept().stream().filter(rows::containsKey))
            .min(Comparator.naturalOrder())
            .orElseThrow();
    return rows.tailMap(start, true);
  }

  /** The days that any source has cleaned anew since then. */
  public Set<LocalDate> daysChangedSince(CleanSnapshot before) {
    Set<LocalDate> days = new TreeSet<>();
    for (String source : tables.keySet()) {
      for (Map.Entry<String, Stamps.Cleaned> slice : tables.get(source).stamps().entrySet()) {
        if (!slice.getValue().equals(before.table(source).stamps().get(slice.getKey()))) {
          CleanSlices.day(slice.getKey()).ifPresent(days::add);
        }
      }
    }
    return days;
  }

  /** The slice of a customer table that trains the model for this date. */
  public Optional<String> labelledSlice(LocalDate asOfDate) {
    return tableSlice(false, asOfDate);
  }

  /** The slice of a customer table that is scored on this date. */
  public Optional<String> scoringSlice(LocalDate asOfDate) {
    return tableSlice(pipeline.source(pipeline.mainSource()).score() != null, asOfDate);
  }

  public String featuresFrom(LocalDate asOfDate) {
    return RuleVersion.FEATURES.mark(
        Fingerprint.of(
            settings,
            oneTable
                ? digestOf(scoringSlice(asOfDate))
                : through(asOfDate) + outagesBy(asOfDate) + exports.digestAsOf(asOfDate)));
  }

  public String labelsFrom(LocalDate asOfDate) {
    LocalDate last = pipeline.window().lastDay(asOfDate);
    return Fingerprint.of(
        featuresFrom(asOfDate),
        billed ? exports.digestInHindsight(last) : through(last) + outagesBy(last));
  }

  /** Identifies the labelled rows of a customer table that a training on this date learns from. */
  public String examplesFrom(LocalDate asOfDate) {
    return Fingerprint.of(settings, digestOf(labelledSlice(asOfDate)));
  }

  /** Identifies the examples of these as-of dates. */
  public String examplesFrom(NavigableSet<LocalDate> exampleDates) {
    return Fingerprint.of(exampleDates.stream().map(d -> d + labelsFrom(d)).toList());
  }

  /** Whether there is anything at all to build this date's features from. */
  public boolean hasRowsBy(LocalDate asOfDate) {
    return oneTable
        ? labelledSlice(asOfDate).isPresent()
        : calendar.firstActiveDay().filter(day -> !day.isAfter(asOfDate)).isPresent();
  }

  // A rejected record blocks too, and only its file has a digest.
  private static void addBlocked(
      String name, Snapshot<Stamps.Cleaned> table, Map<LocalDate, Map<String, String>> byDay) {
    for (String slice : table.stamps().keySet()) {
      Stamps.Cleaned stamp = table.stamps().get(slice);
      String digest =
          stamp.rejected().isEmpty()
              ? stamp.digest()
              : Fingerprint.of(stamp.digest(), stamp.rejected(), stamp.files());
      LocalDate day = CleanSlices.day(slice).orElse(ALWAYS);
      byDay.computeIfAbsent(day, key -> new TreeMap<>()).put(name + " " + slice, digest);
    }
  }

  private Coverage coverage(String source) {
    return new Coverage(
        pipeline.activitySources().contains(source)
            ? outages.get(source).running()
            : rowsByDay.get(source).navigableKeySet(),
        pipeline.source(source).missingDays() == SourceSpec.MissingDays.NORMAL);
  }

  // The gates' settings have a say in what is an outage. A feed with none leaves no trace.
  private String outagesBy(LocalDate day) {
    Map<String, List<Dates>> known = outagesKnownOn(day);
    return known.isEmpty() ? "" : Fingerprint.of(known);
  }

  private String through(LocalDate day) {
    Map.Entry<LocalDate, String> link = chain.floorEntry(day);
    return link == null ? "" : link.getValue();
  }

  private Optional<String> tableSlice(boolean scoring, LocalDate asOfDate) {
    return CleanSlices.latestOfTable(
        table(pipeline.mainSource()).stamps().navigableKeySet(), scoring, asOfDate);
  }

  private String digestOf(Optional<String> slice) {
    return slice.map(name -> table(pipeline.mainSource()).stamps().get(name).digest()).orElse("");
  }
}
