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
        groups.add(Feature.of(info(i, field), new RowExpression.Field(field.name())));
      }
    }
    return groups;
  }

  /** The latest value, from an attribute table if one has the column. */
  static List<Feature> ofEvents(
      List<String> columns, Pipeline pipeline, Map<String, Dataset<Row>> sources) {
    List<String> logsLast = new ArrayList<>(sources.keySet());
    logsLast.sort(Comparator.comparing(name -> pipeline.role(name).has(Trait.ADDS_UP)));
    List<Feature> groups = new ArrayList<>();
    for (int i = 0; i < columns.size(); i++) {
      List<Feature> candidates = new ArrayList<>();
      for (String source : logsLast) {
        for (StructField field : named(columns.get(i), sources.get(source))) {
          measured(pipeline.role(source), source, field, i).ifPresent(candidates::add);
        }
      }
      candidates.stream().findFirst().ifPresent(groups::add);
    }
    return groups;
  }

  private static Optional<Feature> measured(
      SourceRole role, String name, StructField field, int index) {
    if (role.has(Trait.SPANS_DAYS) && role.spec().holdsFixed(field.name())) {
      Measure fixed = PeriodFeatures.fixedColumn(name, field);
      String group = ProtectedColumns.groupColumn(index);
      return Optional.of(Feature.of(new FeatureInfo(group, field.name(), fixed.text()), fixed));
    }
    FeatureInfo info = info(index, field);
    RowExpression value = new RowExpression.Field(field.name());
    Measure latest =
        new Measure(Operation.LAST, List.of(name), value, null, info.categorical(), Window.ALL);
    // An undated export of periods gives nothing but its fixed columns.
    return role.has(Trait.HIDES_THE_PAST)
        ? Optional.empty()
        : Optional.of(Feature.of(info, latest));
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
