package io.churnline.connector.database;

import io.churnline.connector.database.TableColumn.Kind;
import io.churnline.connector.spi.TableRead.Continuity;
import io.churnline.connector.spi.Watermark;
import io.churnline.pipeline.spec.TableName;
import io.churnline.support.UsageException;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Timestamp;
import java.sql.Types;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Calendar;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.TimeZone;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.apache.spark.sql.types.DataType;

/** What differs between databases. This class itself does with standard SQL and JDBC alone. */
class Dialect {
  static final DateTimeFormatter SQL_TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSSSSS");

  // Those of PostgreSQL and Redshift; ODBC, Snowflake and H2; SQL Server; Db2; Derby.
  private static final Pattern NO_SUCH_TABLE = Pattern.compile("42P01|42S0[234]|S0002|42704|42X05");
  private static final int NO_SUCH_TABLE_IN_ORACLE = 942;

  /** Work that puts a list's rows into the table of this name. */
  interface Fill {
    long into(String table) throws SQLException;
  }

  /**
   * How tasks share one view of a table.
   *
   * @param snapshot what each passes to {@link #beginRead}
   * @param conditions one for each task
   */
  record Shares(String snapshot, List<String> conditions) {}

  static Dialect of(DatabaseMetaData server) throws SQLException {
    String product = server.getDatabaseProductName();
    // Redshift passes for PostgreSQL 8.
    if (product.equals("PostgreSQL") && server.getDatabaseMajorVersion() >= 10) {
      return new PostgresDialect(server.getDatabaseMajorVersion());
    }
    return product.equals("MariaDB") || product.equals("MySQL")
        ? new MySqlDialect()
        : new Dialect();
  }

  /** Defaults for the driver. The URL's own options come first. */
  static Properties options(String url) {
    Properties options = new Properties();
    if (url.startsWith("jdbc:postgresql:")) {
      options.putAll(PostgresDialect.OPTIONS);
    } else if (url.startsWith("jdbc:mariadb:") || url.startsWith("jdbc:mysql:")) {
      options.putAll(MySqlDialect.OPTIONS);
    } else if (url.startsWith("jdbc:redshift:")) {
      // This driver ignores the fetch size, and would buffer up to 1 GB.
      options.putAll(Map.of("fetchRingBufferSize", "64M", "reWriteBatchedInserts", "true"));
    }
    return options;
  }

  Kind kindOf(int code, String type) {
    return switch (code) {
      case Types.TINYINT, Types.SMALLINT, Types.INTEGER, Types.BIGINT -> Kind.WHOLE;
      case Types.DECIMAL, Types.NUMERIC, Types.REAL, Types.FLOAT, Types.DOUBLE -> Kind.NUMBER;
      case Types.BOOLEAN, Types.BIT -> Kind.BOOLEAN;
      case Types.DATE -> Kind.DATE;
      case Types.TIMESTAMP ->
          type.matches(".*(?<!n)tz|.*with .*") ? Kind.ZONED_TIME : Kind.LOCAL_TIME;
      case Types.TIMESTAMP_WITH_TIMEZONE -> Kind.ZONED_TIME;
      case Types.ARRAY -> Kind.ARRAY;
      case Types.BINARY, Types.VARBINARY, Types.LONGVARBINARY, Types.BLOB ->
          type.equals("uuid") ? Kind.TEXT : Kind.BYTES;
      default -> type.matches("jsonb?|super|variant|object") ? Kind.JSON : Kind.TEXT;
    };
  }

  /** What to select, for the column's value in the form that its kind says. */
  String selected(TableColumn column, String quoted) {
    return quoted;
  }

  /** A time as 2025-03-01 09:30:00.5, in UTC if it has a zone. */
  @SuppressWarnings("JavaUtilDate") // Not every driver knows java.time.
  String time(ResultSet row, int column) throws SQLException {
    Timestamp time = row.getTimestamp(column, Calendar.getInstance(TimeZone.getTimeZone("UTC")));
    return time == null ? null : SQL_TIME.format(time.toInstant().atOffset(ZoneOffset.UTC));
  }

  /** A literal for this time, in UTC if the column has a zone, or else for one a little earlier. */
  String notAfter(LocalDateTime time, TableColumn column) {
    // The session may be in any zone.
    return "{ts '%s'}"
        .formatted(SQL_TIME.format(column.kind() == Kind.ZONED_TIME ? time.minusHours(14) : time));
  }

  /**
   * Starts a transaction that only reads, and streams its results.
   *
   * @param snapshot from {@link #share}, or null
   */
  void beginRead(Session session, String snapshot) throws SQLException {
    session.connection.setAutoCommit(false);
  }

  /** Empty if one statement must read it all, which is consistent in any database. */
  Optional<Shares> share(Session session, String table) throws SQLException {
    return Optional.empty();
  }

  Watermark.OpenTransactions openTransactions(Session session) throws SQLException {
    return Watermark.OpenTransactions.unknown(Instant.now());
  }

  List<String> primaryKey(Session session, TableName table) throws SQLException {
    List<String> parts = session.stored(table);
    int last = parts.size() - 1;
    Connection connection = session.connection;
    boolean schemas = connection.getMetaData().supportsSchemasInDataManipulation();
    int catalogAt = schemas ? last - 2 : last - 1;
    String catalog = catalogAt >= 0 ? parts.get(catalogAt) : connection.getCatalog();
    String schema = schemas && last > 0 ? parts.get(last - 1) : connection.getSchema();
    Map<Integer, String> columns = new TreeMap<>();
    try (ResultSet rows =
        connection.getMetaData().getPrimaryKeys(catalog, schema, parts.get(last))) {
      while (rows.next()) {
        columns.put(rows.getInt("KEY_SEQ"), rows.getString("COLUMN_NAME"));
      }
    }
    return List.copyOf(columns.values());
  }

  /** A warehouse such as Redshift or Snowflake takes a primary key as a hint to its planner. */
  boolean enforcesKeys() {
    return false;
  }

  /** Null if {@link #continuity} cannot be told. */
  Long moment(Session session) throws SQLException {
    return null;
  }

  Continuity continuity(Session session, String table, long moment) throws SQLException {
    return Continuity.UNKNOWN;
  }

  /** Whether a policy filters this user's rows. It may leave the transaction of no further use. */
  boolean hidesRows(Session session, String relation) throws SQLException {
    return false;
  }

  /** A missing right or a lost connection must not pass for that. */
  boolean isMissingTable(SQLException fault) {
    return NO_SUCH_TABLE.matcher("" + fault.getSQLState()).matches()
        || ("42000".equals(fault.getSQLState()) && fault.getErrorCode() == NO_SUCH_TABLE_IN_ORACLE);
  }

  /** Empty if there is no such table. For use before a transaction has written. */
  Optional<List<TableColumn>> columnsIfAny(Session session, String table) throws SQLException {
    try {
      return Optional.of(session.columnsOf(table));
    } catch (SQLException e) {
      if (!isMissingTable(e)) {
        throw e;
      }
      if (!session.connection.getAutoCommit()) {
        session.connection.rollback();
      }
      return Optional.empty();
    }
  }

  /** Starts a transaction that waits for any other publisher of the table, but for no reader. */
  void beginWrite(Session session, String table) throws SQLException {
    session.connection.setAutoCommit(false);
  }

  /**
   * @throws UsageException if the table cannot take part in a transaction
   */
  void requireTransactions(Session session, TableName table) throws SQLException {}

  /** Makes the table and fills it. Where a database can, nobody sees it empty. */
  long create(Session session, String table, String columns, Fill fill) throws SQLException {
    session.execute("CREATE TABLE " + table + " (" + columns + ")");
    return fill.into(table);
  }

  /** Deletes all rows, within the transaction. */
  void empty(Session session, String table) throws SQLException {
    session.execute("DELETE FROM " + table);
  }

  String typeFor(DataType type) {
    return switch (type.typeName()) {
      case "integer", "long" -> "BIGINT";
      case "float", "double" -> "DOUBLE PRECISION";
      case "boolean" -> "BOOLEAN";
      case "date" -> "DATE";
      default -> textType();
    };
  }

  String textType() {
    return "VARCHAR(4000)";
  }

  /** Some drivers commit when they are closed. */
  void beforeClose(Connection connection) throws SQLException {
    if (!connection.getAutoCommit()) {
      connection.rollback();
    }
  }
}
