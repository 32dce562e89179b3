package io.churnline.cli.setup;

import io.churnline.job.quality.IdOverlap;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.QualitySpec;
import java.io.PrintWriter;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;

/** The {@code ids} gate, as {@code check} sees it. */
final class SharedIds {
  private final Pipeline pipeline;
  private final Map<String, Inspection> inspections;
  private final Configuration conf;

  SharedIds(Pipeline pipeline, Map<String, Inspection> inspections, Configuration conf) {
    this.pipeline = pipeline;
    this.inspections = new HashMap<>(inspections);
    this.conf = conf;
  }

  void check(String source, String main, PrintWriter out, List<String> faults) {
    List<String> both = List.of(source, main);
    IdOverlap overlap = overlap(source, main);
    // The first records of two inputs may well be of different customers.
    if (!overlap.matches() && !areWhole(both)) {
      both.stream()
          .filter(name -> !inspections.get(name).complete())
          .forEach(name -> inspections.put(name, Inspection.wholeIfSmall(pipeline, name, conf)));
      overlap = overlap(source, main);
    }
    if (overlap.ids() == 0 || overlap.customers() == 0) {
      return;
    }
    String finding =
        "The ids of %s%s: %s."
            .formatted(
                source,
                areWhole(both) ? "" : ", in the part that was read",
                overlap.describe(source, main));
    if (!overlap.matches()
        && areWhole(both)
        && overlap.action(pipeline, source) == QualitySpec.Action.FAIL) {
      faults.add(finding);
    } else {
      out.println(finding);
    }
  }

  private boolean areWhole(List<String> sources) {
    return sources.stream().map(inspections::get).allMatch(Inspection::complete);
  }

  private IdOverlap overlap(String source, String main) {
    Set<String> ids = idsOf(source);
    Set<String> customers = idsOf(main);
    return new IdOverlap(
        ids.size(), ids.stream().filter(customers::contains).count(), customers.size());
  }

  private Set<String> idsOf(String source) {
    Set<String> ids = new HashSet<>();
    inspections
        .get(source)
        .forEachRow(
            row -> {
              if (row.typed().rejection() == null) {
                ids.add(row.typed().entityId());
              }
            });
    return ids;
  }
}
