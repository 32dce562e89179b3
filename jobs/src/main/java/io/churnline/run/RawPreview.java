package io.churnline.run;

import io.churnline.connector.SourcePreview;
import io.churnline.connector.schema.SchemaDraft;
import io.churnline.connector.schema.SchemaInference;
import io.churnline.connector.schema.SourceSchema;
import io.churnline.lake.RawPart;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Pipeline;
import java.util.Comparator;
import java.util.List;
import org.apache.hadoop.conf.Configuration;

/** A source's columns, going by the first and last units of {@code raw}. */
final class RawPreview {
  private RawPreview() {}

  static SourceSchema schema(
      Pipeline pipeline, String source, Snapshot<Stamps.RawFile> raw, Configuration conf) {
    List<String> ids =
        raw.stamps().keySet().stream()
            .sorted(Comparator.comparing(id -> raw.stamps().get(id).name()))
            .toList();
    SchemaDraft draft = SchemaDraft.EMPTY;
    for (String id : SourcePreview.ends(ids)) {
      Stamps.RawFile unit = raw.stamps().get(id);
      SchemaInference survey =
          new SchemaInference(pipeline, source, unit.input(), unit.layout(), unit.scoring());
      for (RawPart part : RawPart.of(raw, id)) {
        part.forEach(
            conf,
            record -> {
              if (record.row() <= SourcePreview.QUICK_RECORDS) {
                survey.add(record.text());
              }
            });
      }
      draft = draft.and(survey.draft());
    }
    return draft.settle();
  }
}
