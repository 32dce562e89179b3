package io.churnline.connector.database;

import io.churnline.connector.spi.Due;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.InputFile;
import io.churnline.connector.spi.RawRecord;
import io.churnline.connector.spi.RecordStream;
import io.churnline.connector.spi.TableRead;
import io.churnline.connector.spi.TableSource;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.time.Dates;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.Iterator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;

/** A table of Spark's catalog, such as one of Hive or Iceberg. All but the sensor need Spark. */
public record CatalogSource(SourceSpec source) implements TableSource {
  private static final int PREVIEW_ROWS = 30_000;

  @Override
  public List<InputFile> list(boolean scoring) {
    String table = scoring ? source.score() : source.table();
    return table == null ? List.of() : List.of(InputFile.ofTable(table, scoring));
  }

  @Override
  public Optional<String> awaited(Dates dates, ZoneId zone, Due due, Instant now) {
    return Optional.empty();
  }

  @Override
  public FileLayout layout(InputFile unit) {
    return read(list(true).contains(unit)).layout();
  }

  @Override
  public RecordStream open(InputFile unit, FileLayout layout) {
    Iterator<String> records =
        new CatalogRead(source, list(true).contains(unit)).records(PREVIEW_ROWS);
    return new RecordStream() {
      private long row;

      @Override
      public FileLayout layout() {
        return layout;
      }

      @Override
      public boolean hasNext() {
        return records.hasNext();
      }

      @Override
      public RawRecord next() {
        return new RawRecord(++row, records.next());
      }

      @Override
      public void close() {}
    };
  }

  @Override
  public TableRead read(boolean scoring) {
    return new CatalogRead(source, scoring);
  }

  @Override
  public Optional<NavigableMap<LocalDate, Long>> rowsByDay() {
    return new CatalogRead(source, false).rowsByDay();
  }
}
