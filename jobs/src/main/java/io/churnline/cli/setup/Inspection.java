package io.churnline.cli.setup;

import io.churnline.connector.Connectors;
import io.churnline.connector.SourcePreview;
import io.churnline.connector.schema.RecordTyper;
import io.churnline.connector.schema.RowKeys;
import io.churnline.connector.schema.SchemaDraft;
import io.churnline.connector.schema.SchemaInference;
import io.churnline.connector.schema.SourceColumn;
import io.churnline.connector.schema.SourceSchema;
import io.churnline.connector.schema.TimeGuess;
import io.churnline.connector.schema.TypedRecord;
import io.churnline.connector.spi.ColumnNames;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.InputFile;
import io.churnline.connector.spi.RawRecord;
import io.churnline.connector.spi.RecordStream;
import io.churnline.connector.spi.Source;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.source.SourceRole;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.run.SparkSessions;
import io.churnline.support.DataException;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;

/** A source's files taken through the steps of ingest and clean, without Spark or a lake. */
final class Inspection {
  /** What a quick look reads in all, shared among the files that it opens. */
  private static final long QUICK_CHARACTERS = 1_500_000;

  private static final long MOST_BYTES_READ = 200L << 20;
  private static final int QUICK_FILES = 40;
  private static final int RECORDS_FOR_GUESSES = 1_000;

  /** A record with its place and meaning. */
  record Row(InputFile file, RawRecord raw, TypedRecord typed) {
    boolean isUsable() {
      return typed.rejection() == null;
    }

    Object value(int place) {
      return typed.values()[place];
    }

    /** That of its time, or else of its file; null with neither. */
    LocalDate day(ZoneId zone) {
      return typed.time() == null ? file.date() : LocalDate.ofInstant(typed.time(), zone);
    }
  }

  private final Pipeline pipeline;
  private final String sourceName;
  private final Source input;
  private final List<InputFile> files = new ArrayList<>();
  private final Map<InputFile, FileLayout> layouts = new LinkedHashMap<>();
  private final List<DataException> refusals = new ArrayList<>();
  private final List<String> emptyPaths = new ArrayList<>();
  private final Set<InputFile> scoring = new HashSet<>();
  private final Map<String, String> namesByKey = new LinkedHashMap<>();
  // For each file that has a record, the day of the first, or null.
  private final Map<InputFile, LocalDate> firstDays = new LinkedHashMap<>();
  private final SourceSchema schema;
  private final long charactersPerFile;
  private boolean complete;

  /** How much of the input is read. */
  enum Depth {
    /** The start of each file, or of the first and last if there are many. */
    QUICK,
    WHOLE
  }

  Inspection(Pipeline pipeline, String sourceName, Configuration conf, Depth depth) {
    boolean thorough = depth == Depth.WHOLE;
    this.pipeline = pipeline;
    this.sourceName = sourceName;
    this.input = Connectors.source(source(), conf);
    if (input.needsSpark()) {
      SparkSessions.start(pipeline);
    }
    List<InputFile> chosen = new ArrayList<>();
    for (boolean toScore : List.of(false, true)) {
      String path = toScore ? source().score() : source().path();
      List<InputFile> found = toScore ? input.listToScore() : input.list();
      if (toScore) {
        scoring.addAll(found);
      }
      files.addAll(found);
      chosen.addAll(thorough || found.size() <= QUICK_FILES ? found : SourcePreview.ends(found));
      if (found.isEmpty() && path != null) {
        emptyPaths.add(path);
      }
    }
    complete = chosen.size() == files.size();
    charactersPerFile = thorough ? Long.MAX_VALUE : QUICK_CHARACTERS / Math.max(1, chosen.size());
    schema = chosen.stream().map(this::survey).reduce(SchemaDraft.EMPTY, SchemaDraft::and).settle();
  }

  /** Thorough, unless that would take minutes. */
  static Inspection wholeIfSmall(Pipeline pipeline, String sourceName, Configuration conf) {
    List<InputFile> files = Connectors.source(pipeline.source(sourceName), conf).list();
    return new Inspection(pipeline, sourceName, conf, areSmall(files) ? Depth.WHOLE : Depth.QUICK);
  }

  static boolean areSmall(List<InputFile> files) {
    return files.stream().mapToLong(InputFile::size).sum() <= MOST_BYTES_READ;
  }

  SourceRole role() {
    return pipeline.role(sourceName);
  }

  SourceSpec source() {
    return pipeline.source(sourceName);
  }

  Source input() {
    return input;
  }

  List<InputFile> files() {
    return files;
  }

  /** The files that were looked at and can be read. */
  Map<InputFile, FileLayout> layouts() {
    return layouts;
  }

  boolean holdsNoRecord() {
    return firstDays.isEmpty() && refusals.isEmpty();
  }

  List<DataException> refusals() {
    return refusals;
  }

  List<String> emptyPaths() {
    return emptyPaths;
  }

  SourceSchema schema() {
    return schema;
  }

  /** As the files spell them, and with those that the schema leaves out. */
  List<String> columnsSeen() {
    return List.copyOf(namesByKey.values());
  }

  /** Whether a look at all records might find this column, which the first ones lack. */
  boolean mayHide(String column) {
    String key = ColumnNames.key(column);
    return !complete
        && layouts.values().stream()
            .anyMatch(
                layout ->
                    layout.kind() == FileLayout.Kind.DATABASE
                        ? layout.columnKeys().stream().anyMatch(each -> key.startsWith(each + "."))
                        : layout.table() == null);
  }

  /** Whether the schema may lack this column only because a part of the input was looked at. */
  boolean mayLack(String column) {
    // A header names every column at once, but a JSON field may first appear anywhere.
    return !complete
        && (layouts.size() < files.size()
            || mayHide(column)
            || namesByKey.containsKey(ColumnNames.key(column)));
  }

  /** True if every record of every file was looked at. */
  boolean complete() {
    return complete;
  }

  /** The place in the schema of the column, in any case or spacing; -1 if it is not there. */
  int indexOf(String column) {
    return schema.columns().stream()
        .map(SourceColumn::key)
        .toList()
        .indexOf(ColumnNames.key(column));
  }

  /** The columns that were met, but have no place in the schema. */
  List<String> columnsLeftOut() {
    Set<String> kept = schema.byKey().keySet();
    return columnsSeen().stream().filter(name -> !kept.contains(ColumnNames.key(name))).toList();
  }

  /** The column as the files spell it, if it was met. */
  Optional<String> spellingOf(String column) {
    return Optional.ofNullable(namesByKey.get(ColumnNames.key(column)));
  }

  void forEachRow(Consumer<Row> action) {
    layouts.forEach(
        (file, layout) -> {
          RecordTyper typer = new RecordTyper(pipeline, sourceName, schema, layout, file.date());
          read(file, layout, raw -> action.accept(new Row(file, raw, typer.type(raw.text()))));
        });
  }

  void forEachUsableRow(Consumer<Row> action) {
    forEachRow(
        row -> {
          if (row.isUsable()) {
            action.accept(row);
          }
        });
  }

  /**
   * @throws SettingException if a change log has an update or a delete, and the source no key
   */
  void requireKeyForChanges() {
    layouts.forEach(
        (file, layout) -> {
          if (Boolean.TRUE.equals(layout.changeLog())) {
            RecordTyper typer = new RecordTyper(pipeline, sourceName, schema, layout, file.date());
            LongAdder amending = new LongAdder();
            read(
                file,
                layout,
                raw -> {
                  typer.type(raw.text());
                  amending.add(typer.amends() ? 1 : 0);
                });
            if (amending.sum() > 0) {
              RowKeys.require(sourceName, role(), file.name());
            }
          }
        });
  }

  /** Goes through the first records of each file, and counts those whose id is 0. */
  long guess(Consumer<TimeGuess> action) {
    LongAdder zeros = new LongAdder();
    layouts.forEach(
        (file, layout) -> {
          RecordTyper typer = new RecordTyper(pipeline, sourceName, schema, layout, file.date());
          try (RecordStream reader = input.open(file, layout)) {
            for (int i = 0; i < RECORDS_FOR_GUESSES && reader.hasNext(); i++) {
              if (typer.type(reader.next().text()).rejection() == null) {
                typer.timeGuesses().forEach(action);
              }
              zeros.add("0".equals(typer.formerId()) ? 1 : 0);
            }
          }
        });
    return zeros.sum();
  }

  /** The columns that the file lacks, although an earlier one has them. */
  List<String> lackingIn(InputFile file) {
    boolean toScore = scoring.contains(file);
    LocalDate date = source().dated() ? firstDays.get(file) : file.date();
    return schema.lackingIn(layouts.get(file), file.name(), date, toScore).stream()
        .filter(column -> !(toScore && pipeline.onlyTrainsOn(column)))
        .toList();
  }

  /** Why ingest would refuse files whose header lacks the id or the time. */
  List<DataException> withoutKeyColumns() {
    List<DataException> faults = new ArrayList<>();
    for (InputFile file : firstDays.keySet()) {
      try {
        layouts.get(file).requireKeyColumns(file, source());
      } catch (DataException e) {
        faults.add(e);
      }
    }
    return faults;
  }

  private SchemaDraft survey(InputFile file) {
    try {
      FileLayout layout = input.layout(file);
      SchemaInference survey =
          new SchemaInference(pipeline, sourceName, file, layout, scoring.contains(file));
      List<LocalDate> first = new ArrayList<>();
      read(
          file,
          layout,
          raw -> {
            LocalDate day = survey.add(raw.text());
            if (first.isEmpty()) {
              first.add(day);
            }
          });
      first.forEach(day -> firstDays.put(file, day));
      layouts.put(file, layout);
      survey.columnsSeen().forEach(name -> namesByKey.putIfAbsent(ColumnNames.key(name), name));
      return survey.draft();
    } catch (DataException e) {
      refusals.add(e);
      return SchemaDraft.EMPTY;
    }
  }

  private void read(InputFile file, FileLayout layout, Consumer<RawRecord> action) {
    try (RecordStream reader = input.open(file, layout)) {
      long characters = 0;
      while (characters < charactersPerFile && reader.hasNext()) {
        RawRecord record = reader.next();
        characters += record.text().length();
        action.accept(record);
      }
      complete &= !reader.hasNext();
    }
  }
}
