package io.churnline.connector.database;

import io.churnline.connector.spi.RecordStream;
import io.churnline.connector.spi.Watermark;
import io.churnline.pipeline.spec.Database;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.spec.TableName;
import io.churnline.support.Suggestions;
import io.churnline.support.UsageException;
import java.io.Serializable;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.TaskCompletionListener;

/** A table or query that has been found on its server. */
final class JdbcRead implements FoundTable {
  private static final int TABLES_SUGGESTED = 2_000;

  private final Database database;
  private final String name;
  private final Dialect dialect;
  private final boolean isTable;
  private final String relation;
  private final TableShape shape;
  private final Map<TableColumn, String> quoted = new HashMap<>();
  private final Watermark.OpenTransactions open;
  private final Long moment;
  private final boolean hidesRows;
  // Holds the snapshot that tasks share, and keeps the table from being truncated under them.
  private Session holder;
  private boolean oneConnection;

  static JdbcRead of(SourceSpec source, boolean scoring) {
    String table = scoring ? source.score() : source.table();
    String name = Objects.requireNonNullElse(table, "the query");
    return Session.use(
        source.database(),
        "Cannot read " + name + " in " + source.url(),
        session -> new JdbcRead(source, scoring, name, table, session));
  }

  private JdbcRead(SourceSpec source, boolean scoring, String name, String table, Session session)
      throws SQLException {
    this.database = source.database();
    this.name = name;
    this.dialect = session.dialect;
    this.isTable = table != null;
    TableName parts = isTable ? TableName.of(table, "table") : null;
    this.relation =
        isTable
            ? session.quoted(parts)
            : "(\n" + source.query().replaceFirst("[;\\s]+$", "") + "\n) q";
    // Before any view is taken: a transaction that begins in between is younger than "now".
    this.open = source.changed() == null ? null : dialect.openTransactions(session);
    dialect.beginRead(session, null);
    this.moment = isTable ? dialect.moment(session) : null;
    List<TableColumn> columns = new ArrayList<>(columns(session));
    List<String> primaryKey = isTable ? dialect.primaryKey(session, parts) : List.of();
    // SELECT * leaves out MySQL's invisible columns.
    for (String column : primaryKey) {
      if (!TableShape.names(columns).contains(column)) {
        columns.addAll(
            session.columnsOf("(SELECT %s FROM %s) k".formatted(session.quoted(column), relation)));
      }
    }
    this.shape = TableShape.of(source, scoring, name, columns, primaryKey, dialect.enforcesKeys());
    for (TableColumn column : columns) {
      quoted.put(column, session.quoted(column.name()));
    }
    this.hidesRows = dialect.hidesRows(session, relation);
  }

  @Override
  public TableShape shape() {
    return shape;
  }

  @Override
  public Optional<Watermark> watermark() {
    return shape.watermark(open);
  }

  @Override
  public Dataset<Row> rows(SparkSession spark, Long since) {
    Optional<Dialect.Shares> shares =
        since == null && isTable && !oneConnection ? share() : Optional.empty();
    List<String> queries =
        shares
            .map(
                shared ->
                    shared.conditions().stream().map(part -> select() + " WHERE " + part).toList())
            .orElse(List.of(since == null ? select() : select() + " WHERE " + changedSince(since)));
    Fetch fetch = new Fetch(database, shape, shares.map(Dialect.Shares::snapshot).orElse(null));
    JavaSparkContext cluster = JavaSparkContext.fromSparkContext(spark.sparkContext());
    return spark.createDataFrame(
        cluster.parallelize(queries, queries.size()).flatMap(fetch::rows), COLUMNS);
  }

  /** An address may spread connections over several servers, and only one has the snapshot. */
  @Override
  public boolean recoversFrom(Exception failure) {
    if (oneConnection
        || ExceptionUtils.indexOfType(failure, PostgresDialect.SnapshotElsewhere.class) < 0) {
      return false;
    }
    close();
    oneConnection = true;
    return true;
  }

  @Override
  public Long moment() {
    return moment;
  }

  @Override
  public Continuity continuitySince(long earlier) {
    // A row that a policy has come to hide was not deleted.
    return moment == null || hidesRows
        ? Continuity.UNKNOWN
        : reading(session -> dialect.continuity(session, relation, earlier));
  }

  @Override
  public Optional<String> hiddenRows() {
    return Optional.of(
            "Row-level security applies to %s, so this user gets only the rows that its policies show. For all rows, give the user a policy or BYPASSRLS."
                .formatted(name))
        .filter(warning -> hidesRows);
  }

  @Override
  public void close() {
    if (holder != null) {
      holder.close();
    }
  }

  RecordStream stream() {
    return new RecordStream(layout(), new JsonRows(database, shape, null, select()));
  }

  /**
   * @param start null for any row. It counts only if the time column is of a time type
   */
  boolean hasRowFrom(ZonedDateTime start) {
    TableColumn time = shape.time();
    String where = "";
    if (start != null && time != null) {
      boolean zoned = time.kind() == TableColumn.Kind.ZONED_TIME;
      LocalDateTime from =
          (zoned ? start.withZoneSameInstant(ZoneOffset.UTC) : start).toLocalDateTime();
      where = " WHERE " + quoted.get(time) + " >= " + dialect.notAfter(from, time);
    }
    String sql = "SELECT 1 FROM " + relation + where;
    return reading(session -> session.first(sql, row -> true).isPresent());
  }

  Optional<NavigableMap<LocalDate, Long>> rowsByDay() {
    if (shape.time() == null) {
      return Optional.empty();
    }
    String sql =
        "SELECT CAST(%1$s AS DATE), count(*) FROM %2$s GROUP BY CAST(%1$s AS DATE)"
            .formatted(quoted.get(shape.time()), relation);
    NavigableMap<LocalDate, Long> days = new TreeMap<>();
    return reading(
        session -> {
          try (java.sql.Statement statement = session.connection.createStatement();
              ResultSet rows = statement.executeQuery(sql)) {
            while (rows.next()) {
              String day = rows.getString(1);
              if (day != null && day.matches("[1-9]\\d{3}(-(?!00)\\d\\d){2}")) {
                days.put(LocalDate.parse(day), rows.getLong(2));
              }
            }
          }
          return Optional.of(days);
        });
  }

  /** What a task needs in order to run its query. */
  private record Fetch(Database database, TableShape shape, String snapshot)
      implements Serializable {
    Iterator<Row> rows(String sql) {
      JsonRows rows = new JsonRows(database, shape, snapshot, sql);
      TaskContext.get().addTaskCompletionListener((TaskCompletionListener) task -> rows.close());
      return Stream.generate(rows::nextRow).takeWhile(Objects::nonNull).iterator();
    }
  }

  private <T> T reading(Session.Work<T> work) {
    return Session.use(
        database,
        "Cannot read " + name,
        session -> {
          dialect.beginRead(session, null);
          return work.on(session);
        });
  }

  private Optional<Dialect.Shares> share() {
    holder = Session.open(database);
    try {
      dialect.beginRead(holder, null);
      return dialect.share(holder, relation);
    } catch (SQLException e) {
      throw Session.failure(database, "Cannot read " + name, e);
    }
  }

  private String select() {
    return shape.columns().stream()
        .map(column -> dialect.selected(column, quoted.get(column)))
        .collect(Collectors.joining(", ", "SELECT ", " FROM " + relation));
  }

  // A literal, since a query of the user's may hold a question mark of its own.
  private String changedSince(long since) {
    TableColumn changed = shape.changed();
    String bound =
        changed.temporal()
            ? dialect.notAfter(Watermark.time(since), changed)
            : Long.toString(since);
    return "%1$s > %2$s OR %1$s IS NULL".formatted(quoted.get(changed), bound);
  }

  private List<TableColumn> columns(Session session) throws SQLException {
    try {
      return session.columnsOf(relation);
    } catch (SQLException e) {
      if (!isTable || !dialect.isMissingTable(e)) {
        throw e;
      }
      session.connection.rollback();
      String fault =
          Session.failure(database, "Cannot read " + name + " in " + database.url(), e)
              .getMessage();
      throw new UsageException(fault + " " + Suggestions.forName(name, tables(session)));
    }
  }

  private static List<String> tables(Session session) throws SQLException {
    String[] types = {"TABLE", "BASE TABLE", "PARTITIONED TABLE", "VIEW", "MATERIALIZED VIEW"};
    String usual = session.connection.getSchema();
    List<String> names = new ArrayList<>();
    try (ResultSet rows =
        session
            .connection
            .getMetaData()
            .getTables(session.connection.getCatalog(), null, "%", types)) {
      while (names.size() < TABLES_SUGGESTED && rows.next()) {
        String schema = rows.getString("TABLE_SCHEM");
        String table = rows.getString("TABLE_NAME");
        table = table.matches("[a-z_0-9]+") ? table : '"' + table + '"';
        names.add(schema == null || schema.equals(usual) ? table : schema + "." + table);
      }
    }
    return names;
  }
}
