package io.churnline.connector.schema;

import io.churnline.connector.spi.ColumnNames;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.UserSql;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.target.LabelColumn;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** The columns that {@code clean} calls as the pipeline does, however the input spells them. */
public final class ColumnSpellings {
  private ColumnSpellings() {}

  /** By {@link ColumnNames#key}. Of two spellings, the first counts. */
  public static Map<String, String> of(Pipeline pipeline, String name) {
    SourceSpec source = pipeline.source(name);
    String label = pipeline.target().column().map(LabelColumn::name).orElse(null);
    Map<String, String> spellings = new LinkedHashMap<>();
    Stream.of(
            Stream.of(source.id(), source.time(), label),
            source.types().keySet().stream(),
            source.fill().keySet().stream(),
            source.duplicates().key().stream(),
            source.periodColumns().stream(),
            // A cause of ending is blank until there is one.
            pipeline.except().filter(sql -> pipeline.role(name).has(Trait.SPANS_DAYS)).stream()
                .flatMap(sql -> UserSql.namesIn(sql).stream()),
            source.ignore().stream(),
            // A table has its deleted_at before any row is deleted.
            Stream.ofNullable(source.filter())
                .filter(sql -> source.declaresColumns())
                .flatMap(sql -> UserSql.namesIn(sql).stream()),
            Stream.ofNullable(pipeline.target().experiment().column()))
        .flatMap(names -> names)
        .filter(Objects::nonNull)
        .forEach(column -> spellings.putIfAbsent(ColumnNames.key(column), column));
    return spellings;
  }
}
