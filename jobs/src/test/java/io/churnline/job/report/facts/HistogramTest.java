package io.churnline.job.report.facts;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.job.monitor.Bins;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.columns.ReasonWording;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class HistogramTest {
  private static List<String> bands(Bins bins, Stream<?> values) {
    Histogram histogram = new Histogram(new FeatureInfo("x", "x", bins.categorical()), bins, 1);
    values.forEach(value -> histogram.add(value, new double[] {1}));
    return histogram.bands().stream().map(band -> band.label() + ": " + band.rows()).toList();
  }

  @Test
  void bandsOfWholeNumbersDoNotOverlap() {
    assertThat(bands(Bins.ofNumbers(2, 5), Stream.of(1, 2, 3, 5, 9, null)))
        .containsExactly("1 to 2: 2", "3 to 5: 2", "6 to 9: 1", "(missing): 1");
  }

  @Test
  void aFewNumbersHaveABandEach() {
    assertThat(bands(Banding.ofNumbers(new double[] {0, 1, 1, 2}), Stream.of(0, 1, 1, 2)))
        .containsExactly("0: 1", "1: 2", "2: 1");
  }

  @Test
  void aValueThatMayBeOneCustomersOwnIsNotNamed() {
    List<String> values = List.of("basic", "basic", "basic", "ann@example.com", "ann@example.com");

    assertThat(bands(Banding.ofLevels(values.stream()), values.stream()))
        .containsExactly("basic: 3", "(other): 2");
  }

  @Test
  void yearsAreNotRoundedIntoOneBand() {
    assertThat(Banding.ofNumbers(IntStream.range(2000, 2025).asDoubleStream().toArray()).rest())
        .isEqualTo(7);
  }

  @Test
  void sharesAreInPercent() {
    FeatureInfo share =
        new FeatureInfo("x", "x", false, ReasonWording.of("x", ReasonWording.Unit.SHARE));
    Histogram histogram = new Histogram(share, Bins.ofNumbers(0.5), 1);
    Stream.of(0.0, 0.1429).forEach(value -> histogram.add(value, new double[] {1}));

    assertThat(histogram.bands().get(0).label()).isEqualTo("0% to 14.3%");
  }
}
