package io.churnline.job.campaign;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RandomAssignmentTest {
  private static List<String> picks(int count) {
    return IntStream.range(0, count).mapToObj(Integer::toString).toList();
  }

  @Test
  void theShareOfControlsIsExact() {
    assertThat(
            Collections.frequency(
                RandomAssignment.deal(picks(200), 0.2, "a").values(), Group.CONTROL))
        .isEqualTo(40);
  }

  @Test
  void theOrderOfThePicksDoesNotCount() {
    assertThat(RandomAssignment.deal(List.of("a", "b", "c", "d"), 0.5, "a"))
        .isEqualTo(RandomAssignment.deal(List.of("d", "c", "b", "a"), 0.5, "a"));
  }

  @Test
  void eachOfAFewPicksHasTheSameChance() {
    for (String id : picks(3)) {
      long times =
          IntStream.range(0, 2_000)
              .filter(
                  day ->
                      RandomAssignment.deal(picks(3), 0.2, "day " + day).get(id) == Group.CONTROL)
              .count();

      assertThat(times).isBetween(350L, 450L);
    }
  }
}
