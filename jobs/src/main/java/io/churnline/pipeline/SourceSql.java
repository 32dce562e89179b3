package io.churnline.pipeline;

import io.churnline.pipeline.spec.CohortSpec;
import io.churnline.pipeline.spec.FeaturesSpec;
import java.util.LinkedHashMap;
import java.util.Map;

/** The SQL of a pipeline that reads the rows of one source. */
public final class SourceSql {
  private final Pipeline pipeline;
  private final String source;
  private final Map<String, String> found = new LinkedHashMap<>();

  private SourceSql(Pipeline pipeline, String source) {
    this.pipeline = pipeline;
    this.source = source;
  }

  /** By the key of its setting. */
  public static Map<String, String> of(Pipeline pipeline, String source) {
    SourceSql sql = new SourceSql(pipeline, source);
    sql.add("sources." + source + ".filter", pipeline.source(source).filter(), source);
    pipeline.target().sql().ifPresent(label -> sql.add(label.key(), label.text(), label.source()));
    sql.add("churn.except", pipeline.except().orElse(null), pipeline.customerSource());
    sql.addCohort(pipeline.cohort());
    sql.addFeatures(pipeline.features());
    pipeline
        .quality()
        .checks()
        .forEach(
            (name, check) ->
                sql.add("quality.checks." + name + ".sql", check.sql(), check.source()));
    return sql.found;
  }

  private void addCohort(CohortSpec cohort) {
    cohort
        .thresholds()
        .forEach((name, rule) -> add("cohort." + name + ".where", rule.where(), rule.source()));
    for (int i = 0; i < cohort.used().size(); i++) {
      CohortSpec.Use use = cohort.used().get(i);
      add("cohort.used." + i + ".event", use.event(), use.source());
    }
  }

  private void addFeatures(FeaturesSpec features) {
    features
        .aggregates()
        .forEach(
            (name, aggregate) -> {
              String at = "features.aggregates." + name + ".";
              add(at + "where", aggregate.where(), aggregate.source());
              Map.Entry<String, String> operation = aggregate.operation();
              add(at + operation.getKey(), operation.getValue(), aggregate.source());
            });
    // A formula reads a customer table's columns, and features that keep the name of a column.
    features.derived().forEach((name, sql) -> add("features.derived." + name, sql, source));
  }

  private void add(String key, String sql, String from) {
    if (sql != null && source.equals(pipeline.sourceOrMain(from))) {
      found.put(key, sql);
    }
  }
}
