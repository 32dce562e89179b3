package io.churnline.connector.file;

import com.univocity.parsers.common.TextWritingException;
import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import com.univocity.parsers.csv.CsvWriter;
import com.univocity.parsers.csv.CsvWriterSettings;
import io.churnline.connector.values.Formulas;
import io.churnline.support.Words;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.commons.lang3.stream.Streams;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.io.InputFile;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Writes rows to one UTF-8 CSV file, a partition at a time. */
public final class CsvFile extends FileSink {
  private final ZoneId zone;
  private final boolean raw;

  /**
   * @param zone in which times are written
   * @param raw true to leave text as it is, though a spreadsheet would run it as a formula
   */
  public CsvFile(String location, Configuration conf, ZoneId zone, boolean raw) {
    super(location, conf);
    this.zone = zone;
    this.raw = raw;
  }

  @Override
  long write(Dataset<Row> rows, Path file) throws IOException {
    try (Writer out = Files.newBufferedWriter(file, StandardCharsets.UTF_8)) {
      return write(rows, out);
    } catch (TextWritingException e) {
      // Its own message quotes a customer's row.
      throw ExceptionUtils.getRootCause(e) instanceof IOException cause
          ? cause
          : new IOException(e);
    }
  }

  @Override
  boolean readUntil(InputFile file, Predicate<Map<String, String>> test) throws IOException {
    CsvParserSettings settings = new CsvParserSettings();
    settings.setHeaderExtractionEnabled(true);
    settings.getFormat().setComment('\0');
    settings.getFormat().setLineSeparator("\n");
    settings.setMaxCharsPerColumn(-1);
    settings.setReadInputOnSeparateThread(false);
    settings.setErrorContentLength(0);
    try (InputStream in = file.newStream()) {
      return Streams.of(new CsvParser(settings).iterateRecords(in, StandardCharsets.UTF_8))
          .anyMatch(row -> test.test(row.toFieldMap()));
    }
  }

  private long write(Dataset<Row> rows, Writer out) {
    CsvWriterSettings settings = new CsvWriterSettings();
    settings.getFormat().setLineSeparator("\n");
    settings.getFormat().setComment('\0');
    settings.trimValues(false);
    settings.setSkipEmptyLines(false);
    settings.setQuoteEscapingEnabled(true);
    settings.setNormalizeLineEndingsWithinQuotes(false);
    // Unquoted, a semicolon or a tab starts a new cell in some spreadsheets.
    settings.setQuotationTriggers('\r', ';', '\t');
    settings.setMaxColumns(rows.columns().length);
    CsvWriter csv = new CsvWriter(out, settings);
    csv.writeRow(Arrays.stream(rows.columns()).map(this::text).toArray(String[]::new));
    long written = 0;
    for (Iterator<Row> each = rows.toLocalIterator(); each.hasNext(); written++) {
      Row row = each.next();
      csv.writeRow(
          IntStream.range(0, row.size()).mapToObj(i -> text(row.get(i))).toArray(String[]::new));
    }
    csv.flush();
    return written;
  }

  private String text(Object value) {
    if (value instanceof Double number && Double.isFinite(number)) {
      return Words.plain(number);
    }
    if (value instanceof Instant time) {
      return DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(time.atZone(zone));
    }
    if (value instanceof String text && !raw) {
      return Formulas.guarded(text);
    }
    return value == null ? null : value.toString();
  }
}
