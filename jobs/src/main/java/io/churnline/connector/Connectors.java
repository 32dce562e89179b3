package io.churnline.connector;

import io.churnline.connector.database.CatalogSource;
import io.churnline.connector.database.JdbcSink;
import io.churnline.connector.database.JdbcSource;
import io.churnline.connector.database.TableNaming;
import io.churnline.connector.file.CsvFile;
import io.churnline.connector.file.FileSource;
import io.churnline.connector.file.InputFiles;
import io.churnline.connector.file.ParquetFile;
import io.churnline.connector.spi.Dataset;
import io.churnline.connector.spi.Sink;
import io.churnline.connector.spi.Source;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.PublishSpec;
import io.churnline.pipeline.spec.SourceSpec;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;

/** The one place that knows which kind of source or sink a setting means. */
public final class Connectors {
  private Connectors() {}

  public static Source source(SourceSpec spec, Configuration conf) {
    return switch (spec.place()) {
      case FILES -> new FileSource(spec, conf);
      case DATABASE -> new JdbcSource(spec);
      case CATALOG -> new CatalogSource(spec);
    };
  }

  /** The source that reads this file, or would if it were there. */
  public static Optional<String> sourceReading(String file, Pipeline pipeline) {
    return pipeline.sources().entrySet().stream()
        .filter(source -> source.getValue().place() == SourceSpec.Place.FILES)
        .filter(
            source ->
                Stream.of(source.getValue().path(), source.getValue().score())
                    .anyMatch(path -> path != null && InputFiles.includes(path, file)))
        .map(Map.Entry::getKey)
        .findFirst();
  }

  public static Sink sink(PublishSpec spec, ZoneId zone, Configuration conf) {
    if (spec.url() != null) {
      return new JdbcSink(spec.database(), spec.table());
    }
    return spec.path().toLowerCase(Locale.ROOT).endsWith(".csv")
        ? new CsvFile(spec.path(), conf, zone, spec.keepsRawText())
        : new ParquetFile(spec.path(), conf);
  }

  /**
   * @param raw true to leave text as it is, though a spreadsheet would run it as a formula
   */
  public static Sink sink(Path file, ZoneId zone, boolean raw) {
    return new CsvFile(file.toString(), null, zone, raw);
  }

  /** Where a list is published, for lineage. */
  public static Dataset dataset(PublishSpec spec) {
    return spec.url() != null
        ? TableNaming.at(spec.url()).table(spec.table())
        : Dataset.at(spec.path());
  }
}
