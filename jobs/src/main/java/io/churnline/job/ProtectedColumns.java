package io.churnline.job;

import io.churnline.connector.schema.SourceSchema;
import io.churnline.connector.spi.ColumnNames;
import io.churnline.lake.FeatureCatalog;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.source.SourceRole;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.SettingFaults;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.spec.UnknownColumnException;
import io.churnline.support.Suggestions;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/**
 * The columns under {@code protected} or, without that key, those that look as if they belonged
 * there.
 *
 * <p>No feature is made from one. Its value travels beside the features all the same, outside their
 * catalog, so that the report can compare its groups without reading the customers' history again.
 */
public final class ProtectedColumns {
  private static final String GROUP_PREFIX = "_cl_group_";

  private ProtectedColumns() {}

  /**
   * By the columns of each source. The features may still let one in that {@code train.keep} asks
   * for.
   */
  public static List<String> of(Pipeline pipeline, Map<String, SourceSchema> schemas) {
    if (pipeline.protectedColumns() != null) {
      return pipeline.protectedColumns();
    }
    Map<String, String> byKey = new TreeMap<>();
    schemas.forEach(
        (source, schema) ->
            schema.columns().stream()
                .filter(column -> mayGiveFeatures(pipeline, source, column.name()))
                .filter(column -> ProtectedTraits.of(column).isPresent())
                .forEach(column -> byKey.putIfAbsent(column.key(), column.name())));
    pipeline.train().keep().forEach(kept -> byKey.remove(ColumnNames.key(kept)));
    return List.copyOf(byKey.values());
  }

  /** Those that the features were built with. */
  public static List<String> of(Pipeline pipeline, FeatureCatalog catalog) {
    return Objects.requireNonNullElse(
        pipeline.protectedColumns(), catalog.whatIsLeftOut().looksProtected());
  }

  private static boolean mayGiveFeatures(Pipeline pipeline, String name, String column) {
    SourceRole role = pipeline.role(name);
    SourceSpec source = role.spec();
    boolean unused =
        !source.holdsFixed(column)
            && (role.has(Trait.HIDES_THE_PAST) || source.periodColumns().contains(column));
    return !unused
        && role.has(Trait.SHAPES_LISTS)
        && !pipeline.onlyTrainsOn(column)
        && !column.equals(source.id())
        && !column.equals(source.time())
        && !source.ignore().contains(column);
  }

  /** The column of {@code features} with each customer's value of the nth protected column. */
  public static String groupColumn(int index) {
    return GROUP_PREFIX + index;
  }

  public static boolean isGroupColumn(String name) {
    return name.startsWith(GROUP_PREFIX);
  }

  /** A misspelt name would otherwise leave its column a feature. */
  public static void requireAmong(Pipeline pipeline, List<String> columns) {
    List<String> names = Objects.requireNonNullElse(pipeline.protectedColumns(), List.of());
    SettingFaults faults = new SettingFaults();
    for (String name : names) {
      if (!ColumnNames.isAmong(name, columns)) {
        faults.add(
            new UnknownColumnException(
                "protected." + names.indexOf(name), name, Suggestions.forName(name, columns)));
      }
    }
    faults.requireNone();
  }

  /**
   * One for each column that looks protected and reaches models, since a list of others lacks it.
   */
  public static List<String> warnings(Pipeline pipeline, FeatureCatalog catalog, LocalDate date) {
    if (pipeline.protectedColumns() == null || pipeline.protectedColumns().isEmpty()) {
      return List.of();
    }
    Map<String, List<String>> featuresByColumn = new TreeMap<>();
    for (FeatureCatalog.Entry entry : catalog.entries()) {
      if (entry.forModels() && entry.existsOn(date) && entry.inputs() != null) {
        entry.inputs().stream()
            .filter(column -> ProtectedTraits.named(column).isPresent())
            .map(column -> featuresByColumn.computeIfAbsent(column, key -> new ArrayList<>()))
            .forEach(features -> features.add(entry.feature().name()));
      }
    }
    featuresByColumn.values().removeIf(all -> !Collections.disjoint(all, pipeline.train().keep()));
    return featuresByColumn.entrySet().stream()
        .map(
            each ->
                "The column %s looks like a customer's %s, and models learn from it. To stop that, list it under 'protected'. If it is meant, name %s in train.keep."
                    .formatted(
                        each.getKey(),
                        ProtectedTraits.named(each.getKey()).orElseThrow(),
                        each.getValue().get(0)))
        .toList();
  }
}
