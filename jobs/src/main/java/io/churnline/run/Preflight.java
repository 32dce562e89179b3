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
import io.churnline.pipeline.spec.UnknownColumnException;
import io.churnline.support.Suggestions;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
    } catch (UnknownColumnException e) {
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
    for (Map.Entry<String, String> named : pipeline.namedColumns(name).entrySet()) {
      String column = named.getValue();
      if (!columns.contains(column)) {
        throw new UnknownColumnException(
            named.getKey(), column, Suggestions.forName(column, columns));
      }
    }
  }
}
