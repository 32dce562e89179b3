package io.churnline.job;

import java.util.Map;
import java.util.TreeMap;

/** What a job did: counts by name, and none if it had nothing to do. */
public record JobResult(Map<String, Long> counts) {
  public static final JobResult NOTHING = new JobResult(Map.of());

  public static JobResult of(String name, long count) {
    return new JobResult(Map.of(name, count));
  }

  public JobResult and(String name, long count) {
    return and(of(name, count));
  }

  public JobResult and(JobResult other) {
    Map<String, Long> sum = new TreeMap<>(counts);
    other.counts.forEach((name, count) -> sum.merge(name, count, Long::sum));
    return new JobResult(sum);
  }

  public boolean worked() {
    return !counts.isEmpty();
  }
}
