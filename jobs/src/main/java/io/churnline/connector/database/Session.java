package io.churnline.connector.database;

import io.churnline.pipeline.spec.Database;
import io.churnline.pipeline.spec.TableName;
import io.churnline.support.DatabaseException;
import io.churnline.support.UsageException;
import java.io.IOException;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.regex.Pattern;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** One connection, which names its faults in plain words and without the password. */
final class Session implements AutoCloseable {
  private static final int SECONDS_TO_ANSWER = 15;
  // A wrong user or password, database or schema, table, column, syntax or privilege.
  private static final Pattern USERS_FAULT = Pattern.compile("(28|3D|3F|42(?!P05)).*|08004");
  // MySQL gives those states also when the server or the user has too many connections just now.
  private static final Set<Integer> BUSY = Set.of(1040, 1203, 1226);

  final Connection connection;
  final Dialect dialect;

  /** Work on the database. */
  interface Work<T> {
    T on(Session session) throws SQLException;
  }

  /** Takes values from the current row. */
  interface RowReader<T> {
    T read(ResultSet row) throws SQLException;
  }

  private Session(Connection connection) throws SQLException {
    this.connection = connection;
    this.dialect = Dialect.of(connection.getMetaData());
  }

  /**
   * @param what could not be done if the work fails, such as "Cannot read orders"
   */
  static <T> T use(Database database, String what, Work<T> work) {
    try (Session session = open(database)) {
      return work.on(session);
    } catch (SQLException e) {
      throw failure(database, what, e);
    }
  }

  static Session open(Database database) {
    Drivers.Found found = Drivers.of(database.url());
    Properties options = Dialect.options(found.url());
    if (database.user() != null) {
      options.setProperty("user", database.user());
    }
    if (database.password() != null) {
      options.setProperty("password", database.password().reveal());
    }
    // Each driver has its own name for a time-out, and none has one for a slow name server.
    FutureTask<Session> login = new FutureTask<>(() -> new Session(found.connect(options)));
    Thread thread = new Thread(login, "database-login");
    thread.setDaemon(true);
    thread.start();
    try {
      return login.get(SECONDS_TO_ANSWER, TimeUnit.SECONDS);
    } catch (ExecutionException e) {
      throw failure(database, "Cannot connect to " + database.url(), e.getCause());
    } catch (TimeoutException | InterruptedException e) {
      throw new DatabaseException(
          "%s gave no answer in %s s. Check the host, the port and the network."
              .formatted(database.url(), SECONDS_TO_ANSWER));
    }
  }

  static RuntimeException failure(Database database, String what, Throwable cause) {
    // A failed batch quotes its values, and keeps the server's own words for the next exception.
    Throwable fault =
        cause instanceof SQLException sql && sql.getNextException() != null
            ? sql.getNextException()
            : cause;
    String why = firstLine(fault);
    Throwable root = ExceptionUtils.getRootCause(fault);
    if (root instanceof java.net.UnknownHostException) {
      why = "there is no such host";
    } else if (root instanceof IOException && !why.contains(firstLine(root))) {
      why += " (" + firstLine(root) + ")";
    }
    String message = what + ": " + database.withoutSecrets(why) + ".";
    return fault instanceof SQLException sql
            && USERS_FAULT.matcher("" + sql.getSQLState()).matches()
            && !BUSY.contains(sql.getErrorCode())
        ? new UsageException(message)
        : new DatabaseException(message);
  }

  void execute(String... statements) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      for (String sql : statements) {
        statement.execute(sql);
      }
    }
  }

  /** The query's first row. Its values are bound as text. */
  <T> Optional<T> first(String sql, RowReader<T> reader, String... values) throws SQLException {
    try (Statement statement =
        values.length == 0 ? connection.createStatement() : connection.prepareStatement(sql)) {
      statement.setMaxRows(1);
      ResultSet rows;
      if (statement instanceof java.sql.PreparedStatement prepared) {
        for (int i = 0; i < values.length; i++) {
          prepared.setString(i + 1, values[i]);
        }
        rows = prepared.executeQuery();
      } else {
        rows = statement.executeQuery(sql);
      }
      return rows.next() ? Optional.ofNullable(reader.read(rows)) : Optional.empty();
    }
  }

  /** The columns of a table, or of a query in brackets. */
  List<TableColumn> columnsOf(String relation) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet none = statement.executeQuery("SELECT * FROM " + relation + " WHERE 1 = 0")) {
      List<TableColumn> columns = new ArrayList<>();
      for (int i = 1; i <= none.getMetaData().getColumnCount(); i++) {
        String type = none.getMetaData().getColumnTypeName(i).toLowerCase(Locale.ROOT);
        int code = none.getMetaData().getColumnType(i);
        columns.add(
            new TableColumn(
                none.getMetaData().getColumnLabel(i), type, dialect.kindOf(code, type)));
      }
      return columns;
    }
  }

  String quoted(String name) throws SQLException {
    String quote = connection.getMetaData().getIdentifierQuoteString().strip();
    return quote + name.replace(quote, quote + quote) + quote;
  }

  /** A new column's name, in the case in which a query finds it without quotes. */
  String quotedAsBare(String name) throws SQLException {
    return quoted(new TableName(List.of(new TableName.Part(name, false))));
  }

  /** Always quoted, since a table may well be called user or order. */
  String quoted(TableName table) throws SQLException {
    List<String> parts = new ArrayList<>();
    for (String part : stored(table)) {
      parts.add(quoted(part));
    }
    return String.join(".", parts);
  }

  /** The parts of the name, in the case in which the server keeps them. */
  List<String> stored(TableName table) throws SQLException {
    DatabaseMetaData server = connection.getMetaData();
    boolean lower = server.storesLowerCaseIdentifiers();
    boolean upper = server.storesUpperCaseIdentifiers();
    List<String> parts = new ArrayList<>();
    for (TableName.Part part : table.parts()) {
      String name = part.name();
      if (!part.quoted() && (lower || upper)) {
        name = lower ? name.toLowerCase(Locale.ROOT) : name.toUpperCase(Locale.ROOT);
      }
      parts.add(name);
    }
    return parts;
  }

  /** Ends any transaction without a commit. */
  @Override
  public void close() {
    try (connection) {
      dialect.beforeClose(connection);
    } catch (SQLException e) {
      // The connection is lost already, and the server takes back what was not committed.
    }
  }

  private static String firstLine(Throwable fault) {
    return Objects.requireNonNullElse(fault.getMessage(), fault.getClass().getSimpleName())
        .lines()
        .findFirst()
        .orElse("")
        .replaceFirst("^(\\(conn=-?\\d+\\)|ERROR:|FATAL:) ", "")
        .replaceFirst("[.\\s]+$", "");
  }
}
