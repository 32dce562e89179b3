package io.churnline.cli.setup;

import io.churnline.connector.spi.ColumnNames;
import io.churnline.connector.values.Ids;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.UsageException;
import io.churnline.support.Words;
import java.io.File;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.hadoop.conf.Configuration;

/** An input of {@code init --with}: finds its id, its time and its kind. */
final class JoinedInput {
  private static final double LEAST_OVERLAP = 0.5;
  // A table of customers has nearly all of them, and a log of complaints does not.
  private static final double MOST_CUSTOMERS = 0.6;

  private static final Set<String> RUNNING_FIGURES =
      ColumnNames.setOf(
          "rating score nps csat satisfaction health risk stage status total count logins visits orders purchases tickets spend spent points");

  private final PipelineDraft draft = new PipelineDraft();
  private final String name;
  private final Inspection inspection;
  private final List<ColumnSample> columns;
  private final List<String> notes = new ArrayList<>();
  private final SourceSpec.Kind kind;

  /**
   * @param path beside a database, it may name another of its tables
   * @param ids those of the main input, or of a part of it
   */
  JoinedInput(String path, PipelineDraft main, Set<String> ids, Configuration conf) {
    draft.name = main.name;
    boolean table = main.database != null && !path.contains("/") && !new File(path).exists();
    draft.path = table ? null : InitCommand.absolute(path);
    draft.database =
        table
            ? new PipelineDraft.Table(
                main.database.url(), main.database.user(), main.database.hasPassword(), path)
            : null;
    name = freeName(table ? path.replace('.', '/') : draft.path, main);
    try {
      InputProbe probe = new InputProbe(draft, conf);
      draft.format.putAll(probe.format());
      inspection = probe.inspection();
    } catch (UsageException e) {
      throw new UsageException("--with: " + e.getMessage(), e);
    }
    columns = ColumnSample.of(inspection);
    RoleGuesses guesses = new RoleGuesses(columns);
    ColumnSample id = idAmong(ids, main.id, guesses);
    draft.id = id.name();
    String time =
        guesses.times().stream()
            .filter(column -> !column.equals(draft.id))
            .filter(column -> RoleGuesses.holdsDates(columns.get(inspection.indexOf(column))))
            .findFirst()
            .orElse(null);
    kind = kindOf(time, ids.size());
    draft.time = kind == SourceSpec.Kind.ATTRIBUTES ? null : time;
    String when =
        draft.time != null ? ", dated by " + draft.time : isDated() ? ", dated by its path" : "";
    notes.add(
        "Joined %s by %s, of whose values %s are known customers. Its kind is %s%s."
            .formatted(
                name, draft.id, Words.percent(overlap(id, ids)), Words.lowerCase(kind), when));
    draft.sourceKeys.put("kind", new PipelineDraft.Setting(Words.lowerCase(kind), null));
    if (kind != SourceSpec.Kind.ATTRIBUTES) {
      draft.horizon = main.horizon;
      draft.sourceKeys.put("activity", new PipelineDraft.Setting(true, null));
      draft.daysMissing =
          EventDays.of(draft.pipeline("init"), draft.sourceName(), conf).gapsAreHabit();
      countAsActivity(false);
    }
    main.joined.put(name, draft);
  }

  List<String> notes() {
    return notes;
  }

  List<ColumnSample> columns() {
    return columns;
  }

  /** Its size; 0 for a table of attributes. */
  long bytesOfLog() {
    return kind == SourceSpec.Kind.ATTRIBUTES
        ? 0
        : inspection.files().stream().mapToLong(file -> 1 + file.size()).sum();
  }

  void countAsActivity(boolean active) {
    draft.sourceKeys.put(
        "activity",
        new PipelineDraft.Setting(active, "whether a record shows that they are active"));
    if (active) {
      notes.add("The records of " + name + " count as a customer's activity.");
    }
  }

  /** Lists the columns of an undated table of customers that show no sign of being rewritten. */
  void proposeFixed(LeakyColumns giveAways) {
    if (kind != SourceSpec.Kind.ATTRIBUTES || isDated()) {
      return;
    }
    Map<String, Object[]> byCustomer = new HashMap<>();
    int idPlace = inspection.indexOf(draft.id);
    inspection.forEachRow(
        row -> byCustomer.put(Ids.of(ColumnSample.text(row.value(idPlace))), row.typed().values()));
    LeakyColumns theirs = giveAways.among(byCustomer.keySet());
    List<String> fixed = new ArrayList<>();
    List<String> leftOut = new ArrayList<>();
    for (ColumnSample column : columns) {
      int place = columns.indexOf(column);
      if (place != idPlace) {
        FixedColumns.useless(column)
            .or(() -> theirs.why(column, row -> byCustomer.get(row.customer())[place]))
            .or(() -> asRunningFigure(column))
            .ifPresentOrElse(
                why -> leftOut.add("    " + column.name() + ": " + why),
                () -> fixed.add(column.name()));
      }
    }
    draft.sourceKeys.put(
        "fixed", new PipelineDraft.Setting(fixed, "never change; no other gives a feature"));
    if (!fixed.isEmpty()) {
      notes.add(
          "  Taken as fixed: "
              + String.join(", ", fixed)
              + ". Take out any that is ever rewritten.");
    }
    if (!leftOut.isEmpty()) {
      notes.add("  Left out, since every past date would see today's value:");
      notes.addAll(leftOut);
    }
  }

  private static Optional<String> asRunningFigure(ColumnSample column) {
    return ColumnNames.hasWord(column.name(), RUNNING_FIGURES)
        ? Optional.of("by its name, it follows what the customer does")
        : Optional.empty();
  }

  // Row numbers and counts overlap with short ids by chance, so a name counts first.
  private ColumnSample idAmong(Set<String> ids, String mainId, RoleGuesses guesses) {
    Predicate<ColumnSample> namesake = column -> column.isNamed(mainId);
    Predicate<ColumnSample> mostlyKnown = column -> overlap(column, ids) >= LEAST_OVERLAP;
    Predicate<ColumnSample> named =
        namesake.or(column -> guesses.customerIds().contains(column.name()));
    Predicate<ColumnSample> repeatedText =
        column ->
            !column.tellsRowsApart()
                && column.counts().size() * 10L >= Math.min(ids.size(), column.filled())
                && overlap(column, ids) > 0.9
                && !column.holdsNumbers();
    Comparator<ColumnSample> likelihood =
        Comparator.comparing(mostlyKnown.and(named)::test)
            .thenComparing(namesake::test)
            .thenComparing(repeatedText::test)
            .thenComparingDouble(
                column ->
                    overlap(column, ids)
                        * overlap(column, ids)
                        * Math.log1p(column.counts().size()));
    String seen = String.join(", ", inspection.columnsSeen());
    String none = "--with: no column of %s holds the ids of %s. Its columns are %s.";
    return columns.stream()
        .filter(mostlyKnown.or(namesake.and(column -> overlap(column, ids) > 0)))
        .max(likelihood)
        .orElseThrow(() -> new UsageException(none.formatted(name, mainId, seen)));
  }

  private static double overlap(ColumnSample column, Set<String> ids) {
    return column.values().stream()
        .mapToInt(value -> ids.contains(Ids.of(value)) ? 1 : 0)
        .average()
        .orElse(0);
  }

  private SourceSpec.Kind kindOf(String time, int customers) {
    int idPlace = inspection.indexOf(draft.id);
    int timePlace = time == null ? -1 : inspection.indexOf(time);
    Set<Object> owners = new HashSet<>();
    Set<Object> ownerDays = new HashSet<>();
    List<Boolean> wholeDays = new ArrayList<>();
    inspection.forEachRow(
        row -> {
          Object id = row.value(idPlace);
          Object at = timePlace < 0 ? row.file().date() : row.value(timePlace);
          if (id != null) {
            owners.add(Arrays.asList(id, row.file().date()));
            ownerDays.add(Arrays.asList(id, at));
            wholeDays.add(
                timePlace < 0
                    || (at instanceof Instant instant && instant.getEpochSecond() % 86_400 == 0));
          }
        });
    boolean onePerCustomer = owners.size() >= 0.98 * wholeDays.size();
    boolean totals =
        columns.stream()
            .filter(column -> !column.name().equals(draft.id) && !column.name().equals(time))
            .map(ColumnSample::holdsNumbers)
            .distinct()
            .toList()
            .equals(List.of(true));
    if (totals
        && ownerDays.size() == wholeDays.size()
        && !wholeDays.contains(false)
        && (isDated() || (time != null && !onePerCustomer))) {
      return SourceSpec.Kind.DAILY;
    }
    boolean nearlyAll = !inspection.complete() || owners.size() >= MOST_CUSTOMERS * customers;
    if (onePerCustomer
        && (time == null || (nearlyAll && (!isDated() || ownerDays.size() < owners.size())))) {
      return SourceSpec.Kind.ATTRIBUTES;
    }
    if (time == null && !isDated()) {
      throw new UsageException(
          "--with: %s has several rows for a customer, and no column that dates them. Put {date} in its path, or add it to the pipeline file by hand."
              .formatted(name));
    }
    return SourceSpec.Kind.EVENTS;
  }

  private boolean isDated() {
    return draft.path != null && draft.path.contains(SourceSpec.DATE_PLACEHOLDER);
  }

  private static String freeName(String path, PipelineDraft main) {
    String name =
        Arrays.stream(path.split("/"))
            .map(
                part ->
                    part.replaceAll("\\{date}|\\..*|\\w+=.*", "")
                        .replaceAll("[^A-Za-z0-9]+", "_")
                        .replaceAll("^_|_$", ""))
            .filter(part -> !part.isEmpty())
            .reduce((earlier, later) -> later)
            .orElse("joined");
    String free = name;
    for (int copy = 2; free.equals(main.sourceName()) || main.joined.containsKey(free); copy++) {
      free = name + "_" + copy;
    }
    return free;
  }
}
