package io.churnline.connector;

import io.churnline.connector.file.CsvFile;
import io.churnline.connector.file.FileSource;
import io.churnline.connector.spi.Sink;
import io.churnline.connector.spi.Source;
import io.churnline.pipeline.spec.SourceSpec;
import java.nio.file.Path;
import java.time.ZoneId;
import org.apache.hadoop.conf.Configuration;

/** The one place that knows which kind of source or sink a setting means. */
public final class Connectors {
  private Connectors() {}

  public static Source source(SourceSpec spec, Configuration conf) {
    return new FileSource(spec, conf);
  }

  /**
   * @param raw true to leave text as it is, though a spreadsheet would run it as a formula
   */
  public static Sink sink(Path file, ZoneId zone, boolean raw) {
    return new CsvFile(file, zone, raw);
  }
}
