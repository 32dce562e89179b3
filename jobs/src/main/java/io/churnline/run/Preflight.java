package io.churnline.run;

import io.churnline.connector.Connectors;
import io.churnline.connector.SourcePreview;
import io.churnline.connector.schema.SourceSchema;
import io.churnline.connector.spi.Source;
import io.churnline.lake.CleanSchema;
import io.churnline.lake.Lake;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.SettingException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.apache.spark.sql.SparkSession;

/** Checks every column name and SQL expression of a pipeline against its input. Writes nothing. */
public final class Preflight {
  private final Pipeline pipeline;
  private final Lake lake;
  private final Set<String> seen = new HashSet<>();
  private final Optional<SparkSession> spark;

  private Preflight(Pipeline pipeline, Lake lake, Optional<SparkSession> spark) {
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
        check(pipeline, lake, Optional.of(session.get()));
        passed.set(true);
      }
      return session.get();
    };
  }

  /**
   * For a dry run, which starts Spark only if there is SQL to check.
   *
   * @throws SettingException with every fault
   */
  public static void now(Pipeline pipeline, Lake lake, Supplier<SparkSession> session) {
    boolean needed =
        SettingsCheck.needsSpark(pipeline)
            || pipeline.sources().values().stream()
                .anyMatch(source -> Connectors.source(source, lake.configuration()).needsSpark());
    check(pipeline, lake, needed ? Optional.of(session.get()) : Optional.empty());
  }

  private static void check(Pipeline pipeline, Lake lake, Optional<SparkSession> spark) {
    Preflight preflight = new Preflight(pipeline, lake, spark);
    try {
      preflight.checkAgainst(false);
    } catch (SettingException e) {
      // A field of a JSON log may be rare, so only a look at all records proves it absent.
      if (SettingsCheck.unknownColumns(e).noneMatch(preflight::mayBeRare)) {
        throw e;
      }
      preflight.checkAgainst(true);
    }
  }

  /** A table lists its columns, so a misspelt one is not looked for in millions of rows. */
  private boolean mayBeRare(String name) {
    return pipeline.sources().keySet().stream().anyMatch(source -> input(source).mayHave(name));
  }

  private Source input(String name) {
    return Connectors.source(pipeline.source(name), lake.configuration());
  }

  private void checkAgainst(boolean allRecords) {
    Map<String, SourceSchema> schemas = new LinkedHashMap<>();
    for (String name : pipeline.sources().keySet()) {
      SourceSchema schema = CleanSchema.settled(lake.clean(name).snapshot(), pipeline, name);
      if (schema.columns().isEmpty() || allRecords) {
        schema = preview(name, schema, allRecords);
      }
      schemas.put(name, schema);
    }
    SettingsCheck.run(pipeline, schemas, allRecords ? seen : Set.of(), spark);
  }

  private SourceSchema preview(String name, SourceSchema settled, boolean allRecords) {
    Snapshot<Stamps.RawFile> raw = lake.raw(name).snapshot();
    // A rebuild needs no database. A column that the lake lacks may be new there, though.
    if (input(name).server().isPresent() && raw.rows() > 0 && !allRecords) {
      return RawPreview.schema(pipeline, name, raw, lake.configuration());
    }
    return SourcePreview.schema(pipeline, name, settled, lake.configuration(), allRecords, seen);
  }
}
