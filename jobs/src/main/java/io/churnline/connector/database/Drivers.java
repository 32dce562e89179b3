package io.churnline.connector.database;

import io.churnline.pipeline.spec.JdbcUrl;
import io.churnline.support.UsageException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.SQLException;
import java.util.Optional;
import java.util.Properties;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Finds JDBC drivers where Spark puts a job's jars, which DriverManager does not look at. */
final class Drivers {
  // It is under the LGPL, so the job's jar holds it whole, and one on the class path comes first.
  private static final String MARIADB_JAR = "/drivers/mariadb-java-client.jar";
  // This driver prints a URL that it cannot parse, with any password in it.
  private static final Logger POSTGRES_LOG = Logger.getLogger("org.postgresql");

  private static ClassLoader packed;

  private Drivers() {}

  /** A driver, and the URL as that driver wants it. */
  record Found(Driver driver, String url) {
    Connection connect(Properties options) throws SQLException {
      return url.startsWith("jdbc:mariadb:")
          ? MySqlDialect.connect(driver, url, options)
          : driver.connect(url, options);
    }
  }

  static Found of(JdbcUrl url) {
    POSTGRES_LOG.setLevel(Level.OFF);
    // MariaDB's driver speaks to MySQL too, whose own is under the GPL.
    String asMariaDb = url.reveal().replaceFirst("^jdbc:mysql:", "jdbc:mariadb:");
    ClassLoader usual = Thread.currentThread().getContextClassLoader();
    return find(url.reveal(), usual)
        .or(() -> find(asMariaDb, usual))
        .or(() -> find(asMariaDb, packed()))
        .orElseThrow(
            () ->
                new UsageException(
                    "No JDBC driver takes the URL %s. Check its form. For a database other than PostgreSQL, MySQL and MariaDB, put the driver's jar in the folder that CHURNLINE_DRIVERS names, or give it to spark-submit with --jars."
                        .formatted(url)));
  }

  private static Optional<Found> find(String url, ClassLoader loader) {
    for (ServiceLoader.Provider<Driver> provider :
        ServiceLoader.load(Driver.class, loader).stream().toList()) {
      try {
        Driver driver = provider.get();
        if (driver.acceptsURL(url)) {
          return Optional.of(new Found(driver, url));
        }
      } catch (SQLException | ServiceConfigurationError e) {
        // A cluster may have broken drivers of other databases.
      }
    }
    return Optional.empty();
  }

  private static synchronized ClassLoader packed() {
    if (packed == null) {
      try (InputStream jar = Drivers.class.getResourceAsStream(MARIADB_JAR)) {
        if (jar == null) {
          return Drivers.class.getClassLoader();
        }
        Path copy = Files.createTempFile("mariadb-java-client", ".jar");
        copy.toFile().deleteOnExit();
        Files.write(copy, jar.readAllBytes());
        packed =
            new URLClassLoader(new URL[] {copy.toUri().toURL()}, Drivers.class.getClassLoader());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return packed;
  }
}
