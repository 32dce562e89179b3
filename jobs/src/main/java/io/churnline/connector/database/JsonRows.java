package io.churnline.connector.database;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import io.churnline.connector.spi.Limits;
import io.churnline.connector.spi.RawRecord;
import io.churnline.connector.spi.Records;
import io.churnline.connector.spi.TableRead;
import io.churnline.connector.spi.Watermark;
import io.churnline.pipeline.spec.Database;
import io.churnline.support.DataException;
import io.churnline.support.Json;
import java.io.IOException;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.sql.Array;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;

/**
 * Streams a query's rows as JSON objects, with times in ISO form and numbers to their last digit.
 */
final class JsonRows implements Records {
  // A driver holds a whole fetch in the heap. So fetches start small, and shrink as rows widen.
  private static final int FIRST_FETCH_ROWS = 8;
  private static final int MOST_FETCH_ROWS = 250;
  private static final int FETCH_CHARS = 16 * Limits.MEGABYTE;
  private static final Pattern NUMBER = Pattern.compile("-?(0|[1-9]\\d*+)(\\.\\d++)?");

  private final Database database;

  private final TableShape shape;
  private final Session session;
  private final ResultSet rows;
  private final String[] values;
  private final int changedAt;
  private final StringWriter text = new StringWriter();
  private long row;
  private int widest;

  /**
   * @param snapshot null for a view of its own
   */
  JsonRows(Database database, TableShape shape, String snapshot, String sql) {
    this.database = database;

    this.shape = shape;
    this.values = new String[shape.columns().size()];
    this.changedAt = shape.changed() == null ? -1 : shape.columns().indexOf(shape.changed());
    this.session = Session.open(database);
    try {
      session.dialect.beginRead(session, snapshot);
      // It ends with the connection. Closing it first would fetch all rows that are left.
      Statement statement = session.connection.createStatement();
      statement.setFetchSize(FIRST_FETCH_ROWS);
      this.rows = statement.executeQuery(sql);
    } catch (PostgresDialect.SnapshotElsewhere e) {
      session.close();
      throw e;
    } catch (SQLException e) {
      throw failure(e);
    }
  }

  @Override
  public RawRecord next() {
    text.getBuffer().setLength(0);
    try (JsonGenerator out = Json.MAPPER.getFactory().createGenerator(text)) {
      if (!rows.next()) {
        return null;
      }
      out.writeStartObject();
      for (int i = 0; i < values.length; i++) {
        TableColumn column = shape.columns().get(i);
        values[i] = value(column, i + 1);
        out.writeFieldName(column.name());
        write(column, values[i], out);
      }
      out.writeEndObject();
      out.flush();
      if (text.getBuffer().length() > widest) {
        widest = text.getBuffer().length();
        rows.setFetchSize(Math.max(1, Math.min(MOST_FETCH_ROWS, FETCH_CHARS / widest)));
      }
    } catch (SQLException | IOException e) {
      throw failure(e);
    }
    if (text.getBuffer().length() > Limits.RECORD_BYTES) {
      throw new DataException(
          "A row of %s is longer than the limit of %s. A query can leave its long column out."
              .formatted(shape.name(), Limits.megabytes(Limits.RECORD_BYTES)));
    }
    return new RawRecord(++row, text.toString());
  }

  /** The next row, with the columns of a {@link TableRead}; null at the end. */
  Row nextRow() {
    RawRecord record = next();
    if (record == null) {
      return null;
    }
    return RowFactory.create(
        record.text(),
        changedAt < 0 || values[changedAt] == null ? null : stamp(values[changedAt]));
  }

  @Override
  public void close() {
    session.close();
  }

  private String value(TableColumn column, int at) throws SQLException {
    return switch (column.kind()) {
      case TEXT, WHOLE, NUMBER, JSON -> rows.getString(at);
      case BOOLEAN -> rows.getObject(at) == null ? null : Boolean.toString(rows.getBoolean(at));
      case DATE -> iso(rows.getString(at), "");
      case LOCAL_TIME -> iso(session.dialect.time(rows, at), "");
      case ZONED_TIME -> iso(session.dialect.time(rows, at), "Z");
      case BYTES ->
          Optional.ofNullable(rows.getBytes(at)).map(HexFormat.of()::formatHex).orElse(null);
      case ARRAY -> list(rows.getArray(at));
    };
  }

  /** A zero date and infinity both mean that there is none. */
  private static String iso(String time, String zone) {
    return time == null || time.startsWith("0000-") || time.endsWith("infinity")
        ? null
        : time.replace(' ', 'T') + zone;
  }

  private static String list(Array array) throws SQLException {
    if (array == null) {
      return null;
    }
    List<Object> items = new ArrayList<>();
    try (ResultSet each = array.getResultSet()) {
      while (each.next()) {
        Object item = each.getObject(2);
        items.add(item instanceof Number || item instanceof Boolean ? item : each.getString(2));
      }
    }
    return Json.write(items);
  }

  private static void write(TableColumn column, String value, JsonGenerator out)
      throws IOException {
    if (value == null) {
      out.writeNull();
      return;
    }
    switch (column.kind()) {
      case WHOLE, NUMBER -> writeNumber(value, out);
      case BOOLEAN -> out.writeRawValue(value);
      case JSON, ARRAY -> writeJson(value, out);
      default -> out.writeString(value);
    }
  }

  private static void writeNumber(String value, JsonGenerator out) throws IOException {
    try {
      out.writeNumber(
          NUMBER.matcher(value).matches() ? value : new BigDecimal(value).toPlainString());
    } catch (NumberFormatException nanOrInfinity) {
      out.writeString(value);
    }
  }

  // Not every database checks what its JSON columns hold.
  private static void writeJson(String value, JsonGenerator out) throws IOException {
    boolean valid;
    try (JsonParser parser = Json.MAPPER.getFactory().createParser(value)) {
      valid = parser.nextToken() != null && parser.skipChildren().nextToken() == null;
    } catch (JsonProcessingException e) {
      valid = false;
    }
    if (valid) {
      out.writeRawValue(value);
    } else {
      out.writeString(value);
    }
  }

  /** Null for what is no time or number, such as the 0th of a month. */
  private Long stamp(String value) {
    try {
      if (!shape.changed().temporal()) {
        return new BigDecimal(value).setScale(0, java.math.RoundingMode.FLOOR).longValueExact();
      }
      String local = value.contains("T") ? value.replace("Z", "") : value + "T00:00";
      return Watermark.micros(LocalDateTime.parse(local).toInstant(ZoneOffset.UTC));
    } catch (DateTimeParseException | NumberFormatException | ArithmeticException e) {
      return null;
    }
  }

  private RuntimeException failure(Exception cause) {
    session.close();
    return Session.failure(database, "Cannot read " + shape.name(), cause);
  }
}
