package io.churnline.run;

import io.churnline.connector.SourcePreview;
import io.churnline.connector.schema.SourceColumn;
import io.churnline.connector.schema.SourceSchema;
import io.churnline.job.clean.CleanJob;
import io.churnline.job.features.FeaturesJob;
import io.churnline.job.quality.Checks;
import io.churnline.lake.CleanSchema;
import io.churnline.lake.Lake;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.UserSql;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.Suggestions;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Checks every column name and SQL expression of a pipeline against its input. Writes nothing. */
public final class Preflight {
  private final Pipeline pipeline;
  private final Lake lake;
  private final SparkSession spark;

  private Preflight(Pipeline pipeline, Lake lake, SparkSession spark) {
    this.pipeline = pipeline;
    this.lake = lake;
    this.spark = spark;
  }

  /**
   * A session that is handed out only once the pipeline has passed. No job writes without Spark, so
   * a SettingException comes before any write.
   */
  public static Supplier<SparkSession> before(
      Pipeline pipeline, Lake lake, Supplier<SparkSession> session) {
    AtomicBoolean passed = new AtomicBoolean();
    return () -> {
      if (!passed.get()) {
        new Preflight(pipeline, lake, session.get()).check();
        passed.set(true);
      }
      return session.get();
    };
  }

  private void check() {
    try {
      checkAgainst(false);
    } catch (SettingException e) {
      if (!e.problem().startsWith(UserSql.NO_COLUMN)) {
        throw e;
      }
      // A field of a JSON log may be rare, so only a look at all records proves it absent.
      checkAgainst(true);
    }
  }

  private void checkAgainst(boolean allRecords) {
    Map<String, Dataset<Row>> sources = new LinkedHashMap<>();
    for (String name : pipeline.sources().keySet()) {
      SourceSchema schema = CleanSchema.settled(lake.clean(name).snapshot(), pipeline, name);
      if (schema.columns().isEmpty() || allRecords) {
        schema = SourcePreview.schema(pipeline, name, schema, lake.configuration(), allRecords);
      }
      if (schema.columns().isEmpty()) {
        return; // Nothing to check against; ingest says what is missing.
      }
      checkNames(name, schema.columns().stream().map(SourceColumn::name).toList());
      Dataset<Row> columns = spark.createDataFrame(List.<Row>of(), CleanSchema.columns(schema));
      CleanJob.filter(pipeline, name, columns);
      Checks.checkSettings(pipeline, name, columns);
      sources.put(name, columns);
    }
    FeaturesJob.checkSettings(pipeline, sources);
  }

  private void checkNames(String name, List<String> columns) {
    SourceSpec source = pipeline.sources().get(name);
    String prefix = "sources." + name + ".";
    Map<String, String> named = new LinkedHashMap<>();
    named.put(prefix + "id", source.id());
    named.put(prefix + "time", source.time());
    named.put(pipeline.amount() == null ? "churn.label" : "amount.target", pipeline.labelColumn());
    source.types().keySet().forEach(column -> named.put(prefix + "types." + column, column));
    source.fill().keySet().forEach(column -> named.put(prefix + "fill." + column, column));
    source
        .ignore()
        .forEach(column -> named.put(prefix + "ignore." + source.ignore().indexOf(column), column));
    Objects.requireNonNullElse(source.fixed(), List.<String>of())
        .forEach(column -> named.put(prefix + "fixed." + source.fixed().indexOf(column), column));
    List<String> key = source.duplicates().key();
    key.forEach(column -> named.put(prefix + "duplicates.key." + key.indexOf(column), column));
    named.forEach(
        (setting, column) -> {
          if (column != null && !columns.contains(column)) {
            throw new SettingException(
                setting,
                UserSql.NO_COLUMN + " '" + column + "'. " + Suggestions.forName(column, columns));
          }
        });
  }
}
