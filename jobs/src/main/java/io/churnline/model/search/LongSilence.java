package io.churnline.model.search;

import io.churnline.model.data.Example;
import io.churnline.model.data.Sample;
import io.churnline.model.encode.Encoder;
import io.churnline.model.encode.Term;
import io.churnline.model.learn.Linear;
import io.churnline.model.learn.Member;
import io.churnline.model.outcome.ChurnOutcome;
import io.churnline.model.outcome.RawScale;
import io.churnline.pipeline.Pipeline;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.stat.StatUtils;

/**
 * A young company's labels show only short silences, so a model cannot tell a month's from a
 * year's. Where churn is silence itself, the odds go on rising in step with one that is longer than
 * any that the model has seen.
 */
final class LongSilence {
  private LongSilence() {}

  /** What to add to the winner. Empty where the examples hold every silence that the cohort can. */
  static Optional<Member> member(
      Pipeline pipeline, Sample sample, List<Integer> usable, Trial winner) {
    int recency = sample.inputs().indexOf(Sample.RECENCY);
    if (!pipeline.target().growsWithSilence()
        || !winner.candidate().automatic()
        || !winner.scale().equals(RawScale.MARGIN)
        || !usable.contains(recency)) {
      return Optional.empty();
    }
    double longest = StatUtils.max(Example.column(sample.rows(), recency));
    if (longest + 1 >= pipeline.activeWithin()) {
      return Optional.empty();
    }
    Term beyond = new Term.Curve(recency, longest, longest, Double.MAX_VALUE, 1, true);
    // Calibration multiplies raw scores by this slope.
    double slope = ((ChurnOutcome) winner.outcome()).calibration().slope();
    return Optional.of(
        new Member(
            new Encoder(List.of(beyond), new double[] {beyond.of(longest)}, new double[] {1}),
            new Linear(new double[] {1 / slope}, 0, new double[] {0}, new double[0]),
            1));
  }
}
