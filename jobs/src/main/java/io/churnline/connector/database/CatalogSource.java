package io.churnline.connector.database;

import io.churnline.connector.spi.Dataset;
import io.churnline.connector.spi.Due;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.InputFile;
import io.churnline.connector.spi.RecordStream;
import io.churnline.connector.spi.TableSource;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.time.Dates;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;

/** A table of Spark's catalog, such as one of Hive or Iceberg. All but the sensor need Spark. */
public record CatalogSource(SourceSpec source) implements TableSource {
  private static final int PREVIEW_ROWS = 30_000;

  @Override
  public List<InputFile> list() {
    return List.of(InputFile.ofTable(source.table(), "table"));
  }

  @Override
  public List<InputFile> listToScore() {
    return source.score() == null ? List.of() : List.of(InputFile.ofTable(source.score(), "score"));
  }

  @Override
  public Optional<String> awaited(Dates dates, ZoneId zone, Due due, Instant now) {
    return Optional.empty();
  }

  @Override
  public FileLayout layout(InputFile unit) {
    return tableOf(unit).layout();
  }

  @Override
  public RecordStream open(InputFile unit, FileLayout layout) {
    return RecordStream.of(layout, tableOf(unit).records(PREVIEW_ROWS));
  }

  @Override
  public CatalogRead read() {
    return new CatalogRead(source, false);
  }

  @Override
  public CatalogRead readToScore() {
    return new CatalogRead(source, true);
  }

  private CatalogRead tableOf(InputFile unit) {
    return listToScore().contains(unit) ? readToScore() : read();
  }

  @Override
  public String identity() {
    return null;
  }

  @Override
  public boolean needsSpark() {
    return true;
  }

  @Override
  public Optional<String> server() {
    return Optional.of("Spark's catalog");
  }

  @Override
  public Optional<NavigableMap<LocalDate, Long>> rowsByDay() {
    return read().rowsByDay();
  }

  @Override
  public List<Dataset> datasets(String sourceName) {
    return TableNaming.ofCatalog().readBy(sourceName, source);
  }
}
