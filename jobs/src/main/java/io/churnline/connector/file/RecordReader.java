package io.churnline.connector.file;

import io.churnline.connector.spi.BadFileException;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.InputFile;
import io.churnline.connector.spi.RecordStream;
import io.churnline.connector.spi.Records;
import io.churnline.connector.text.JsonLines;
import io.churnline.connector.text.JsonRecords;
import io.churnline.connector.text.Lines;
import io.churnline.connector.text.TableRecords;
import java.io.IOException;
import org.apache.hadoop.conf.Configuration;

/**
 * Every record of a file as text, without the header and empty rows. Rows of Parquet and Delta
 * become JSON, and those of a workbook CSV. A file that cannot be read to its end is refused with a
 * DataException that names it.
 */
public final class RecordReader {
  private RecordReader() {}

  public static RecordStream open(
      InputFile file, FileLayout layout, FilePart part, Configuration conf) {
    try {
      Records records = records(new FileContent(file, layout.entry(), conf), layout, part);
      return new RecordStream(layout, records, e -> BadFileException.refusal(file, e));
    } catch (IOException | RuntimeException e) {
      throw BadFileException.refusal(file, e);
    }
  }

  static Records records(FileContent content, FileLayout layout, FilePart part) throws IOException {
    return switch (layout.kind()) {
      case EMPTY -> () -> null;
      case PARQUET -> new ParquetRecords(content, part);
      case DELTA -> new DeltaRecords(content);
      case DATABASE -> throw new IllegalArgumentException("A database is no file");
      case JSON -> new JsonRecords(content.open(), layout.encoding(), layout.list());
      case WORKBOOK -> {
        Workbook book = new Workbook(content);
        FileLayout.Table table = layout.table();
        yield new TableRecords(book.rows(layout.sheet(), table.columns().size(), book), table);
      }
      case DELIMITED, ALIGNED, JSON_LINES ->
          textRecords(new Lines(content.open(part), layout.encoding(), part.firstLine()), layout);
    };
  }

  static Records textRecords(Lines lines, FileLayout layout) {
    return layout.table() == null ? new JsonLines(lines) : new TableRecords(lines, layout.table());
  }
}
