package io.churnline.job.ingest;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import io.churnline.connector.schema.RecordTyper;
import io.churnline.connector.schema.TypedRecord;
import io.churnline.connector.spi.ColumnNames;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.Watermark;
import io.churnline.lake.CleanSlices;
import io.churnline.lake.RawRow;
import io.churnline.lake.Stamps;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.source.SourceRole;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.Fingerprint;
import io.churnline.support.Json;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.commons.codec.digest.MurmurHash3;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.math.NumberUtils;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;

/**
 * Puts a table's rows into units, one for each day, and finds their keys. It goes by a row's text
 * alone, so rows that were stored under other types or settings compare with today's.
 *
 * @param key the columns that tell rows apart
 * @param incremental whether the source has {@code changed}
 * @param today the run's date
 */
record TableUnits(
    ForgottenRecords records,
    List<String> key,
    boolean scoring,
    boolean incremental,
    LocalDate today)
    implements Serializable {
  private static final String TIMELESS = "rows without a time";

  /** Whether {@code raw} has each row's key as its line, so that it is found without its text. */
  boolean storesKeys() {
    return !key.isEmpty() && (incremental || source().dated());
  }

  /** Of the settings that decide a row's unit and line. */
  String version() {
    String reading = Fingerprints.reading(source());
    return Fingerprint.of(reading, zone().getId(), storesKeys() ? Map.of("key", key) : null);
  }

  String of(Instant time) {
    if (source().time() == null) {
      return scoring ? "rows to score" : "rows";
    }
    LocalDate day = time == null ? null : LocalDate.ofInstant(time, zone());
    return day == null || day.getYear() > 9999 || day.getYear() < 1700 ? TIMELESS : day.toString();
  }

  /** From the columns of a read to {@link TableRow#DESCRIBED}. Not for several threads. */
  Function<Row, Row> ofFetched(FileLayout layout) {
    Reader reader = new Reader(layout, null, null);
    return row -> reader.describe(row.getString(0), null, row.getAs(1), row.getLong(2));
  }

  /** The same for the rows of one slice of {@code raw}, which may be that of a file. */
  Function<RawRow, Row> ofStored(Stamps.RawFile unit) {
    Reader reader = new Reader(unit.layout(), unit, unit.date());
    return row -> reader.describe(row.text(), row, null, row.row());
  }

  static boolean isOfFile(Stamps.RawFile unit) {
    return unit.layout().kind() != FileLayout.Kind.DATABASE;
  }

  SourceRole role() {
    return records.pipeline().role(records.source());
  }

  SourceSpec source() {
    return records.pipeline().source(records.source());
  }

  ZoneId zone() {
    return records.pipeline().timezone();
  }

  private final class Reader {
    private final Stamps.RawFile stored;
    private final boolean ofFile;
    private final RecordTyper typer;
    private final Predicate<String> forgotten;
    private final boolean ofPeriods;

    Reader(FileLayout layout, Stamps.RawFile stored, LocalDate date) {
      this.stored = stored;
      this.ofFile = stored != null && isOfFile(stored);
      this.ofPeriods = !ofFile && role().has(Trait.SPANS_DAYS);
      this.typer = records.typer(layout, date);
      this.forgotten = records.in(layout, date);
    }

    Row describe(String text, RawRow raw, Long changed, long position) {
      TypedRecord record = typer.type(text);
      Instant time = record.time();
      if (time == null && stored != null && stored.date() != null) {
        // Its time column has been renamed since.
        time = stored.date().atStartOfDay(zone()).toInstant();
      }
      String unit = of(time);
      boolean timed = source().dated() && CleanSlices.day(unit).isPresent();
      String keyText = ofFile ? null : keyIn(text);
      Long number = keyText == null ? null : wholeNumber(keyText);
      Long rowKey = keyText == null || number != null ? number : Long.valueOf(hash(keyText));
      // Rows that come in several reads need an order that does not depend on the reads.
      Long order = incremental && rowKey == null ? Long.valueOf(hash(text)) : rowKey;
      // A line also breaks ties in time, so without need it does not become a hash.
      Long line = incremental ? rowKey : number;
      JsonNode period = ofPeriods ? Json.read(text, JsonNode.class) : null;
      String who = record.entityId() != null ? record.entityId() : (timed ? "" : text);
      return RowFactory.create(
          ofFile ? stored.name() : unit,
          raw == null ? null : raw.fileId(),
          rowKey,
          ofFile ? Long.valueOf(raw.line()) : (storesKeys() ? line : null),
          incremental && !ofFile ? order : number,
          hash(period == null ? who : who + " " + dayIn(period, source().start())),
          timed ? Watermark.micros(time) : null,
          changed,
          forgotten.test(text),
          period != null
              && (hasPassed(period, source().end()) || hasPassed(period, source().expires())),
          text,
          position);
    }
  }

  /** The day of a date or time as a database gives it; empty for none. */
  private static String dayIn(JsonNode row, String column) {
    return row.properties().stream()
        .filter(
            field ->
                column != null && ColumnNames.key(field.getKey()).equals(ColumnNames.key(column)))
        .map(field -> StringUtils.left(field.getValue().asText(""), "2025-03-01".length()))
        .findFirst()
        .orElse("");
  }

  private boolean hasPassed(JsonNode row, String column) {
    String day = dayIn(row, column);
    return !day.isEmpty()
        && Character.isDigit(day.charAt(0))
        && day.compareTo(today.toString()) <= 0;
  }

  /** Null if a part of it is. The number 7, 7.0 and the text "7" are one key. */
  private String keyIn(String text) {
    if (key.isEmpty()) {
      return null;
    }
    String[] parts = new String[key.size()];
    try (JsonParser row = Json.MAPPER.createParser(text)) {
      row.nextToken();
      for (int left = parts.length; left > 0 && row.nextToken() == JsonToken.FIELD_NAME; ) {
        int at = key.indexOf(row.currentName());
        JsonToken value = row.nextToken();
        if (at < 0) {
          row.skipChildren();
          continue;
        }
        left--;
        if (value == JsonToken.VALUE_NUMBER_FLOAT) {
          parts[at] = row.getDecimalValue().stripTrailingZeros().toPlainString();
        } else if (value != JsonToken.VALUE_NULL) {
          parts[at] = value.isScalarValue() ? row.getText() : row.readValueAsTree().toString();
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return Arrays.asList(parts).contains(null) ? null : String.join("\0", parts);
  }

  private static Long wholeNumber(String text) {
    if (!NumberUtils.isParsable(text)) {
      return null;
    }
    long number = NumberUtils.toLong(text);
    return Long.toString(number).equals(text) ? number : null;
  }

  private static long hash(String text) {
    return MurmurHash3.hash128x64(text.getBytes(StandardCharsets.UTF_8))[0] >>> 1;
  }
}
