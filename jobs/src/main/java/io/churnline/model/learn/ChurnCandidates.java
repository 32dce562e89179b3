package io.churnline.model.learn;

import static io.churnline.pipeline.spec.Parameter.COLSAMPLE;
import static io.churnline.pipeline.spec.Parameter.REG_PARAM;
import static io.churnline.pipeline.spec.Parameter.STEP_SIZE;

import io.churnline.connector.spi.Limits;
import io.churnline.model.data.Sample;
import io.churnline.pipeline.spec.Family;
import java.util.stream.Stream;

/** Trees of two depths beside logistic regressions, in one round. */
public final class ChurnCandidates extends Candidates {
  private static final int FEW_CELLS = 300_000;

  private final Depths depths;

  public ChurnCandidates(Sample sample, Limits limits) {
    super(sample, limits);
    this.depths = limits.depths();
  }

  @Override
  public void open(Round round) {
    round.attempt(
        Stream.of(
                trees(depths.shallow(), depths.deep()),
                whereCheap(),
                linear(Family.LOGISTIC_REGRESSION))
            .flatMap(each -> each));
  }

  /** A small table affords the two extremes: effects that only add up, and deep rules. */
  private Stream<Candidate> whereCheap() {
    if (!xgboost || !depths.extremes() || (long) rows * width > FEW_CELLS) {
      return Stream.empty();
    }
    return Stream.of(
        boosted(1).with(STEP_SIZE, 0.15), boosted(7).with(COLSAMPLE, 0.8).with(REG_PARAM, 5));
  }
}
