package io.churnline.model.card;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.model.data.Example;
import io.churnline.model.data.Inputs;
import io.churnline.pipeline.columns.FeatureInfo;
import java.util.List;
import java.util.TreeSet;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RedundantFeatureTest {
  private static final List<String> ADD_ON = List.of("yes", "no", "no line");

  private static Inputs.Input number(String name) {
    return new Inputs.Input(new FeatureInfo(name, name, false), List.of(), List.of());
  }

  private static List<RedundantFeature> among(
      List<Inputs.Input> inputs, IntFunction<double[]> row) {
    List<Example> rows =
        IntStream.range(0, 300).mapToObj(i -> new Example(i, i, 0, 0, row.apply(i), 1)).toList();
    return RedundantFeature.among(new Inputs(inputs), new TreeSet<>(List.of(0, 1)), rows);
  }

  @Test
  void aMultipleRepeatsTheEarlierColumn() {
    assertThat(among(List.of(number("minutes"), number("charge")), i -> new double[] {i, i / 6.0}))
        .containsExactly(new RedundantFeature("charge", null, "minutes", null));
  }

  @Test
  void oneHugeCustomerMakesNoTwins() {
    IntFunction<double[]> row =
        i -> i == 0 ? new double[] {1e6, 1e6} : new double[] {i % 7, i % 11};

    assertThat(among(List.of(number("orders"), number("spend")), row)).isEmpty();
  }

  @Test
  void oneLevelCanRepeatAnotherColumn() {
    Inputs.Input backup =
        new Inputs.Input(new FeatureInfo("backup", "backup", true), ADD_ON, List.of());

    assertThat(
            among(List.of(number("line"), backup), i -> new double[] {i % 3 == 2 ? 0 : 1, i % 3}))
        .containsExactly(new RedundantFeature("backup", "no line", "line", null));
  }
}
