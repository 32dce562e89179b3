package io.churnline.connector;

import io.churnline.connector.file.InputFiles;
import io.churnline.connector.file.RecordReader;
import io.churnline.connector.schema.SchemaDraft;
import io.churnline.connector.schema.SchemaInference;
import io.churnline.connector.schema.SourceSchema;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.InputFile;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.DataException;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;

/** A look at a source's files without Spark, by the same rules as the jobs. */
public final class SourcePreview {
  private static final int FILES_AT_EACH_END = 3;
  private static final int QUICK_RECORDS = 2_000;

  private SourcePreview() {}

  /**
   * The settled columns and those that the files have.
   *
   * @param thorough true to read every record, and not just the heads of the first and last files
   * @throws DataException if files are there but none can be read
   */
  public static SourceSchema schema(
      Pipeline pipeline,
      String sourceName,
      SourceSchema settled,
      Configuration conf,
      boolean thorough) {
    SourceSpec source = pipeline.sources().get(sourceName);
    SchemaDraft draft = SchemaDraft.of(settled);
    DataException refusal = null;
    List<String> paths = paths(source);
    for (int i = 0; i < paths.size(); i++) {
      List<InputFile> files = InputFiles.list(paths.get(i), conf);
      for (InputFile file : thorough ? files : ends(files)) {
        try {
          FileLayout layout = FileLayout.detect(file, source, conf);
          SchemaInference survey =
              new SchemaInference(pipeline, sourceName, layout, file.name(), file.date(), i > 0);
          try (RecordReader reader = RecordReader.open(file, layout, conf)) {
            for (long count = 0; (thorough || count < QUICK_RECORDS) && reader.hasNext(); count++) {
              survey.add(reader.next().text());
            }
          }
          draft = draft.and(survey.draft());
        } catch (DataException e) {
          refusal = refusal == null ? e : refusal;
        }
      }
    }
    // Ingest refuses a bad file if it is due. Here it matters only if it may hide a column.
    SourceSchema schema = draft.settle();
    if (refusal != null && (thorough || schema.columns().isEmpty())) {
      throw refusal;
    }
    return schema;
  }

  /** The source's path, and that of its rows to score if it has one. */
  public static List<String> paths(SourceSpec source) {
    return source.score() == null ? List.of(source.path()) : List.of(source.path(), source.score());
  }

  /** The first and last few files. */
  public static List<InputFile> ends(List<InputFile> files) {
    if (files.size() <= 2 * FILES_AT_EACH_END) {
      return files;
    }
    List<InputFile> ends = new ArrayList<>(files.subList(0, FILES_AT_EACH_END));
    ends.addAll(files.subList(files.size() - FILES_AT_EACH_END, files.size()));
    return ends;
  }
}
