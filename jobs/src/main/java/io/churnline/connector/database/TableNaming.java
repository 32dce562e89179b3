package io.churnline.connector.database;

import io.churnline.connector.spi.Dataset;
import io.churnline.pipeline.spec.JdbcUrl;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.spec.TableName;
import io.churnline.support.Storage;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.conf.Configuration;

/**
 * Names the tables of a database from its address alone, without asking it.
 *
 * @param within the database and schema of a table whose name gives neither
 * @param stored the case in which the server keeps a name that has no quotes
 */
public record TableNaming(String namespace, List<String> within, UnaryOperator<String> stored) {
  /** The port and the schema are those of an address that names none, or null. */
  private record Product(String scheme, String port, String schema, UnaryOperator<String> stored) {}

  private static final UnaryOperator<String> AS_WRITTEN = UnaryOperator.identity();
  private static final UnaryOperator<String> LOWER = StringUtils::toRootLowerCase;
  private static final UnaryOperator<String> UPPER = StringUtils::toRootUpperCase;
  private static final Map<String, Product> BY_DRIVER =
      Map.of(
          "postgresql", new Product("postgres", "5432", "public", LOWER),
          "redshift", new Product("redshift", "5439", "public", LOWER),
          "mysql", new Product("mysql", "3306", null, AS_WRITTEN),
          "mariadb", new Product("mysql", "3306", null, AS_WRITTEN),
          "sqlserver", new Product("mssql", "1433", "dbo", AS_WRITTEN),
          "oracle", new Product("oracle", "1521", null, UPPER),
          "snowflake", new Product("snowflake", null, "PUBLIC", UPPER));
  // Only what is plainly a host, a port or a database is taken, so no option can be. Of several
  // hosts, the first stands for all.
  private static final Pattern ADDRESS =
      Pattern.compile(
          "(?://|@)(?<host>[\\w.-]++|\\[[\\p{XDigit}:]++])(?::(?<port>\\d++))?(?:,[^/]*+)?"
              + "(?:[/:](?<database>[\\p{L}\\p{N}_$.-]++)(?!=)|[/\\\\]|$)");
  // As in jdbc:postgresql:shop.
  private static final Pattern ON_THIS_MACHINE = Pattern.compile("^(jdbc:postgresql:)(?!/)");

  public static TableNaming at(JdbcUrl url) {
    String shown = ON_THIS_MACHINE.matcher(url.toString()).replaceFirst("$1//localhost/");
    String driver = shown.split(":", -1)[1];
    Product product = BY_DRIVER.getOrDefault(driver, new Product(driver, null, null, AS_WRITTEN));
    String namespace = product.scheme();
    String database = option(url, "databaseName|database|db");
    Matcher address = ADDRESS.matcher(shown);
    if (address.find()) {
      String host = LOWER.apply(address.group("host"));
      String port = StringUtils.firstNonEmpty(address.group("port"), product.port());
      namespace += "://" + account(host) + (port == null ? "" : ":" + port);
      database = StringUtils.firstNonEmpty(address.group("database"), database);
    }
    String schema =
        StringUtils.firstNonEmpty(option(url, "currentSchema|schema"), product.schema());
    return new TableNaming(
        namespace,
        Stream.of(database, schema == null ? null : product.stored().apply(schema))
            .filter(Objects::nonNull)
            .toList(),
        product.stored());
  }

  /** Spark's catalog, by its Hive metastore where that is known. */
  static TableNaming ofCatalog() {
    Configuration conf = Storage.configuration();
    conf.addResource("hive-site.xml");
    Matcher metastore = ADDRESS.matcher(conf.get("hive.metastore.uris", "").split(",", -1)[0]);
    String namespace = metastore.find() ? "hive:" + metastore.group() : "spark_catalog";
    return new TableNaming(StringUtils.stripEnd(namespace, "/"), List.of("default"), LOWER);
  }

  public Dataset table(String written) {
    List<TableName.Part> own = TableName.of(written, "table").parts();
    // Oracle's address names no schema, so there a schema in the name replaces nothing.
    int replaced = namespace.startsWith("oracle:") ? 0 : own.size() - 1;
    List<String> parts = new ArrayList<>(within.subList(0, Math.max(0, within.size() - replaced)));
    own.forEach(part -> parts.add(part.quoted() ? part.name() : stored.apply(part.name())));
    return new Dataset(namespace, String.join(".", parts));
  }

  List<Dataset> readBy(String name, SourceSpec source) {
    Dataset main =
        source.query() == null
            ? table(source.table())
            : new Dataset(namespace, String.join(".", within), name);
    return source.score() == null ? List.of(main) : List.of(main, table(source.score()));
  }

  private static String account(String host) {
    return host.replaceFirst("\\.snowflakecomputing\\.com$", "");
  }

  private static String option(JdbcUrl url, String keys) {
    Matcher option =
        Pattern.compile("(?i)[?&;](?:" + keys + ")=([\\p{L}\\p{N}_$-]+)").matcher(url.identity());
    return option.find() ? option.group(1) : null;
  }
}
