package io.churnline.pipeline.spec;

import java.io.Serializable;
import java.util.Objects;
import java.util.function.UnaryOperator;

/**
 * A table or file that holds the newest list.
 *
 * @param path a .csv or .parquet file, local or on S3
 * @param raw true to leave text in a CSV file as it is, though a spreadsheet would run it as a
 *     formula
 */
public record PublishSpec(
    JdbcUrl url, String user, Password password, String table, String path, What what, Boolean raw)
    implements Serializable {

  /** The tables of {@code export} that can be published. */
  public enum What {
    SCORES,
    CONTACTS
  }

  public PublishSpec {
    what = Objects.requireNonNullElse(what, What.SCORES);
    Settings.check((url == null) != (path == null), "", "needs either url and table, or path");
    Database.check(url, user, password);
    if (url != null) {
      Settings.check(table != null, "table", "is required with url");
      TableName.of(table, "table");
    } else {
      Settings.check(table == null, "table", "needs a url");
      Settings.check(
          path.matches("(?i).*\\.(csv|parquet)"), "path", "must name a .csv or .parquet file");
    }
    Settings.check(
        raw == null || (path != null && path.matches("(?i).*\\.csv")), "raw", "is for a .csv file");
  }

  public static PublishSpec ofFile(String path) {
    return new PublishSpec(null, null, null, null, path, null, null);
  }

  public boolean keepsRawText() {
    return Boolean.TRUE.equals(raw);
  }

  public Database database() {
    return new Database(url, user, password);
  }

  /** The place in words. It names no user, so it stays the same under new keys. */
  public String place() {
    return url == null ? path : table + " in " + url;
  }

  /** What tells it from any other place. A URL's options may name the database. */
  public String identity() {
    return url == null ? path : table + " in " + url.identity();
  }

  public PublishSpec settled(UnaryOperator<String> resolvePath) {
    return new PublishSpec(
        url, user, password, table, path == null ? null : resolvePath.apply(path), what, raw);
  }
}
