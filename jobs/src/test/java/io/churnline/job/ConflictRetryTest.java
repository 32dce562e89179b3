package io.churnline.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.lake.table.ConcurrentChangeException;
import io.churnline.support.DataException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ConflictRetryTest {
  private int attempts;

  private String failingTwiceWith(RuntimeException failure) {
    if (++attempts <= 2) {
      throw failure;
    }
    return "done";
  }

  @Test
  void workStartsOverAfterARival() {
    assertThat(
            ConflictRetry.outlast(() -> failingTwiceWith(new ConcurrentChangeException("a table"))))
        .isEqualTo("done");
  }

  @Test
  void badDataIsNotTriedAgain() {
    DataException failure = new DataException("a bad file");

    assertThatThrownBy(() -> ConflictRetry.outlast(() -> failingTwiceWith(failure)))
        .isSameAs(failure);
    assertThat(attempts).isOne();
  }

  @Test
  void aRivalThatNeverStopsIsGivenUpOn() {
    ConflictRetry retry = new ConflictRetry();

    assertThat(IntStream.range(0, 100).filter(attempt -> retry.isAllowed()).count()).isEqualTo(30);
    assertThat(retry.follows(new ConcurrentChangeException("a table"))).isFalse();
  }
}
