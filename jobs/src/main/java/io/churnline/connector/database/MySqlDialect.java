package io.churnline.connector.database;

import io.churnline.connector.database.TableColumn.Kind;
import io.churnline.connector.spi.Watermark;
import io.churnline.pipeline.spec.TableName;
import io.churnline.support.Fingerprint;
import io.churnline.support.UsageException;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.regex.Pattern;

/** MySQL and MariaDB. Connections cannot share a snapshot, so one of them reads all rows. */
final class MySqlDialect extends Dialect {
  static final Map<String, String> OPTIONS =
      Map.of(
          "allowLocalInfile",
          "false",
          "tinyInt1isBit",
          "false",
          "yearIsDateType",
          "false",
          "tcpKeepAlive",
          "true",
          "socketTimeout",
          "3600000",
          // For MySQL's own driver, if that is put in. MariaDB's streams anyway.
          "useCursorFetch",
          "true");

  private static final Pattern TLS_OPTION = Pattern.compile("(?i)[?&](sslMode|useSsl)=");
  private static final int NEEDS_PRIVILEGE = 1227;
  private static final String DRAFT = "churnline_draft";

  /**
   * Uses TLS where the server offers it, unless the URL says otherwise. That is MySQL's own
   * default, PREFERRED, which MariaDB's driver lacks.
   */
  static Connection connect(Driver mariaDb, String url, Properties options) throws SQLException {
    String rest = url.replaceFirst("(?i)(?<=[?&])sslMode=preferred(&|$)", "");
    if (TLS_OPTION.matcher(rest).find()) {
      return mariaDb.connect(rest, options);
    }
    Properties encrypted = new Properties();
    encrypted.putAll(options);
    encrypted.setProperty("sslMode", "trust");
    try {
      return mariaDb.connect(rest, encrypted);
    } catch (SQLException e) {
      if (!("" + e.getMessage()).contains("ssl not enabled in the server")) {
        throw e;
      }
      return mariaDb.connect(rest, options);
    }
  }

  @Override
  Kind kindOf(int code, String type) {
    return switch (type) {
      case "timestamp" -> Kind.ZONED_TIME;
      case "bit", "boolean", "year" -> Kind.WHOLE;
      default -> super.kindOf(code, type);
    };
  }

  // As text, times pass no driver's idea of zones and zero dates.
  @Override
  String selected(TableColumn column, String quoted) {
    if (column.temporal()) {
      return "CAST(" + quoted + " AS CHAR)";
    }
    return column.type().matches("bit|boolean") ? quoted + " + 0" : quoted;
  }

  @Override
  String time(ResultSet row, int column) throws SQLException {
    return row.getString(column);
  }

  @Override
  String notAfter(LocalDateTime time, TableColumn column) {
    return "TIMESTAMP '%s'".formatted(SQL_TIME.format(time));
  }

  @Override
  void beginRead(Session session, String snapshot) throws SQLException {
    super.beginRead(session, snapshot);
    session.execute(
        "SET time_zone = '+00:00', net_write_timeout = 3600, lock_wait_timeout = 120",
        "SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY");
  }

  @Override
  Watermark.OpenTransactions openTransactions(Session session) throws SQLException {
    // trx_started is in the zone of the server's machine.
    session.execute("SET time_zone = 'SYSTEM'");
    Instant now =
        session
            .first("SELECT unix_timestamp()", row -> Instant.ofEpochSecond(row.getLong(1)))
            .orElseThrow();
    // A replica hears of a transaction only once it is committed.
    String replica =
        """
        SELECT @@read_only OR @@innodb_read_only OR EXISTS (
          SELECT 1 FROM information_schema.processlist WHERE user = 'system user' AND command <> 'Daemon')""";
    if (session.first(replica, row -> row.getBoolean(1)).orElseThrow()) {
      return Watermark.OpenTransactions.unknown(now);
    }
    try {
      Duration age =
          session
              .first(
                  """
                  SELECT timestampdiff(SECOND, trx_started, now()) FROM information_schema.innodb_trx
                  WHERE trx_rows_modified > 0 OR trx_state = 'LOCK WAIT' ORDER BY trx_started""",
                  row -> Duration.ofSeconds(row.getLong(1)))
              .orElse(null);
      return new Watermark.OpenTransactions(now, age == null ? now : now.minus(age), age, true);
    } catch (SQLException e) {
      if (e.getErrorCode() != NEEDS_PRIVILEGE) {
        throw e;
      }
      return Watermark.OpenTransactions.unknown(now);
    }
  }

  @Override
  boolean enforcesKeys() {
    return true;
  }

  @Override
  void beginWrite(Session session, String table) throws SQLException {
    // Outside strict mode, a value that does not fit is cut without a word.
    session.execute(
        "SET sql_mode = concat(@@sql_mode, ',STRICT_ALL_TABLES'), lock_wait_timeout = 120");
    String lock = "SELECT get_lock(?, 120)";
    if (!session
        .first(lock, row -> row.getBoolean(1), "churnline " + Fingerprint.of(table))
        .orElseThrow()) {
      throw new SQLException("another job has been publishing to it for two minutes");
    }
    super.beginWrite(session, table);
  }

  @Override
  void requireTransactions(Session session, TableName table) throws SQLException {
    List<String> parts = session.stored(table);
    Optional<String> engine =
        session.first(
            """
            SELECT engine FROM information_schema.tables JOIN information_schema.engines USING (engine)
            WHERE table_schema = ? AND table_name = ? AND transactions <> 'YES'""",
            row -> row.getString(1),
            parts.size() > 1 ? parts.get(0) : session.connection.getCatalog(),
            parts.get(parts.size() - 1));
    if (engine.isPresent()) {
      throw new UsageException(
          "%1$s is a %2$s table, whose readers would see half a list. Run ALTER TABLE %1$s ENGINE=InnoDB."
              .formatted(session.quoted(table), engine.get()));
    }
  }

  // CREATE TABLE commits at once, so the rows must come in that very statement.
  @Override
  long create(Session session, String table, String columns, Fill fill) throws SQLException {
    session.execute("CREATE TEMPORARY TABLE " + DRAFT + " (" + columns + ")");
    long rows = fill.into(DRAFT);
    session.execute(
        "CREATE TABLE %s (%s) ENGINE=InnoDB SELECT * FROM %s".formatted(table, columns, DRAFT));
    return rows;
  }

  // Ids that differ in case are different customers.
  @Override
  String textType() {
    return "TEXT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin";
  }

  // A rollback would first fetch the rest of a result. The server rolls back by itself.
  @Override
  void beforeClose(Connection connection) {}
}
