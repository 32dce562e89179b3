package io.churnline.job.ingest;

import io.churnline.connector.Connectors;
import io.churnline.connector.spi.Due;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.source.SourceRole;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.time.Dates;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;

/** Whether a day's records have all come, judged without reading them. */
public final class InputSensor {
  private InputSensor() {}

  /** For each source that a run for these dates should still wait for, why. */
  public static List<String> awaited(
      Pipeline pipeline, Dates dates, Instant now, Configuration conf) {
    List<String> awaited = new ArrayList<>();
    for (String name : pipeline.sources().keySet()) {
      SourceRole role = pipeline.role(name);
      if (!role.has(Trait.SHAPES_LISTS)) {
        continue;
      }
      Due daily = pipeline.mayBeQuiet(name) ? Due.UNLESS_QUIET : Due.EVERY_DAY;
      Connectors.source(role.spec(), conf)
          .awaited(dates, pipeline.timezone(), role.has(Trait.DUE_DAILY) ? daily : Due.ONCE, now)
          .ifPresent(why -> awaited.add(name + " " + why));
    }
    return awaited;
  }
}
