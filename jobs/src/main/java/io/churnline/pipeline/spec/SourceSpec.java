package io.churnline.pipeline.spec;

import java.io.Serializable;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * One input: where its files or rows are, and how its records are cleaned.
 *
 * @param path a file, folder or glob, which may hold {@code {date}}
 * @param score for a customer table, the rows to score; without it every row is scored
 * @param kind null until the pipeline settles it
 * @param id the customer's column; only a customer table may do without
 * @param time the column that dates a record; without it, {@code {date}} in the path does
 * @param filter SQL; records for which it is not true are rejected
 * @param ignore columns that no automatic feature is made from
 * @param activity whether a record shows that the customer is still there; null for the default
 * @param removedFiles what becomes of the records of a file that is gone; null for the default
 * @param missingDays what a day with no records means
 * @param fixed the columns of an attribute table that never change; null if none is named
 * @param key the columns that name a record, so that a later version replaces an earlier one
 * @param start the column of a period's first day
 * @param end of the day on which it really stopped; known only from that day
 * @param expires of the day on which it stops unless renewed; known from its start
 * @param notice of the day on which its end was asked for; known only from that day
 * @param amount of what it pays a month
 * @param through the last day that an undated billing export knows of; null to go by its dates
 * @param table in place of a path: a table of the database at the url, or else of Spark's catalog.
 *     Then {@code score} names a table too
 * @param query in place of a table
 * @param changed the column that says when a row was last written
 */
public record SourceSpec(
    String path,
    String score,
    Kind kind,
    String id,
    String time,
    FormatSpec format,
    Map<String, ColumnType> types,
    Map<String, String> fill,
    String filter,
    Duplicates duplicates,
    List<String> ignore,
    Boolean activity,
    RemovedFiles removedFiles,
    MissingDays missingDays,
    List<String> fixed,
    List<String> key,
    String start,
    String end,
    String expires,
    String notice,
    String amount,
    JdbcUrl url,
    String user,
    Password password,
    String table,
    String query,
    String changed,
    LocalDate through)
    implements Serializable {

  public static final String DATE_PLACEHOLDER = "{date}";

  /** What one record of a source stands for. */
  public enum Kind {
    /** Something that a customer did at some time. */
    EVENTS,
    /** One customer's totals for one day. */
    DAILY,
    /** Facts about a customer, which hold from their date on if they have one. */
    ATTRIBUTES,
    /** A customer or claim with its label. */
    TABLE,
    /** A subscription, or one paid term of it. */
    PERIODS
  }

  /** Where the records lie. {@code Connectors} has a source for each. It is not stored. */
  public enum Place {
    FILES,
    DATABASE,
    CATALOG
  }

  /** Whether records outlive their file. */
  public enum RemovedFiles {
    KEEP,
    DROP
  }

  /** Whether a day with no records is a fault of the feed, or a day on which nothing happened. */
  public enum MissingDays {
    FAULT,
    NORMAL
  }

  public SourceSpec {
    missingDays = Objects.requireNonNullElse(missingDays, MissingDays.FAULT);
    Database.check(url, user, password);
    if (url == null && table == null && query == null) {
      Settings.check(path != null && !path.isBlank(), "path", "is required, or else table");
      Settings.check(changed == null, "changed", "is for a table of a database");
    } else {
      Settings.check(path == null, "path", "does not go with url, table or query");
      Settings.check((table == null) != (query == null), "table", "set one of table and query");
      Settings.check(query == null || url != null, "query", "needs a url");
      Optional.ofNullable(table).ifPresent(name -> TableName.of(name, "table"));
      Optional.ofNullable(score).ifPresent(name -> TableName.of(name, "score"));
    }
    format = Objects.requireNonNullElse(format, FormatSpec.DETECTED);
    types = Settings.map(types, "types");
    fill = Settings.map(fill, "fill");
    duplicates = Objects.requireNonNullElse(duplicates, Duplicates.DROP_IDENTICAL);
    ignore = Settings.list(ignore, "ignore");
    fixed = fixed == null ? null : Settings.list(fixed, "fixed");
    key = key == null ? null : Settings.list(key, "key");
  }

  public Place place() {
    if (path != null) {
      return Place.FILES;
    }
    return url != null ? Place.DATABASE : Place.CATALOG;
  }

  /**
   * Whether ingest compares its rows with the lake's, as it does those of a {@code TableSource}.
   * Then ingest applies the key and judges the rows that are gone, and clean need not.
   */
  public boolean comparedAtIngest() {
    return switch (place()) {
      case FILES -> false;
      case DATABASE, CATALOG -> true;
    };
  }

  /** Whether a column is known to be there before any record has a value in it. */
  public boolean declaresColumns() {
    return switch (place()) {
      case FILES -> false;
      case DATABASE, CATALOG -> true;
    };
  }

  public Database database() {
    return new Database(url, user, password);
  }

  public boolean holdsFixed(String column) {
    return fixed != null && fixed.contains(column);
  }

  /** By key, those of start, end, expires and notice that are set. */
  public Map<String, String> periodDates() {
    Map<String, String> dates = new LinkedHashMap<>();
    dates.put("start", start);
    dates.put("end", end);
    dates.put("expires", expires);
    dates.put("notice", notice);
    dates.values().removeIf(Objects::isNull);
    return dates;
  }

  /** The columns that make up a period, beside its customer. No later export changes their past. */
  public List<String> periodColumns() {
    return kind != Kind.PERIODS
        ? List.of()
        : Stream.of(key, List.copyOf(periodDates().values()), Arrays.asList(amount), fixed)
            .filter(Objects::nonNull)
            .flatMap(List::stream)
            .filter(Objects::nonNull)
            .distinct()
            .toList();
  }

  /** Whether each of its files or exports is of a date of its own. */
  public boolean hasDatedUnits() {
    return path != null && path.contains(DATE_PLACEHOLDER);
  }

  /** True when every record belongs to a day, by its time column or by its file's date. */
  public boolean dated() {
    return kind != Kind.TABLE && (time != null || hasDatedUnits());
  }

  /** History outlives its files, since landing folders expire; a table mirrors its files. */
  public boolean keepsRemovedFiles() {
    if (removedFiles != null) {
      return removedFiles == RemovedFiles.KEEP;
    }
    return time != null || hasDatedUnits();
  }

  public SourceSpec settled(Kind defaultKind, UnaryOperator<String> resolvePath) {
    return new SourceSpec(
        path == null ? null : resolvePath.apply(path),
        score == null || path == null ? score : resolvePath.apply(score),
        Objects.requireNonNullElse(kind, defaultKind),
        id,
        time,
        format,
        types,
        fill,
        filter,
        duplicates,
        ignoredWithChanged(),
        activity,
        removedFiles,
        missingDays,
        fixed,
        key,
        start,
        end,
        expires,
        notice,
        amount,
        url,
        user,
        password,
        table,
        query,
        changed,
        through);
  }

  // When a row was last written shows the day of the read, and so the future of an earlier date.
  private List<String> ignoredWithChanged() {
    return changed == null || Arrays.asList(id, time, start, end, expires, notice).contains(changed)
        ? ignore
        : Stream.concat(ignore.stream(), Stream.of(changed)).distinct().toList();
  }
}
