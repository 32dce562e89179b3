package io.churnline.connector.database;

import io.churnline.connector.database.TableColumn.Kind;
import io.churnline.connector.spi.TableRead.Continuity;
import io.churnline.connector.spi.Watermark;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Types;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** PostgreSQL, whose tasks can share one snapshot. */
final class PostgresDialect extends Dialect {
  private static final String NO_REPLICA_IDENTITY = "55000";
  static final Map<String, String> OPTIONS =
      Map.of(
          "ApplicationName",
          "churnline",
          "tcpKeepAlive",
          "true",
          "socketTimeout",
          "3600",
          "reWriteBatchedInserts",
          "true",
          // So that text fits a published column that its owner has made a uuid or a number.
          "stringtype",
          "unspecified",
          // Named statements do not survive a pool in transaction mode, such as PgBouncer.
          "prepareThreshold",
          "0",
          "binaryTransfer",
          "false");

  private static final long BYTES_PER_TASK = 32L << 20;
  private static final int MOST_TASKS = 16;
  private static final int FIRST_TO_SCAN_PAGE_RANGES = 14;
  private static final int FIRST_TO_LIST_PARTITIONS = 12;
  private static final String NOT_ALLOWED = "42501";
  private static final Duration HIDDEN_AGE = Duration.ofDays(1);
  private static final String SETTINGS =
      "SET LOCAL TIME ZONE 'UTC'; SET LOCAL lock_timeout = '2min'";

  private final int version;

  /** A task's connection has reached another server than the one that holds the snapshot. */
  static final class SnapshotElsewhere extends RuntimeException {}

  PostgresDialect(int version) {
    this.version = version;
  }

  @Override
  Kind kindOf(int code, String type) {
    if (code == Types.ARRAY) {
      return Kind.JSON;
    }
    return type.equals("bit") ? Kind.TEXT : super.kindOf(code, type);
  }

  @Override
  String selected(TableColumn column, String quoted) {
    if (column.type().equals("money")) {
      return quoted + "::numeric";
    }
    return column.kind() == Kind.JSON ? "to_json(" + quoted + ")" : quoted;
  }

  @Override
  String time(ResultSet row, int column) throws SQLException {
    String text = row.getString(column);
    return text != null && text.endsWith("+00") ? text.substring(0, text.length() - 3) : text;
  }

  @Override
  String notAfter(LocalDateTime time, TableColumn column) {
    String type = column.kind() == Kind.ZONED_TIME ? "TIMESTAMPTZ" : "TIMESTAMP";
    return "%s '%s'".formatted(type, SQL_TIME.format(time));
  }

  @Override
  void beginRead(Session session, String snapshot) throws SQLException {
    super.beginRead(session, snapshot);
    if (snapshot == null) {
      // Each statement then takes its view once it has its locks. To a view from before that, a
      // partition that was truncated and filled again meanwhile would look empty.
      session.execute("SET TRANSACTION ISOLATION LEVEL READ COMMITTED, READ ONLY");
    } else {
      session.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY");
      try {
        session.execute("SET TRANSACTION SNAPSHOT '" + snapshot + "'");
      } catch (SQLException e) {
        throw new SnapshotElsewhere();
      }
    }
    session.execute(
        SETTINGS,
        // Otherwise a scan may start in the middle, and rows come in another order each time.
        "SET LOCAL synchronize_seqscans = off",
        "SET LOCAL idle_in_transaction_session_timeout = 0");
  }

  /** By ranges of pages, which needs no index and reads each page once. */
  @Override
  Optional<Shares> share(Session session, String table) throws SQLException {
    if (version < FIRST_TO_SCAN_PAGE_RANGES) {
      return Optional.empty();
    }
    // Locks every partition before the snapshot is taken.
    session.execute("SELECT FROM " + table + " LIMIT 0");
    long[] size =
        session
            .first(
                """
                SELECT sum(pg_relation_size(c.oid)),
                       max(pg_relation_size(c.oid)) / current_setting('block_size')::int
                FROM pg_class c LEFT JOIN pg_am a ON a.oid = c.relam
                WHERE c.oid IN (SELECT to_regclass(?) UNION SELECT relid FROM pg_partition_tree(to_regclass(?)))
                HAVING bool_and(c.relkind = 'p' OR a.amname IS NOT DISTINCT FROM 'heap')""",
                row -> new long[] {row.getLong(1), row.getLong(2)},
                table,
                table)
            .orElse(new long[2]);
    long tasks = Math.min(MOST_TASKS, size[0] / BYTES_PER_TASK);
    if (tasks < 2) {
      return Optional.empty();
    }
    List<String> conditions = new ArrayList<>();
    for (int task = 0; task < tasks; task++) {
      String from = "ctid >= '(%s,0)'".formatted(size[1] * task / tasks);
      String to = " AND ctid < '(%s,0)'".formatted(size[1] * (task + 1) / tasks);
      conditions.add(task + 1 < tasks ? from + to : from);
    }
    return session
        .first("SELECT pg_export_snapshot()", row -> row.getString(1))
        .map(snapshot -> new Shares(snapshot, conditions));
  }

  // Anyone sees that another role is writing, but only pg_read_all_stats sees since when.
  @Override
  Watermark.OpenTransactions openTransactions(Session session) throws SQLException {
    return session
        .first(
            """
            SELECT extract(epoch FROM now()) * 1000,
                   extract(epoch FROM least(now(), min(xact_start))) * 1000,
                   extract(epoch FROM max(coalesce(now() - xact_start, ?::interval))
                     FILTER (WHERE backend_xid IS NOT NULL)) * 1000,
                   NOT pg_is_in_recovery()
            FROM pg_stat_activity
            WHERE datname = current_database() AND pid <> pg_backend_pid() AND usesysid IS NOT NULL""",
            row ->
                new Watermark.OpenTransactions(
                    Instant.ofEpochMilli((long) row.getDouble(1)),
                    Instant.ofEpochMilli((long) row.getDouble(2)),
                    row.getObject(3) == null ? null : Duration.ofMillis((long) row.getDouble(3)),
                    row.getBoolean(4)),
            HIDDEN_AGE.toString())
        .orElseThrow();
  }

  @Override
  boolean enforcesKeys() {
    return true;
  }

  /** The number of the next transaction. */
  @Override
  Long moment(Session session) throws SQLException {
    return version < FIRST_TO_LIST_PARTITIONS
        ? null
        : session
            .first("SELECT txid_snapshot_xmax(txid_current_snapshot())", row -> row.getLong(1))
            .orElseThrow();
  }

  // Every row, also of the catalog, has the number of the transaction that wrote it as xmin.
  // TRUNCATE gives a table a new file.
  @Override
  Continuity continuity(Session session, String table, long moment) throws SQLException {
    String older = "age(t.xmin) > age('%s'::xid)".formatted(moment & 0xFFFFFFFFL);
    Optional<Boolean> truncated =
        session.first(
            """
            SELECT bool_or(t.relfilenode NOT IN (0, t.oid) AND NOT %s)
            FROM pg_class t LEFT JOIN pg_am a ON a.oid = t.relam
            WHERE t.oid IN (SELECT to_regclass(?) UNION SELECT relid FROM pg_partition_tree(to_regclass(?)))
            HAVING bool_and(t.relkind = 'p' OR a.amname IS NOT DISTINCT FROM 'heap')
              AND has_table_privilege(?, 'SELECT')"""
                .formatted(older),
            row -> row.getBoolean(1),
            table,
            table,
            table);
    if (truncated.isEmpty()) {
      return Continuity.UNKNOWN;
    }
    String anyOlder = "SELECT 1 FROM %s t WHERE %s LIMIT 1".formatted(table, older);
    // A server that was restored from a dump counts from the start again.
    return truncated.get()
            || moment(session) < moment
            || session.first(anyOlder, row -> 1).isEmpty()
        ? Continuity.REWRITTEN
        : Continuity.INTACT;
  }

  // Unlike row_security_active, this sees through views and queries.
  @Override
  boolean hidesRows(Session session, String relation) throws SQLException {
    session.execute("SET LOCAL row_security = off");
    try {
      session.columnsOf(relation);
      return false;
    } catch (SQLException e) {
      if (!NOT_ALLOWED.equals(e.getSQLState())) {
        throw e;
      }
      return true;
    }
  }

  // A failed statement would end the transaction, and its lock.
  @Override
  Optional<List<TableColumn>> columnsIfAny(Session session, String table) throws SQLException {
    return session.first("SELECT to_regclass(?)", row -> row.getString(1), table).isEmpty()
        ? Optional.empty()
        : Optional.of(session.columnsOf(table));
  }

  @Override
  void beginWrite(Session session, String table) throws SQLException {
    super.beginWrite(session, table);
    session.execute("SET TRANSACTION ISOLATION LEVEL READ COMMITTED", SETTINGS);
    session.first("SELECT pg_advisory_xact_lock(hashtext(?))", row -> true, "churnline " + table);
  }

  // A table without a key refuses deletes once a publication takes it in.
  @Override
  void empty(Session session, String table) throws SQLException {
    Savepoint before = session.connection.setSavepoint();
    try {
      super.empty(session, table);
    } catch (SQLException e) {
      if (!NO_REPLICA_IDENTITY.equals(e.getSQLState())) {
        throw e;
      }
      session.connection.rollback(before);
      session.execute("ALTER TABLE " + table + " REPLICA IDENTITY FULL");
      super.empty(session, table);
    }
  }

  @Override
  String textType() {
    return "TEXT";
  }
}
