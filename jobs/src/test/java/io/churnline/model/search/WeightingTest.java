package io.churnline.model.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.churnline.model.data.Example;
import io.churnline.model.data.Thinning;
import io.churnline.pipeline.spec.TrainSpec;
import io.churnline.pipeline.yaml.PipelineFile;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WeightingTest {

  /** The first tenth are churners. */
  private static List<Example> rows(int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> new Example(i, i, i % 30, i < count / 10 ? 1 : 0, new double[0], 1))
        .toList();
  }

  private static TrainSpec train(String settings) {
    String yaml =
        "name: p\nsources: {s: {path: s.csv}}\nchurn: {label: left}\ntrain: {" + settings + "}";
    return new PipelineFile("/p.yaml", yaml, Map.of()).pipeline().train();
  }

  @ParameterizedTest
  @CsvSource({
    "'', 1000, 9000",
    "class_weights: true, 5000, 5000",
    "downsample: 0.5, 1000, 4500",
    "'downsample: 0.5, class_weights: true', 2750, 2750"
  })
  void whatChurnersAndStayersWeighInAll(String settings, double churners, double stayers) {
    List<Example> rows = rows(10_000);
    Weighting weighting = Weighting.of(train(settings), rows, Thinning.NONE, null);

    Map<Boolean, Double> weights =
        rows.stream()
            .filter(weighting::keeps)
            .collect(
                Collectors.partitioningBy(
                    row -> row.label() > 0, Collectors.summingDouble(weighting::of)));

    assertThat(weights.get(true)).isCloseTo(churners, within(1e-6));
    assertThat(weights.get(false)).isCloseTo(stayers, within(0.03 * stayers));
  }

  @Test
  void aFewStayersAreAllKept() {
    assertThat(Weighting.of(train("downsample: 0.1"), rows(20), Thinning.NONE, null).stayersKept())
        .isOne();
  }

  @Test
  void aRampRisesWithTheDateAndAveragesOne() {
    List<Example> rows = rows(30);
    Weighting weighting =
        Weighting.of(train(""), rows, Thinning.NONE, Weighting.Ramp.over(rows, 0));

    double[] weights = rows.stream().mapToDouble(weighting::of).toArray();

    assertThat(weights).isSorted().doesNotHaveDuplicates();
    assertThat(Arrays.stream(weights).sum()).isCloseTo(30, within(1e-9));
  }
}
