package io.churnline.connector.file;

import io.churnline.connector.spi.BadFileException;
import io.churnline.connector.spi.Limits;
import io.churnline.connector.spi.RawRecord;
import io.churnline.connector.spi.Records;
import io.churnline.connector.text.TableRecords;
import io.churnline.connector.values.Times;
import io.churnline.support.Suggestions;
import java.io.Closeable;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.io.IOUtils;
import org.apache.commons.lang3.StringUtils;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;

/**
 * An .xlsx file, whose rows are given as lines of CSV so that they are understood like any other.
 */
final class Workbook implements Closeable {
  private static final int DAYS_FROM_1900_TO_1904 = 1462;
  private static final Pattern LITERALS = Pattern.compile("\"[^\"]*\"|\\[[^]]*]|[\\\\_*].");

  private final Path copy;
  private final ReadableWorkbook book;
  private final Map<String, Boolean> showsDate = new HashMap<>();

  Workbook(FileContent content) throws IOException {
    copy = content.spool();
    try {
      WorkbookLimits.check(copy);
      book = new ReadableWorkbook(copy.toFile(), new ReadingOptions(hasStyles(copy), true));
    } catch (IOException | RuntimeException e) {
      Files.delete(copy);
      throw e;
    }
  }

  List<String> visibleSheets() {
    return book.getSheets()
        .filter(sheet -> sheet.getVisibility() == SheetVisibility.VISIBLE)
        .map(Sheet::getName)
        .toList();
  }

  /**
   * The sheet's rows by their numbers.
   *
   * @param width shorter rows are filled up to this many cells
   * @param owner closed together with the rows
   */
  Records rows(String sheetName, int width, Closeable owner) throws IOException {
    Sheet sheet =
        book.getSheets()
            .filter(each -> each.getName().strip().equalsIgnoreCase(sheetName.strip()))
            .findFirst()
            .orElse(null);
    if (sheet == null) {
      String hint = Suggestions.forName(sheetName, visibleSheets());
      throw new BadFileException("it has no sheet '" + sheetName + "' (format.sheet). " + hint);
    }
    Stream<Row> stream = sheet.openStream();
    Iterator<Row> rows = stream.iterator();
    return new Records() {
      @Override
      public RawRecord next() {
        while (rows.hasNext()) {
          Row row = rows.next();
          String line = line(row, width);
          if (!TableRecords.isEmptyRow(line, ',')) {
            return new RawRecord(row.getRowNum(), line);
          }
        }
        return null;
      }

      @Override
      public void close() throws IOException {
        try (owner) {
          stream.close();
        }
      }
    };
  }

  @Override
  public void close() throws IOException {
    try {
      book.close();
    } finally {
      Files.deleteIfExists(copy);
    }
  }

  // Styles are optional, and the library fails on a workbook that it is told has them.
  private static boolean hasStyles(Path workbook) throws IOException {
    try (ZipFile zip = ZipFile.builder().setPath(workbook).get()) {
      ZipArchiveEntry types = zip.getEntry("[Content_Types].xml");
      return types == null
          || IOUtils.toString(zip.getInputStream(types), StandardCharsets.UTF_8)
              .contains("styles+xml");
    }
  }

  private String line(Row row, int width) {
    StringBuilder line = new StringBuilder();
    int separators = 0;
    for (int column = 0; column < row.getCellCount(); column++) {
      String text = text(row.getCell(column));
      if (!text.isEmpty()) {
        line.append(",".repeat(column - separators));
        separators = column;
        boolean plain = StringUtils.containsNone(text, ",\"\r\n");
        line.append(plain ? text : '"' + text.replace("\"", "\"\"").replace("\r\n", "\n") + '"');
      }
      if (line.length() > Limits.RECORD_BYTES) {
        throw Limits.recordTooLong(row.getRowNum());
      }
    }
    return line.append(",".repeat(Math.max(0, width - 1 - separators))).toString();
  }

  private String text(Cell cell) {
    if (cell == null || cell.getType() == CellType.EMPTY) {
      return "";
    }
    if (!(cell.getValue() instanceof BigDecimal stored)) {
      return Objects.toString(cell.getValue(), Objects.toString(cell.getRawValue(), ""));
    }
    double value = stored.doubleValue();
    String format = Objects.toString(cell.getDataFormatString(), "");
    if (isDateFormat(cell.getDataFormatId(), format) && value >= 0 && value < 3e6) {
      return time(value);
    }
    if (!Double.isFinite(value)) {
      return cell.getRawValue();
    }
    BigDecimal number = BigDecimal.valueOf(value).stripTrailingZeros();
    if (number.scale() <= 0) {
      // The zeros of a postcode are often only in the cell's format.
      boolean padded = value >= 0 && StringUtils.containsOnly(format, '0');
      return StringUtils.leftPad(number.toPlainString(), padded ? format.length() : 0, '0');
    }
    // A fourth decimal keeps 1.234 from ever being read as a thousand.
    return number.toPlainString() + (number.scale() == 3 ? "0" : "");
  }

  private String time(double serial) {
    if (serial < 1) {
      return DateTimeFormatter.ISO_LOCAL_TIME.format(Times.ofSerial(serial));
    }
    LocalDateTime time = Times.ofSerial(serial + (book.isDate1904() ? DAYS_FROM_1900_TO_1904 : 0));
    return time.toLocalTime().equals(LocalTime.MIDNIGHT)
        ? time.toLocalDate().toString()
        : DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time);
  }

  /** The numbers are those of the built-in date formats in ECMA-376. A duration stays a number. */
  private boolean isDateFormat(Integer id, String format) {
    if (id != null
        && ((id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58))) {
      return true;
    }
    return showsDate.computeIfAbsent(
        format, key -> StringUtils.containsAny(LITERALS.matcher(key).replaceAll(""), "ydhYDH"));
  }
}
