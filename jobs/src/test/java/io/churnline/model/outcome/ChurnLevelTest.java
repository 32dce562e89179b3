package io.churnline.model.outcome;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.model.data.Example;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each as-of date has 2,000 customers. The newest may lie off the weekly grid. */
class ChurnLevelTest {
  @ParameterizedTest
  @CsvSource({
    "a new rate for two weeks, 0 7 14 21 28 35, 60 60 60 60 180 180, 28",
    "a fall for two weeks, 0 7 14 21 28 35, 180 180 180 180 60 60, 28",
    "a new rate that labels take in by degrees, 0 7 14 21 28 35 42, 200 200 200 200 260 320 380, 35",
    "one odd week, 0 7 14 21 28 35, 60 60 60 60 60 180, 0",
    "one quiet week, 0 7 14 21 28 35, 180 180 180 180 180 20, 0",
    "one odd week in two labels, 0 7 14 21 28 32, 60 60 60 60 110 180, 0",
    "an odd week that is just over, 0 7 14 21 28 35 42 49 53, 60 60 60 60 60 60 200 200 60, 0",
    "a dip that ended two weeks ago, 0 7 14 21 28 35 42 49 56 63, 200 200 200 200 100 100 100 100 200 200, 56"
  })
  void aChangeMustShowInTwoWeeks(String name, String days, String leavers, int from) {
    assertThat(lastChange(days, leavers, 1)).as(name).isEqualTo(from);
  }

  @Test
  void theCopiesOfAControlAreNoFurtherEvidence() {
    String days = "0 7 14 21 28 35";
    String leavers = "10 10 10 10 17 17";

    assertThat(lastChange(days, leavers, 10)).isEqualTo(lastChange(days, leavers, 1)).isZero();
  }

  private static int lastChange(String days, String leavers, int copies) {
    int[] dates = numbers(days);
    int[] left = numbers(leavers);
    List<Example> rows = new ArrayList<>();
    for (int date = 0; date < dates.length; date++) {
      for (int i = 0; i < 2000; i++) {
        long id = date * 2000L + i;
        Example row = new Example(id, id, dates[date], i < left[date] ? 1 : 0, new double[0], 1);
        rows.addAll(Collections.nCopies(copies, row));
      }
    }
    double[] risks = new double[rows.size()];
    Arrays.fill(risks, Example.meanLabel(rows));
    return ChurnLevel.dayOfLastChange(risks, rows);
  }

  private static int[] numbers(String text) {
    return Arrays.stream(text.split(" ", -1)).mapToInt(Integer::parseInt).toArray();
  }
}
