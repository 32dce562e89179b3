package io.churnline.job.quality;

import io.churnline.pipeline.spec.QualitySpec;
import java.time.LocalDate;
import java.util.Optional;

/** Turns what one source's gates measure into verdicts. */
record Verdicts(String source, QualitySpec quality) {
  /** What a verdict is about. Its first day is the one to accept. */
  record Subject(String name, LocalDate from, LocalDate to) {
    static Subject of(LocalDate day) {
      return new Subject(day.toString(), day, day);
    }
  }

  /** Empty for a gate that is ignored. */
  Optional<GateResult> of(
      String gate, Subject subject, boolean met, QualitySpec.Action action, String measurement) {
    boolean accepted = subject.from() != null && quality.accept().contains(subject.from());
    return of(gate, subject, met, accepted, action, measurement);
  }

  Optional<GateResult> of(
      String gate,
      Subject subject,
      boolean met,
      boolean accepted,
      QualitySpec.Action action,
      String measurement) {
    if (action == QualitySpec.Action.IGNORE) {
      return Optional.empty();
    }
    GateResult.Verdict verdict;
    if (met) {
      verdict = GateResult.Verdict.PASSED;
    } else if (accepted) {
      verdict = GateResult.Verdict.ACCEPTED;
    } else {
      verdict =
          action == QualitySpec.Action.FAIL ? GateResult.Verdict.FAILED : GateResult.Verdict.WARNED;
    }
    return Optional.of(
        new GateResult(
            source, gate, subject.name(), verdict, measurement, subject.from(), subject.to()));
  }
}
