package io.churnline.job.features.plan;

import io.churnline.job.ProtectedColumns;
import io.churnline.lake.FeatureCatalog;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.Pipeline;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The columns of {@code features}, in order.
 *
 * @param forReportOnly the names of those that no model may learn from
 */
public record FeatureSet(
    List<Feature> all, Set<String> forReportOnly, FeatureCatalog.LeftOut leftOut)
    implements Serializable {
  public FeatureCatalog catalog(Pipeline pipeline) {
    List<String> use = pipeline.features().use();
    FeatureWarmUp settling = new FeatureWarmUp(all);
    Map<String, List<String>> inputs = FeatureInputs.of(all);
    List<FeatureCatalog.Entry> entries = new ArrayList<>();
    for (Feature f : all) {
      if (ProtectedColumns.isGroupColumn(f.name())) {
        continue;
      }
      boolean used = (use.isEmpty() || use.contains(f.name())) && !forReportOnly.contains(f.name());
      List<String> parts = inputs.get(f.name());
      entries.add(new FeatureCatalog.Entry(f.info(), f.since(), used, settling.days(f), parts));
    }
    return new FeatureCatalog(
        Fingerprints.features(pipeline),
        List.copyOf(entries),
        leftOut.equals(FeatureCatalog.LeftOut.NOTHING) ? null : leftOut);
  }
}
