package io.churnline.connector.file;

import io.churnline.connector.schema.RecordTyper;
import io.churnline.connector.schema.SchemaDraft;
import io.churnline.connector.schema.SchemaInference;
import io.churnline.connector.schema.SourceColumn;
import io.churnline.connector.schema.SourceSchema;
import io.churnline.connector.schema.TypedRecord;
import io.churnline.connector.spi.ColumnNames;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.InputFile;
import io.churnline.connector.spi.RawRecord;
import io.churnline.connector.spi.RecordStream;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.yaml.PipelineFile;
import io.churnline.support.Json;
import io.churnline.support.Storage;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.hadoop.conf.Configuration;

/** A source read as ingest and clean read it: the layouts and the schema pass through JSON. */
record Loaded(SourceSchema schema, List<RawRecord> raw, List<TypedRecord> typed) {
  static final Configuration CONF = Storage.configuration();

  /** A customer table labelled by the column churn. The settings are further keys of the source. */
  static Loaded table(Path path, String settings) {
    return of(pipeline(path, settings, "churn: {label: churn}"));
  }

  static Loaded events(Path path, String settings) {
    return of(pipeline(path, settings, "churn: {horizon: 7}"));
  }

  static Pipeline pipeline(Path path, String settings, String rest) {
    String source =
        "path: " + Json.write(path.toString()) + (settings.isEmpty() ? "" : ", " + settings);
    return new PipelineFile("p.yaml", "name: p\nsources: {s: {" + source + "}}\n" + rest, Map.of())
        .pipeline();
  }

  static Loaded of(Pipeline pipeline) {
    record Ingested(InputFile file, FileLayout layout, List<RawRecord> records) {}
    SourceSpec source = pipeline.source("s");
    SchemaDraft draft = SchemaDraft.EMPTY;
    List<Ingested> files = new ArrayList<>();
    for (InputFile file : InputFiles.list(source.path(), CONF)) {
      FileLayout layout =
          throughJson(LayoutDetector.detect(file, source, CONF), FileLayout.class).at(file.name());
      List<RawRecord> records = new ArrayList<>();
      try (RecordStream reader = RecordReader.open(file, layout, FilePart.WHOLE, CONF)) {
        reader.forEachRemaining(records::add);
      }
      if (!records.isEmpty()) {
        layout.requireKeyColumns(file, source);
        SchemaInference survey = new SchemaInference(pipeline, "s", file, layout, false);
        records.forEach(record -> survey.add(record.text()));
        draft = draft.and(survey.draft());
      }
      files.add(new Ingested(file, layout, records));
    }
    SourceSchema schema = throughJson(draft.settle(), SourceSchema.class);
    Loaded loaded = new Loaded(schema, new ArrayList<>(), new ArrayList<>());
    for (Ingested each : files) {
      RecordTyper typer = new RecordTyper(pipeline, "s", schema, each.layout(), each.file().date());
      loaded.raw.addAll(each.records());
      each.records().forEach(record -> loaded.typed.add(typer.type(record.text())));
    }
    return loaded;
  }

  List<TypedRecord> clean() {
    return typed.stream().filter(record -> record.rejection() == null).toList();
  }

  List<String> rejections() {
    return typed.stream().map(TypedRecord::rejection).filter(Objects::nonNull).toList();
  }

  List<Map<String, String>> misfits() {
    return typed.stream().map(TypedRecord::misfits).filter(found -> !found.isEmpty()).toList();
  }

  List<String> names() {
    return schema.columns().stream().map(SourceColumn::name).toList();
  }

  SourceColumn column(String name) {
    return schema.columns().get(names().indexOf(name));
  }

  List<Object> values(String name) {
    int index = names().indexOf(name);
    return clean().stream().map(record -> record.values()[index]).toList();
  }

  List<Instant> times() {
    return clean().stream().map(TypedRecord::time).toList();
  }

  /** The clean rows, by column key, so that neither the order nor the spelling of names counts. */
  List<Map<String, Object>> rows() {
    List<Map<String, Object>> rows = new ArrayList<>();
    List<String> keys = names().stream().map(ColumnNames::key).toList();
    for (TypedRecord record : clean()) {
      Map<String, Object> row = new TreeMap<>();
      for (int i = 0; i < keys.size(); i++) {
        row.put(keys.get(i), record.values()[i]);
      }
      row.put("(id)", record.entityId());
      row.put("(time)", record.time());
      rows.add(row);
    }
    return rows;
  }

  private static <T> T throughJson(T value, Class<T> type) {
    return Json.read(Json.write(value), type);
  }
}
