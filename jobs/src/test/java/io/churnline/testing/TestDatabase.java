package io.churnline.testing;

import io.churnline.support.Words;
import io.churnline.testing.DatabaseServer.Engine;
import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A new database on a server that all tests share, and a user with rights to that database alone.
 */
public final class TestDatabase {
  /** Set by 'tests/run databases', which adds MariaDB, Iceberg and the long tests. */
  public static final String SUITE = "churnline.databases";

  public static final String ENGINES = "io.churnline.testing.TestDatabase#engines";
  public static final String USER = "app";
  public static final String PASSWORD = "pw-" + UUID.randomUUID();

  private static final int TRIES = 1200;
  private static final Map<Engine, DatabaseServer> SERVERS = new EnumMap<>(Engine.class);
  private static final AtomicInteger MADE = new AtomicInteger();

  public final Engine engine;
  private final String name = "shop" + MADE.incrementAndGet();

  public TestDatabase(Engine engine) {
    this.engine = engine;
    if (engine == Engine.POSTGRESQL) {
      asAdmin(engine, port(), "CREATE DATABASE " + name + " OWNER app");
    } else {
      asAdmin(engine, port(), "CREATE DATABASE " + name, "GRANT ALL ON " + name + ".* TO app");
    }
  }

  public static List<Engine> engines() {
    return Boolean.getBoolean(SUITE) ? List.of(Engine.values()) : List.of(Engine.POSTGRESQL);
  }

  public int port() {
    return server(engine).port();
  }

  public String url() {
    return url(port());
  }

  public String url(int port) {
    return url(engine, port, name);
  }

  /** The keys of a source or of a place to publish to, to stand inside braces. */
  public String keys() {
    return "url: \"%s\", user: %s, password: %s".formatted(url(), USER, PASSWORD);
  }

  /** The first text on PostgreSQL, and the second on MariaDB. */
  public String either(String postgres, String mariaDb) {
    return engine == Engine.POSTGRESQL ? postgres : mariaDb;
  }

  /** In a session that is in UTC, and in which double quotes stand around names. */
  public Connection connect() throws SQLException {
    Connection connection = DriverManager.getConnection(url(), USER, PASSWORD);
    execute(
        connection,
        either("SET TIME ZONE 'UTC'", "SET time_zone = '+00:00', sql_mode = 'ANSI_QUOTES'"));
    return connection;
  }

  public TestDatabase execute(String... statements) {
    try (Connection connection = connect()) {
      execute(connection, statements);
      return this;
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  public static void execute(Connection connection, String... statements) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      for (String sql : statements) {
        statement.execute(sql);
      }
    }
  }

  /** Each row's values, with spaces between them. */
  public List<String> rows(String query) {
    try (Connection connection = connect();
        Statement statement = connection.createStatement();
        ResultSet result = statement.executeQuery(query)) {
      List<String> rows = new ArrayList<>();
      while (result.next()) {
        List<String> values = new ArrayList<>();
        for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
          values.add(result.getString(i));
        }
        rows.add(String.join(" ", values));
      }
      return rows;
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Lets the user see other users' transactions, or takes that away. */
  public void showTransactions(boolean shown) {
    String right = either("pg_read_all_stats", "PROCESS ON *.*");
    asAdmin(engine, port(), (shown ? "GRANT %s TO app" : "REVOKE %s FROM app").formatted(right));
  }

  /** For the whole server. */
  public void asAdmin(String statement) {
    asAdmin(engine, port(), statement);
  }

  public void crashAndRestart() throws IOException {
    server(engine).crashAndRestart();
    asAdmin(engine, port());
  }

  private static synchronized DatabaseServer server(Engine engine) {
    return SERVERS.computeIfAbsent(engine, TestDatabase::start);
  }

  private static DatabaseServer start(Engine engine) {
    try {
      DatabaseServer server =
          Class.forName(
                  System.getProperty("churnline.database.server", DatabaseProcess.class.getName()))
              .asSubclass(DatabaseServer.class)
              .getConstructor(Engine.class)
              .newInstance(engine);
      String with = engine == Engine.POSTGRESQL ? "PASSWORD" : "IDENTIFIED BY";
      asAdmin(engine, server.port(), "CREATE USER app %s '%s'".formatted(with, PASSWORD));
      return server;
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(engine + " did not start", e);
    }
  }

  /** Waits for a server that is still starting. */
  private static void asAdmin(Engine engine, int port, String... statements) {
    String url = url(engine, port, engine == Engine.POSTGRESQL ? "postgres" : "");
    for (int attempt = 1; ; attempt++) {
      boolean connected = false;
      try (Connection connection =
          DriverManager.getConnection(url, "admin", DatabaseServer.ADMIN_PASSWORD)) {
        connected = true;
        execute(connection, statements);
        return;
      } catch (SQLException e) {
        if (connected || attempt == TRIES) {
          throw new IllegalStateException(e);
        }
        java.util.concurrent.locks.LockSupport.parkNanos(100_000_000);
      }
    }
  }

  private static String url(Engine engine, int port, String database) {
    return "jdbc:%s://127.0.0.1:%s/%s".formatted(Words.lowerCase(engine), port, database);
  }
}
