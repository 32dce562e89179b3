package io.churnline.connector.landing;

import io.churnline.connector.landing.LandingFolder.Entry;
import io.churnline.connector.spi.InputFile;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.time.Dates;
import io.churnline.support.Storage;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;

/** One source's files by day, and whether their writer has finished with a day. */
public final class Feed {
  /** Where a quiet day is normal, only time tells that no file is coming. */
  public static final Duration PATIENCE = Duration.ofHours(6);

  private static final Duration SETTLING = Duration.ofMinutes(5);
  // Files with no day in their names may never stop coming.
  private static final Duration LONGEST_DELIVERY = Duration.ofHours(1);
  private static final Duration ABANDONED = Duration.ofDays(1);
  private static final int DAYS_OF_HABIT = 3;
  // A look at a year of hourly folders on S3 would take longer than the DAG allows it.
  private static final int MOST_LISTED = 2000;

  private final NavigableMap<LocalDate, List<InputFile>> byDay = new TreeMap<>();
  private final List<InputFile> undated = new ArrayList<>();
  private final LandingFolder landing;
  // The name of the one file that the path means, whose neighbours are others'; or empty.
  private final String onlyFile;
  private final ZoneId zone;
  private final Instant now;

  public Feed(
      SourceSpec source, List<InputFile> files, ZoneId zone, Instant now, Configuration conf) {
    this.onlyFile =
        files.size() == 1 && source.path().endsWith("/" + files.get(0).name())
            ? files.get(0).name()
            : "";
    this.landing = new LandingFolder(conf);
    this.zone = zone;
    this.now = now;
    LocalDate tomorrow = LocalDate.ofInstant(now, zone).plusDays(1);
    for (InputFile file : files) {
      LocalDate day = file.deltaTable() ? file.date() : file.namedDay();
      // Eight digits of a random name can look like a day, though hardly like one that has come.
      if (source.dated() && day != null && !day.isAfter(tomorrow)) {
        byDay.computeIfAbsent(day, unused -> new ArrayList<>()).add(file);
      } else {
        undated.add(file);
      }
    }
    // The newest are usually the last by name.
    Collections.reverse(undated);
  }

  public Instant end(LocalDate day) {
    return day.plusDays(1).atStartOfDay(zone).toInstant();
  }

  /** Whether a file is named for this day or a later one, or else was written after it. */
  public boolean reaches(LocalDate day) {
    return byDay.ceilingKey(day) != null
        || undated.stream().anyMatch(file -> !landing.written(file).isBefore(end(day)));
  }

  /** What shows that more is to come for one of these days. */
  public Optional<String> incomplete(Dates dates) {
    Optional<String> why = incomplete(dates.to()).or(() -> undatedIncomplete(dates.to()));
    LocalDate day = dates.to().minusDays(1);
    while (why.isEmpty() && dates.contains(day) && landing.foldersListed() < MOST_LISTED) {
      why = incomplete(day);
      day = day.minusDays(1);
    }
    return why;
  }

  private Optional<String> undatedIncomplete(LocalDate day) {
    List<InputFile> files = plain(undated).stream().limit(MOST_LISTED).toList();
    List<InputFile> fresh =
        files.stream().filter(file -> !landing.written(file).isBefore(end(day))).toList();
    Optional<String> unfinished = unfinished(folders(files), day, true);
    if (unfinished.isPresent() || fresh.isEmpty()) {
      return unfinished;
    }
    boolean single = !onlyFile.isEmpty();
    Instant began = single ? end(day) : times(fresh).min(Comparator.naturalOrder()).orElseThrow();
    return now.isAfter(began.plus(LONGEST_DELIVERY)) ? Optional.empty() : changing(fresh, single);
  }

  private Optional<String> incomplete(LocalDate day) {
    List<InputFile> files = plain(byDay.getOrDefault(day, List.of()));
    List<LocalDate> earlier =
        byDay.headMap(day, false).descendingKeySet().stream().limit(DAYS_OF_HABIT).toList();
    List<InputFile> usual =
        earlier.stream().flatMap(each -> plain(byDay.get(each)).stream()).toList();
    List<InputFile> known = Stream.concat(files.stream(), usual.stream()).toList();
    boolean passed = isPassed(day, files);
    Optional<String> unfinished = unfinished(folders(known), day, !passed);
    if (unfinished.isPresent() || files.isEmpty() || passed) {
      return unfinished;
    }
    boolean single =
        files.size() == 1
            && !isInDayFolder(files.get(0))
            && !usual.isEmpty()
            && usual.size() == earlier.size();
    return unmarked(files, known)
        .or(() -> missingFolder(day, files, earlier))
        .or(() -> changing(files, single));
  }

  /** Whether the feed has long gone on to later days, as it has in a backfill. */
  private boolean isPassed(LocalDate day, List<InputFile> files) {
    Map.Entry<LocalDate, List<InputFile>> next = byDay.higherEntry(day);
    return next != null
        && now.isAfter(end(day).plus(PATIENCE))
        && (!newest(next.getValue()).isBefore(newest(files)) || isStill(files, PATIENCE));
  }

  /**
   * @param anyRecent whether unfinished work that names no day counts, unless a crash has left it
   */
  private Optional<String> unfinished(Set<Entry> folders, LocalDate day, boolean anyRecent) {
    // A folder of the day that holds no finished file yet is known only by its name.
    Set<Entry> all = new LinkedHashSet<>(folders);
    for (Entry folder : folders) {
      landing.subfolders(folder).stream()
          .filter(each -> day.equals(each.day()) && !day.equals(folder.day()))
          .forEach(all::add);
    }
    return all.stream()
        .flatMap(folder -> landing.unfinished(folder).entrySet().stream())
        .filter(work -> work.getKey().name().startsWith(onlyFile))
        .filter(
            work ->
                work.getKey().day() == null
                    ? anyRecent && now.isBefore(work.getValue().plus(ABANDONED))
                    : work.getKey().day().equals(day))
        .map(work -> work.getKey().path() + " shows a write that has not ended")
        .min(Comparator.naturalOrder());
  }

  /** Where any folder of these days has a marker, each of the day's folders needs one. */
  private Optional<String> unmarked(List<InputFile> files, List<InputFile> known) {
    return files.stream()
        .filter(file -> isInDayFolder(file) && !isMarked(file))
        .findFirst()
        .filter(unused -> known.stream().anyMatch(this::isMarked))
        .map(file -> Entry.of(file).path().getParent() + " has no _SUCCESS yet");
  }

  private boolean isMarked(InputFile file) {
    return Entry.of(file).folders().stream()
        .anyMatch(folder -> folder.day() != null && landing.succeeded(folder).isPresent());
  }

  /** A region's or an hour's folder that each of the days before had. */
  private Optional<String> missingFolder(
      LocalDate day, List<InputFile> files, List<LocalDate> earlier) {
    if (earlier.isEmpty() || isStill(files, PATIENCE)) {
      return Optional.empty();
    }
    Set<String> expected = folderPatterns(earlier.get(0));
    earlier.forEach(each -> expected.retainAll(folderPatterns(each)));
    // With none in common, the folders have new names each day.
    return expected.removeAll(folderPatterns(day))
        ? expected.stream()
            .findFirst()
            .map(folder -> day + " has no folder " + folder + " yet, as the days before have")
        : Optional.empty();
  }

  private Set<String> folderPatterns(LocalDate day) {
    String written = day.toString().replace("-", "[-_/]?");
    return byDay.get(day).stream()
        .map(file -> Entry.of(file).folders().get(0).name().replaceAll(written, "{date}"))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  /**
   * @param single whether one file is all that comes, which on S3 appears whole
   */
  private Optional<String> changing(List<InputFile> files, boolean single) {
    if (single && Storage.isS3(files.get(0).uri())) {
      return Optional.empty();
    }
    return files.stream()
        .filter(file -> !isStill(List.of(file), SETTLING) && !isFollowedByMarker(file))
        .findFirst()
        .map(file -> file.uri() + " was written in the last " + SETTLING.toMinutes() + " minutes");
  }

  private boolean isFollowedByMarker(InputFile file) {
    return Entry.of(file).folders().stream()
        .flatMap(folder -> landing.succeeded(folder).stream())
        .anyMatch(marked -> !marked.isBefore(landing.written(file)));
  }

  private boolean isStill(List<InputFile> files, Duration time) {
    return !now.isBefore(newest(files).plus(time));
  }

  private Instant newest(List<InputFile> files) {
    return times(files).max(Comparator.naturalOrder()).orElse(Instant.EPOCH);
  }

  private Stream<Instant> times(List<InputFile> files) {
    return files.stream().map(landing::written);
  }

  private static boolean isInDayFolder(InputFile file) {
    return Entry.of(file).folders().get(0).day() != null;
  }

  private static Set<Entry> folders(List<InputFile> files) {
    return files.stream()
        .flatMap(file -> Entry.of(file).folders().stream())
        .collect(Collectors.toCollection(LinkedHashSet::new));
  }

  // A Delta table's commit is whole or not there.
  private static List<InputFile> plain(List<InputFile> files) {
    return files.stream().filter(file -> !file.deltaTable()).toList();
  }
}
