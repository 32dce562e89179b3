package io.churnline.connector.database;

import io.churnline.connector.spi.ListHead;
import io.churnline.connector.spi.Sink;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.spec.Database;
import io.churnline.pipeline.spec.TableName;
import io.churnline.support.UsageException;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * A table whose rows are deleted and inserted in one transaction. So readers never wait, and views,
 * grants and indexes stay. TRUNCATE or a rename would each break one of those.
 */
public record JdbcSink(Database database, String table) implements Sink {
  private static final int BATCH_ROWS = 5_000;
  private static final List<String> OWN_COLUMNS = List.of(Columns.ENTITY_ID, Columns.AS_OF_DATE);

  @Override
  public Optional<ListHead> head() {
    return use(
        session ->
            columnsIn(session).isEmpty()
                ? Optional.empty()
                : Optional.of(headOf(session, session.quoted(name()))));
  }

  @Override
  public boolean holdsAny(Predicate<String> id) {
    return use(
        session -> {
          Optional<Map<String, String>> columns = columnsIn(session);
          if (columns.isEmpty()) {
            return false;
          }
          session.connection.setAutoCommit(false); // Or PostgreSQL's driver fetches all at once.
          String column = session.quoted(columns.get().get(Columns.ENTITY_ID));
          try (Statement select = session.connection.createStatement()) {
            select.setFetchSize(BATCH_ROWS);
            ResultSet rows =
                select.executeQuery("SELECT " + column + " FROM " + session.quoted(name()));
            while (rows.next()) {
              if (id.test(StringUtils.strip(rows.getString(1)))) {
                return true;
              }
            }
            return false;
          }
        });
  }

  @Override
  public long replace(Dataset<Row> rows, LastCheck lastCheck) {
    Iterator<Row> each = rows.toLocalIterator();
    // Spark sorts the list before any lock is taken.
    Iterator<Row> list = each.hasNext() ? each : Collections.emptyIterator();
    return use(
        session -> {
          session.dialect.beginWrite(session, session.quoted(name()));
          return replace(session, rows.schema(), list, lastCheck);
        });
  }

  private long replace(Session session, StructType schema, Iterator<Row> rows, LastCheck lastCheck)
      throws SQLException {
    String quoted = session.quoted(name());

    Optional<Map<String, String>> existing = columnsIn(session);
    List<String> names = new ArrayList<>();
    List<String> missing = new ArrayList<>();
    for (StructField field : schema.fields()) {
      String known = existing.orElse(Map.of()).get(field.name());
      String name = known == null ? session.quotedAsBare(field.name()) : session.quoted(known);
      names.add(name);
      if (known == null) {
        missing.add(name + " " + session.dialect.typeFor(field.dataType()));
      }
    }
    Dialect.Fill fill =
        into -> {
          long written = insert(session, into, names, schema, rows);
          ListHead head = headOf(session, into);
          lastCheck.run(() -> head);
          return written;
        };
    // Replication needs a key, and some servers make no table without one. Ids may be too long for
    // a key, and repeat in a table of claims.
    String key = "PRIMARY KEY (" + names.get(schema.fieldIndex(ListHead.RANK)) + ")";
    long written;
    if (existing.isEmpty()) {
      written =
          session.dialect.create(session, quoted, String.join(", ", missing) + ", " + key, fill);
    } else {
      session.dialect.requireTransactions(session, name());
      for (String column : missing) {
        session.execute("ALTER TABLE " + quoted + " ADD " + column);
      }
      session.dialect.empty(session, quoted);
      written = fill.into(quoted);
    }
    session.connection.commit();
    return written;
  }

  private static ListHead headOf(Session session, String table) throws SQLException {
    List<String> columns = session.columnsOf(table).stream().map(TableColumn::name).toList();
    Optional<String> rank = columns.stream().filter(ListHead.RANK::equalsIgnoreCase).findFirst();
    String order = rank.isEmpty() ? "" : " ORDER BY " + session.quoted(rank.get());
    List<Map<String, String>> first = new ArrayList<>();
    try (Statement select = session.connection.createStatement()) {
      select.setMaxRows(ListHead.ROWS);
      ResultSet rows = select.executeQuery("SELECT * FROM " + table + order);
      while (rows.next()) {
        Map<String, String> cells = new HashMap<>();
        for (int i = 0; i < columns.size(); i++) {
          cells.put(columns.get(i).toLowerCase(Locale.ROOT), rows.getString(i + 1));
        }
        first.add(cells);
      }
    }
    return ListHead.of(
        first, session.first("SELECT count(*) FROM " + table, row -> row.getLong(1)).orElseThrow());
  }

  private static long insert(
      Session session, String table, List<String> names, StructType schema, Iterator<Row> rows)
      throws SQLException {
    String sql =
        "INSERT INTO %s (%s) VALUES (%s)"
            .formatted(
                table,
                String.join(", ", names),
                String.join(", ", Collections.nCopies(names.size(), "?")));
    int[] types = Stream.of(schema.fields()).mapToInt(JdbcSink::typeOf).toArray();
    long written = 0;
    try (PreparedStatement insert = session.connection.prepareStatement(sql)) {
      while (rows.hasNext()) {
        Row row = rows.next();
        for (int i = 0; i < types.length; i++) {
          Object value = row.get(i);
          if (value == null || (value instanceof Double number && !Double.isFinite(number))) {
            insert.setNull(i + 1, types[i]);
          } else if (types[i] == Types.VARCHAR) {
            // PostgreSQL's text cannot hold a zero.
            insert.setString(i + 1, value.toString().replace('\0', '\ufffd'));
          } else {
            insert.setObject(
                i + 1, value instanceof LocalDate day ? java.sql.Date.valueOf(day) : value);
          }
        }
        insert.addBatch();
        if (++written % BATCH_ROWS == 0 || !rows.hasNext()) {
          insert.executeBatch();
        }
      }
    }
    return written;
  }

  private static int typeOf(StructField field) {
    return switch (field.dataType().typeName()) {
      case "integer", "long" -> Types.BIGINT;
      case "float", "double" -> Types.DOUBLE;
      case "boolean" -> Types.BOOLEAN;
      case "date" -> Types.DATE;
      default -> Types.VARCHAR;
    };
  }

  /** The table's columns by their names in lower case; empty if there is no such table. */
  private Optional<Map<String, String>> columnsIn(Session session) throws SQLException {
    Optional<List<TableColumn>> found =
        session.dialect.columnsIfAny(session, session.quoted(name()));
    if (found.isEmpty()) {
      return Optional.empty();
    }
    Map<String, String> columns = new HashMap<>();
    TableShape.names(found.get()).forEach(name -> columns.put(name.toLowerCase(Locale.ROOT), name));
    // A mistyped name must not empty a table of orders.
    if (!columns.keySet().containsAll(OWN_COLUMNS)) {
      throw new UsageException(
          "%s in %s lacks the column entity_id or as_of_date, so it is no list of Churnline's, and is left as it is. Publish to another table."
              .formatted(table, database.url()));
    }
    return Optional.of(columns);
  }

  private TableName name() {
    return TableName.of(table, "table");
  }

  private <T> T use(Session.Work<T> work) {
    return Session.use(database, "Cannot publish to " + table + " in " + database.url(), work);
  }
}
