package io.churnline.cli.setup;

import static io.churnline.cli.setup.InitCommand.require;

import io.churnline.pipeline.spec.JdbcUrl;
import io.churnline.pipeline.spec.SettingException;
import picocli.CommandLine.Option;

/** The flags of {@code init} for an input that is a database. */
final class DatabaseOptions {
  static final String PASSWORD = "CHURNLINE_DB_PASSWORD";

  @Option(
      names = "--table",
      paramLabel = "NAME",
      description = "The table, if INPUT is a JDBC URL. Without INPUT, a table of Spark's catalog.")
  private String table;

  @Option(
      names = "--user",
      paramLabel = "NAME",
      description = "The database's user. The password is taken from $$" + PASSWORD + ".")
  private String user;

  /**
   * Makes the draft one of a table, if the flags say so.
   *
   * @param input may be null
   * @param score the table of the rows to score, or null
   */
  void addTo(PipelineDraft draft, String input, String score) {
    boolean jdbc = input != null && input.startsWith("jdbc:");
    require(input != null || table != null, "Give INPUT: a file, folder or glob, or a JDBC URL.");
    require(!jdbc || table != null, "A JDBC URL needs --table.");
    require(jdbc || user == null, "--user needs a JDBC URL as INPUT.");
    if (table == null) {
      return;
    }
    require(
        jdbc || input == null,
        "--table needs a JDBC URL as INPUT, such as jdbc:postgresql://db/shop, or no INPUT for a table of Spark's catalog.");
    require(
        !jdbc || !holdsSecret(input),
        "The URL holds a password. Give the user with --user, and the password in $"
            + PASSWORD
            + ".");
    draft.path = null;
    draft.score = score;
    boolean password = jdbc && !System.getenv().getOrDefault(PASSWORD, "").isEmpty();
    draft.database = new PipelineDraft.Table(input, user, password, table);
  }

  // The URL goes into a file that is likely to be committed.
  private static boolean holdsSecret(String url) {
    try {
      return !new JdbcUrl(url).secrets().isEmpty();
    } catch (SettingException login) {
      return true;
    }
  }
}
