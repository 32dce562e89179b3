package io.churnline.job.features.plan;

import io.churnline.connector.spi.ColumnNames;
import io.churnline.job.ProtectedColumns;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.source.SourceRole;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.Window;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;

/** Each customer's value of the protected columns, which is computed as a feature would be. */
final class Groups {
  private Groups() {}

  static List<Feature> ofTable(List<String> columns, Dataset<Row> clean) {
    List<Feature> groups = new ArrayList<>();
    for (int i = 0; i < columns.size(); i++) {
      for (StructField field : named(columns.get(i), clean)) {
        groups.add(new Feature(info(i, field), null, new RowExpression.Field(field.name()), null));
      }
    }
    return groups;
  }

  /** The latest value, from an attribute table if one has the column. */
  static List<Feature> ofEvents(
      List<String> columns, Pipeline pipeline, Map<String, Dataset<Row>> sources) {
    Predicate<String> describes = name -> !pipeline.role(name).has(Trait.ADDS_UP);
    List<Feature> groups = new ArrayList<>();
    for (int i = 0; i < columns.size(); i++) {
      int index = i;
      sources.keySet().stream()
          .sorted(Comparator.comparing(describes.negate()::test))
          .flatMap(
              source ->
                  named(columns.get(index), sources.get(source)).stream()
                      .flatMap(
                          field -> measured(pipeline.role(source), source, field, index).stream()))
          .findFirst()
          .ifPresent(groups::add);
    }
    return groups;
  }

  private static Optional<Feature> measured(
      SourceRole role, String name, StructField field, int index) {
    if (role.has(Trait.SPANS_DAYS) && role.spec().holdsFixed(field.name())) {
      Measure fixed = PeriodFeatures.fixedColumn(name, field);
      return Optional.of(
          new Feature(
              new FeatureInfo(ProtectedColumns.groupColumn(index), field.name(), fixed.text()),
              fixed,
              null,
              null));
    }
    // An undated export of periods gives nothing but its fixed columns.
    return role.has(Trait.HIDES_THE_PAST)
        ? Optional.empty()
        : Optional.of(latest(name, field, info(index, field)));
  }

  private static Feature latest(String source, StructField field, FeatureInfo info) {
    RowExpression value = new RowExpression.Field(field.name());
    Measure measure =
        new Measure(Operation.LAST, List.of(source), value, null, info.categorical(), Window.ALL);
    return new Feature(info, measure, null, null);
  }

  private static List<StructField> named(String column, Dataset<Row> rows) {
    String key = ColumnNames.key(column);
    return Arrays.stream(rows.schema().fields())
        .filter(field -> ColumnNames.key(field.name()).equals(key))
        .limit(1)
        .toList();
  }

  private static FeatureInfo info(int index, StructField field) {
    boolean number = field.dataType() instanceof NumericType;
    return new FeatureInfo(ProtectedColumns.groupColumn(index), field.name(), !number);
  }
}
