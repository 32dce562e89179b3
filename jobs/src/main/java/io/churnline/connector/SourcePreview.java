package io.churnline.connector;

import io.churnline.connector.schema.SchemaDraft;
import io.churnline.connector.schema.SchemaInference;
import io.churnline.connector.schema.SourceSchema;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.InputFile;
import io.churnline.connector.spi.RecordStream;
import io.churnline.connector.spi.Source;
import io.churnline.pipeline.Pipeline;
import io.churnline.support.DataException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.apache.hadoop.conf.Configuration;

/** A look at a source's files without Spark, by the same rules as the jobs. */
public final class SourcePreview {
  private static final int FILES_AT_EACH_END = 3;
  public static final int QUICK_RECORDS = 2_000;

  private SourcePreview() {}

  /**
   * The settled columns and those that the files have.
   *
   * @param thorough true to read every record, and not just the heads of the first and last files
   * @param seen gains the name of every column met, also of one without any value
   * @throws DataException if files are there but none can be read
   */
  public static SourceSchema schema(
      Pipeline pipeline,
      String sourceName,
      SourceSchema settled,
      Configuration conf,
      boolean thorough,
      Collection<String> seen) {
    Source source = Connectors.source(pipeline.source(sourceName), conf);
    SchemaDraft draft = SchemaDraft.of(settled);
    DataException refusal = null;
    for (boolean scoring : List.of(false, true)) {
      List<InputFile> files = scoring ? source.listToScore() : source.list();
      for (InputFile file : thorough ? files : ends(files)) {
        try {
          FileLayout layout = source.layout(file);
          SchemaInference survey = new SchemaInference(pipeline, sourceName, file, layout, scoring);
          try (RecordStream reader = source.open(file, layout)) {
            for (long count = 0; (thorough || count < QUICK_RECORDS) && reader.hasNext(); count++) {
              survey.add(reader.next().text());
            }
          }
          draft = draft.and(survey.draft());
          seen.addAll(survey.columnsSeen());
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

  /** The first and last few files. */
  public static <T> List<T> ends(List<T> files) {
    if (files.size() <= 2 * FILES_AT_EACH_END) {
      return files;
    }
    List<T> ends = new ArrayList<>(files.subList(0, FILES_AT_EACH_END));
    ends.addAll(files.subList(files.size() - FILES_AT_EACH_END, files.size()));
    return ends;
  }
}
