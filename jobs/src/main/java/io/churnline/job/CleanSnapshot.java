package io.churnline.job;

import io.churnline.lake.CleanSlices;
import io.churnline.lake.Lake;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.RuleVersion;
import io.churnline.pipeline.spec.ChurnSpec;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.time.Coverage;
import io.churnline.support.Fingerprint;
import java.time.LocalDate;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The clean tables of all of a pipeline's sources at one moment, and the fingerprints that slices
 * built from them must carry. A fingerprint for a date covers no later day.
 */
public final class CleanSnapshot {
  private static final int DAYS_BETWEEN_EXAMPLES = 7;

  private final Pipeline pipeline;
  private final String settings;
  private final Map<String, Snapshot<Stamps.Cleaned>> tables = new LinkedHashMap<>();
  private final Map<String, Coverage> coverage = new HashMap<>();
  private final Map<String, NavigableMap<LocalDate, Long>> rowsByDay = new HashMap<>();
  // For each day on which any source has rows, a digest of all rows up to that day.
  private final NavigableMap<LocalDate, String> chain = new TreeMap<>();

  public CleanSnapshot(Lake lake, Pipeline pipeline) {
    this.pipeline = pipeline;
    this.settings = Fingerprints.features(pipeline);
    NavigableMap<LocalDate, Map<String, String>> digests = new TreeMap<>();
    pipeline
        .sources()
        .forEach(
            (name, source) -> {
              Snapshot<Stamps.Cleaned> table = lake.clean(name).snapshot();
              tables.put(name, table);
              rowsByDay.put(name, feedOf(pipeline, name, table));
              NavigableMap<LocalDate, String> days = slicesByDay(name);
              days.forEach(
                  (day, slice) ->
                      digests
                          .computeIfAbsent(day, d -> new TreeMap<>())
                          .put(name, table.stamps().get(slice).digest()));
              coverage.put(
                  name,
                  new Coverage(
                      pipeline.activitySources().contains(name)
                          ? Coverage.withoutTrickles(rowsByDay.get(name))
                          : days.navigableKeySet(),
                      source.missingDays() == SourceSpec.MissingDays.NORMAL));
            });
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

  public Coverage coverage(String source) {
    return coverage.get(source);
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
    tables.forEach(
        (source, table) ->
            table
                .stamps()
                .forEach(
                    (slice, stamp) -> {
                      if (!stamp.equals(before.table(source).stamps().get(slice))) {
                        CleanSlices.day(slice).ifPresent(days::add);
                      }
                    }));
    return days;
  }

  /** The slice of a customer table that trains the model for this date. */
  public Optional<String> labelledSlice(LocalDate asOfDate) {
    return tableSlice(false, asOfDate);
  }

  /** The slice of a customer table that is scored on this date. */
  public Optional<String> scoringSlice(LocalDate asOfDate) {
    return tableSlice(pipeline.sources().get(pipeline.mainSource()).score() != null, asOfDate);
  }

  public String featuresFrom(LocalDate asOfDate) {
    return RuleVersion.FEATURES.mark(
        Fingerprint.of(
            settings, pipeline.tabular() ? digestOf(scoringSlice(asOfDate)) : through(asOfDate)));
  }

  public String labelsFrom(LocalDate asOfDate) {
    int horizon = pipeline.forecasts() ? pipeline.churn().horizon() : 0;
    return Fingerprint.of(featuresFrom(asOfDate), through(asOfDate.plusDays(horizon)));
  }

  /** Identifies the labelled rows of a customer table that a training on this date learns from. */
  public String examplesFrom(LocalDate asOfDate) {
    return Fingerprint.of(settings, digestOf(labelledSlice(asOfDate)));
  }

  /** Identifies the examples of these as-of dates. */
  public String examplesFrom(NavigableSet<LocalDate> exampleDates) {
    return Fingerprint.of(exampleDates.stream().map(d -> d + labelsFrom(d)).toList());
  }

  /** Whether the label of {@code asOfDate} is known on {@code today}. */
  public boolean mature(LocalDate asOfDate, LocalDate today) {
    if (!pipeline.forecasts()) {
      return true;
    }
    ChurnSpec churn = pipeline.churn();
    if (churn.source() != null && !pipeline.activitySources().contains(churn.source())) {
      // A log of cancellations alone is quiet on most days; it only has to have got that far.
      Coverage log = coverage.get(churn.source());
      LocalDate last = log.days().floor(today);
      if (last == null
          || (!log.gapsAreNormal() && last.isBefore(asOfDate.plusDays(churn.horizon())))) {
        return false;
      }
    }
    return pipeline.activitySources().stream()
        .allMatch(source -> coverage.get(source).covers(asOfDate, churn.horizon(), today));
  }

  /**
   * The as-of dates that a training on {@code today} learns from: the newest mature one, and a
   * fixed weekly grid before it, whose features every later training can use again.
   *
   * @param trusted false for a date that a failed gate spoils
   */
  public NavigableSet<LocalDate> exampleDates(LocalDate today, Predicate<LocalDate> trusted) {
    NavigableSet<LocalDate> dates = new TreeSet<>();
    Optional<LocalDate> firstDay = firstActiveDay();
    if (firstDay.isEmpty() || firstDay.get().isAfter(today)) {
      return dates;
    }
    if (!pipeline.forecasts()) {
      dates.add(today);
      return dates;
    }
    // When the data has stopped, the history that counts is the last that there was.
    LocalDate lastDay = chain.floorKey(today);
    LocalDate newest = today.minusDays(pipeline.churn().horizon());
    LocalDate oldest =
        Collections.min(List.of(newest, lastDay)).minusDays(pipeline.train().history());
    for (LocalDate date = oldest.plusDays(1);
        !date.isAfter(newest) && !date.isAfter(lastDay);
        date = date.plusDays(1)) {
      boolean wanted = date.equals(newest) || date.toEpochDay() % DAYS_BETWEEN_EXAMPLES == 0;
      if (wanted && !date.isBefore(firstDay.get()) && mature(date, today) && trusted.test(date)) {
        dates.add(date);
      }
    }
    return dates;
  }

  /** Whether there is anything at all to build this date's features from. */
  public boolean hasRowsBy(LocalDate asOfDate) {
    return pipeline.tabular()
        ? labelledSlice(asOfDate).isPresent()
        : firstActiveDay().filter(day -> !day.isAfter(asOfDate)).isPresent();
  }

  public Optional<LocalDate> firstActiveDay() {
    return pipeline.activitySources().stream()
        .flatMap(source -> coverage.get(source).days().stream().limit(1))
        .min(Comparator.naturalOrder());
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
