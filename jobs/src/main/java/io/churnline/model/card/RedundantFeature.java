package io.churnline.model.card;

import io.churnline.model.data.Example;
import io.churnline.model.data.Inputs;
import io.churnline.model.data.Stats;
import io.churnline.pipeline.columns.FeatureInfo;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * A feature that says what another does, as a call's charge does its minutes. Where a level is
 * named, only rows with that level are meant: "no internet" may stand in several columns.
 *
 * @param level null for a number
 * @param originalLevel null for a number
 */
public record RedundantFeature(
    String feature, String level, String original, String originalLevel) {
  private static final double CORRELATION = 0.98;
  // One huge customer can make any two amounts correlate, but not their ranks.
  private static final double RANK_CORRELATION = 0.9;
  private static final int ROWS = 1_000;
  private static final int FEWEST_ROWS = 30;
  private static final double LEAST_SHARE_OF_LEVEL = 0.05;

  @SuppressWarnings("ArrayRecordComponent")
  private record Signal(FeatureInfo feature, String level, double[] values) {
    boolean repeats(Signal other) {
      return !feature.topic().equals(other.feature.topic())
          && Math.abs(Stats.correlation(values, other.values)) >= CORRELATION
          && Math.abs(Stats.correlation(Stats.ranks(values), Stats.ranks(other.values)))
              >= RANK_CORRELATION;
    }
  }

  /** An original is the first, and the easier to read out. It is listed before it is repeated. */
  static List<RedundantFeature> among(Inputs inputs, Set<Integer> used, List<Example> all) {
    List<Example> rows = Example.spread(all, ROWS);
    if (rows.size() < FEWEST_ROWS) {
      return List.of();
    }
    List<Signal> signals =
        used.stream()
            .flatMap(index -> signals(inputs.get(index), Example.column(rows, index)))
            .sorted(Comparator.comparing(signal -> signal.feature().wordedAsLastResort()))
            .toList();
    List<RedundantFeature> twins = new ArrayList<>();
    for (int i = 0; i < signals.size(); i++) {
      Signal copy = signals.get(i);
      signals.stream()
          .limit(i)
          .filter(copy::repeats)
          .findFirst()
          .map(
              it ->
                  new RedundantFeature(
                      copy.feature().name(), copy.level(), it.feature().name(), it.level()))
          .ifPresent(twins::add);
    }
    return twins;
  }

  private static Stream<Signal> signals(Inputs.Input input, double[] values) {
    if (!input.info().categorical()) {
      return Stream.of(new Signal(input.info(), null, Stats.filled(values, Stats.median(values))));
    }
    return IntStream.range(0, Math.min(input.levels().size(), (int) (1 / LEAST_SHARE_OF_LEVEL)))
        .mapToObj(
            code ->
                new Signal(
                    input.info(),
                    input.levels().get(code),
                    Arrays.stream(values).map(value -> value == code ? 1 : 0).toArray()))
        .filter(signal -> StatUtils.mean(signal.values()) >= LEAST_SHARE_OF_LEVEL);
  }
}
