package io.churnline.connector.database;

import io.churnline.connector.landing.Feed;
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
import java.time.ZonedDateTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;

/** A table or query of a database. */
public final class JdbcSource implements TableSource {
  private final SourceSpec source;
  // A preview asks for the same table several times.
  private final Map<InputFile, JdbcRead> listed = new HashMap<>();

  public JdbcSource(SourceSpec source) {
    this.source = source;
  }

  @Override
  public List<InputFile> list() {
    return unitOf(read(), "table");
  }

  @Override
  public List<InputFile> listToScore() {
    return source.score() == null ? List.of() : unitOf(readToScore(), "score");
  }

  private List<InputFile> unitOf(JdbcRead table, String key) {
    InputFile unit = InputFile.ofTable(table.name(), key);
    listed.put(unit, table);
    return List.of(unit);
  }

  @Override
  public FileLayout layout(InputFile unit) {
    return listed.get(unit).layout();
  }

  @Override
  public RecordStream open(InputFile unit, FileLayout layout) {
    return listed.get(unit).stream();
  }

  @Override
  public JdbcRead read() {
    return JdbcRead.of(source, false);
  }

  @Override
  public JdbcRead readToScore() {
    return JdbcRead.of(source, true);
  }

  @Override
  public String identity() {
    return source.url().identity();
  }

  @Override
  public Optional<String> server() {
    return Optional.of(source.url().toString());
  }

  @Override
  public Optional<NavigableMap<LocalDate, Long>> rowsByDay() {
    return read().rowsByDay();
  }

  /** A warehouse's table may be loaded hours after its day has ended. */
  @Override
  public Optional<String> awaited(Dates dates, ZoneId zone, Due due, Instant now) {
    JdbcRead table = read();
    if (due == Due.ONCE) {
      return table.hasRowFrom(null)
          ? Optional.empty()
          : Optional.of("has no row in " + table.name());
    }
    ZonedDateTime start = dates.to().atStartOfDay(zone);
    boolean overdue = now.isAfter(start.plusDays(1).toInstant().plus(Feed.PATIENCE));
    return (due == Due.UNLESS_QUIET && overdue) || table.hasRowFrom(start)
        ? Optional.empty()
        : Optional.of("has no row of " + dates.to() + " or later in " + table.name());
  }

  @Override
  public List<Dataset> datasets(String sourceName) {
    return TableNaming.at(source.url()).readBy(sourceName, source);
  }
}
