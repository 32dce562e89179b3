package io.churnline.job.features.plan;

import io.churnline.pipeline.UserSql;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Traces features back to the columns of the user's files. */
final class FeatureInputs {
  private FeatureInputs() {}

  /** By feature. A formula comes after the features that it uses. */
  static Map<String, List<String>> of(List<Feature> features) {
    Map<String, List<String>> inputs = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (Feature feature : features) {
      Stream<String> columns;
      if (feature.measure() != null) {
        columns = names(feature.measure().value(), feature.measure().where());
      } else if (feature.formula() != null) {
        columns =
            names(feature.formula())
                .flatMap(name -> inputs.getOrDefault(name, List.of(name)).stream());
      } else {
        columns = Stream.of(feature.name());
      }
      inputs.put(feature.name(), columns.distinct().sorted().toList());
    }
    return inputs;
  }

  private static Stream<String> names(RowExpression first, RowExpression second) {
    return Stream.concat(names(first), names(second));
  }

  /** The columns or features that it reads. */
  static Stream<String> names(RowExpression term) {
    if (term instanceof RowExpression.Field field) {
      return Stream.of(field.field());
    } else if (term instanceof RowExpression.Sql sql) {
      return UserSql.namesIn(sql.sql()).stream();
    } else if (term instanceof RowExpression.Is is) {
      return names(is.left());
    } else if (term instanceof RowExpression.Both both) {
      return names(both.first(), both.second());
    } else if (term instanceof RowExpression.Product product) {
      return names(product.factor(), product.times());
    } else if (term instanceof RowExpression.Ratio ratio) {
      return Stream.of(ratio.dividend(), ratio.divisor());
    }
    return term instanceof RowExpression.EpochDay day ? names(day.time()) : Stream.empty();
  }
}
