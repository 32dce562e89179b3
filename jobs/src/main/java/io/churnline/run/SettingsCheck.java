package io.churnline.run;

import io.churnline.connector.schema.SourceColumn;
import io.churnline.connector.schema.SourceSchema;
import io.churnline.connector.schema.SqlLiterals;
import io.churnline.connector.spi.ColumnNames;
import io.churnline.job.ProtectedColumns;
import io.churnline.job.clean.CleanJob;
import io.churnline.job.features.FeaturesJob;
import io.churnline.job.features.plan.ColumnRoles;
import io.churnline.job.quality.Checks;
import io.churnline.lake.CleanSchema;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.CohortSpec;
import io.churnline.pipeline.spec.FeaturesSpec;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.pipeline.spec.SettingFaults;
import io.churnline.pipeline.spec.UnknownColumnException;
import io.churnline.support.Suggestions;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Holds a pipeline's column names and SQL against the columns of its sources, and reads no row. */
public final class SettingsCheck {
  private SettingsCheck() {}

  /**
   * @param schemas of every source; empty for one that has no records yet
   * @param seen the columns that a look at all records has met, with or without a value
   * @param spark empty to check only what needs none
   * @throws SettingException with every fault
   */
  public static void run(
      Pipeline pipeline,
      Map<String, SourceSchema> schemas,
      Collection<String> seen,
      Optional<SparkSession> spark) {
    Set<String> empty =
        seen.stream().map(ColumnNames::key).collect(Collectors.toCollection(HashSet::new));
    schemas.values().forEach(schema -> empty.removeAll(schema.byKey().keySet()));
    SettingFaults faults =
        new SettingFaults(
            fault ->
                fault instanceof UnknownColumnException unknown
                        && empty.contains(ColumnNames.key(unknown.column()))
                    ? unknown.withoutValues()
                    : fault);
    // Without the columns of a source, nothing is known of the features that it gives.
    boolean allKnown = true;
    boolean namesHold = true;
    List<String> all = new ArrayList<>();
    List<List<String>> numbers = new ArrayList<>();
    for (String name : schemas.keySet()) {
      List<String> columns = schemas.get(name).columns().stream().map(SourceColumn::name).toList();
      all.addAll(columns);
      numbers.add(ColumnRoles.numbersIn(CleanSchema.columns(schemas.get(name))));
      if (columns.isEmpty()) {
        allKnown &= !pipeline.role(name).has(Trait.SHAPES_LISTS);
        continue;
      }
      faults.check(() -> SqlLiterals.requireSpelt(pipeline, name, schemas.get(name)));
      for (Map.Entry<String, String> named : pipeline.namedColumns(name).entrySet()) {
        String column = named.getValue();
        if (!columns.contains(column)) {
          faults.add(
              new UnknownColumnException(
                  named.getKey(), column, Suggestions.forName(column, columns)));
          namesHold &= !pipeline.source(name).periodColumns().contains(column);
        }
      }
    }
    if (allKnown) {
      faults.check(() -> ProtectedColumns.requireAmong(pipeline, all));
      faults.check(() -> FeaturesJob.checkNumbers(pipeline, numbers));
    }
    if (spark.isPresent()) {
      checkSql(pipeline, schemas, spark.get(), allKnown && namesHold, faults);
    }
    faults.requireNone();
  }

  private static void checkSql(
      Pipeline pipeline,
      Map<String, SourceSchema> schemas,
      SparkSession spark,
      boolean withFeatures,
      SettingFaults faults) {
    Map<String, Dataset<Row>> sources = new LinkedHashMap<>();
    schemas.forEach(
        (name, schema) -> {
          Dataset<Row> columns = spark.createDataFrame(List.<Row>of(), CleanSchema.columns(schema));
          sources.put(name, columns);
          if (!schema.columns().isEmpty()) {
            faults.check(() -> CleanJob.filter(pipeline, name, columns));
            faults.check(() -> Checks.checkSettings(pipeline, name, columns));
          }
        });
    if (withFeatures) {
      faults.check(
          () ->
              FeaturesJob.checkSettings(pipeline, sources, ProtectedColumns.of(pipeline, schemas)));
    }
  }

  /** The columns that {@link #run} did not find. */
  public static Stream<String> unknownColumns(SettingException faults) {
    return faults.all().stream()
        .filter(UnknownColumnException.class::isInstance)
        .map(fault -> ((UnknownColumnException) fault).column());
  }

  /** Whether the pipeline has SQL or names a feature. */
  public static boolean needsSpark(Pipeline pipeline) {
    FeaturesSpec features = pipeline.features();
    CohortSpec cohort = pipeline.cohort();
    return pipeline.target().sql().isPresent()
        || pipeline.except().isPresent()
        || Stream.of(cohort.events(), cohort.activeDays(), cohort.run(), pipeline.report().value())
            .anyMatch(Objects::nonNull)
        || !Stream.of(
                features.aggregates().keySet(),
                features.derived().keySet(),
                features.use(),
                pipeline.train().keep(),
                cohort.used(),
                pipeline.quality().checks().keySet())
            .allMatch(Collection::isEmpty)
        || pipeline.sources().values().stream().anyMatch(source -> source.filter() != null);
  }
}
