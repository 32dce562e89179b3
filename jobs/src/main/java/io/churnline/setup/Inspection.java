package io.churnline.setup;

import io.churnline.input.ColumnNames;
import io.churnline.input.FileLayout;
import io.churnline.input.InputFile;
import io.churnline.input.InputFiles;
import io.churnline.input.RawRecord;
import io.churnline.input.RecordReader;
import io.churnline.input.RecordTyper;
import io.churnline.input.SourceColumn;
import io.churnline.input.SourcePreview;
import io.churnline.input.SourceSchema;
import io.churnline.input.SourceSurvey;
import io.churnline.input.TypedRecord;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.Source;
import io.churnline.support.DataException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;

/** A source's files taken through the steps of ingest and clean, without Spark or a lake. */
final class Inspection {
  /** What a quick look reads in all, shared among the files that it opens. */
  private static final long QUICK_CHARACTERS = 4_000_000;

  private static final int QUICK_FILES = 40;

  /** A record with its place and meaning. */
  record Row(InputFile file, RawRecord raw, TypedRecord typed) {}

  private final Pipeline pipeline;
  private final String sourceName;
  private final Configuration conf;
  private final List<InputFile> files = new ArrayList<>();
  private final Map<InputFile, FileLayout> layouts = new LinkedHashMap<>();
  private final List<DataException> refusals = new ArrayList<>();
  private final List<String> emptyPaths = new ArrayList<>();
  private final SourceSurvey survey;
  private final SourceSchema schema;
  private final long charactersPerFile;
  private boolean complete;

  /**
   * @param thorough true to read everything, and not only the start of the first and last files
   */
  Inspection(Pipeline pipeline, String sourceName, Configuration conf, boolean thorough) {
    this.pipeline = pipeline;
    this.sourceName = sourceName;
    this.conf = conf;
    List<InputFile> chosen = new ArrayList<>();
    for (String path : SourcePreview.paths(source())) {
      List<InputFile> found = InputFiles.list(path, conf);
      files.addAll(found);
      chosen.addAll(thorough || found.size() <= QUICK_FILES ? found : SourcePreview.ends(found));
      if (found.isEmpty()) {
        emptyPaths.add(path);
      }
    }
    complete = chosen.size() == files.size();
    charactersPerFile = thorough ? Long.MAX_VALUE : QUICK_CHARACTERS / Math.max(1, chosen.size());
    survey = new SourceSurvey(pipeline, sourceName);
    chosen.forEach(this::survey);
    schema = survey.settle(SourceSchema.EMPTY);
  }

  Source source() {
    return pipeline.sources().get(sourceName);
  }

  List<InputFile> files() {
    return files;
  }

  /** The files that were looked at and can be read. */
  Map<InputFile, FileLayout> layouts() {
    return layouts;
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
    return survey.columnsSeen();
  }

  /** True if every record of every file was looked at. */
  boolean complete() {
    return complete;
  }

  /** The place in the schema of the column, in any case or spacing; -1 if it is not there. */
  int indexOf(String column) {
    return schema.columns().stream()
        .map(SourceColumn::name)
        .map(ColumnNames::key)
        .toList()
        .indexOf(ColumnNames.key(column));
  }

  void forEachRow(Consumer<Row> action) {
    layouts.forEach(
        (file, layout) -> {
          RecordTyper typer = new RecordTyper(pipeline, sourceName, schema, layout, file.date());
          read(file, layout, raw -> action.accept(new Row(file, raw, typer.type(raw.text()))));
        });
  }

  private void survey(InputFile file) {
    try {
      FileLayout layout = FileLayout.detect(file, source(), conf);
      survey.addHeader(layout);
      read(file, layout, raw -> survey.add(layout, file.date(), raw.text()));
      layouts.put(file, layout);
    } catch (DataException e) {
      refusals.add(e);
    }
  }

  private void read(InputFile file, FileLayout layout, Consumer<RawRecord> action) {
    try (RecordReader reader = RecordReader.open(file, layout, conf)) {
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
