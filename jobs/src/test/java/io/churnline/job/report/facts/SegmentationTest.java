package io.churnline.job.report.facts;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.job.monitor.Bins;
import io.churnline.pipeline.columns.FeatureInfo;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.util.StatCounter;
import org.junit.jupiter.api.Test;

class SegmentationTest {
  private static final List<String> LEVELS = List.of("a", "b", "c", "d", "e");

  /** Thirty features of 2,000 customers, where only level a of the first may change the churn. */
  private static List<Segmentation> found(double churnOfA, long seed) {
    Random random = new Random(seed);
    List<Histogram> spreads =
        IntStream.range(0, 30)
            .mapToObj(i -> new FeatureInfo("f" + i, "f" + i, true))
            .map(feature -> new Histogram(feature, Bins.ofLevels(LEVELS), 1))
            .toList();
    StatCounter labels = new StatCounter();
    for (int row = 0; row < 2000; row++) {
      int[] levels = random.ints(spreads.size(), 0, LEVELS.size()).toArray();
      double[] left = {random.nextDouble() < (levels[0] == 0 ? churnOfA : 0.05) ? 1 : 0};
      labels.merge(left[0]);
      for (int i = 0; i < levels.length; i++) {
        spreads.get(i).add(LEVELS.get(levels[i]), left);
      }
    }
    return Segmentation.of(spreads, labels, ScoreScale.RATE);
  }

  @Test
  void noiseSeldomShowsASegment() {
    assertThat(LongStream.range(0, 100).filter(seed -> !found(0.05, seed).isEmpty()).count())
        .isLessThan(10);
  }

  @Test
  void aRealDifferenceShowsBesideAllOthers() {
    List<Segmentation> found = found(0.12, 1);

    assertThat(found).extracting(each -> each.feature().name()).containsExactly("f0");
    assertThat(found.get(0).all().get(0).label()).isEqualTo("a");
    assertThat(found.get(0).all().stream().mapToLong(Histogram.Band::rows).sum()).isEqualTo(2000);
  }
}
