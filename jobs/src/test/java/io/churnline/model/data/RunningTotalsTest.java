package io.churnline.model.data;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RunningTotalsTest {
  private static final int TOTAL = 0;
  private static final int LAST_WEEK = 1;
  private static final int TENURE = 2;

  @Test
  void aTotalThatGrowsForEveryoneIsOneAndAWindowThatIsFullIsNot() {
    RunningTotals totals = new RunningTotals(examples(0));

    assertThat(totals.include(TOTAL)).isTrue();
    assertThat(totals.include(TENURE)).isTrue();
    assertThat(totals.include(LAST_WEEK)).isFalse();
  }

  @Test
  void inAnOldBusinessNothingIs() {
    RunningTotals totals = new RunningTotals(examples(520));

    assertThat(IntStream.of(TOTAL, LAST_WEEK, TENURE).filter(totals::include)).isEmpty();
  }

  /** Ten weeks of customers who joined up to so many weeks before them. */
  private static List<Example> examples(int oldest) {
    Random random = new Random(8);
    List<Example> rows = new ArrayList<>();
    for (int customer = 0; customer < 200; customer++) {
      double weeks = random.nextInt(oldest + 1);
      double total = 5 * weeks;
      for (int week = 0; week < 10; week++) {
        double spent = random.nextInt(11);
        total += spent;
        rows.add(
            new Example(
                customer, rows.size(), 7 * week, 0, new double[] {total, spent, weeks + week}, 1));
      }
    }
    return rows;
  }
}
