package io.churnline.pipeline;

import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.QualitySpec;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/** Which of a pipeline's checks keep the rows that break them out of {@code clean}. */
public final class RejectingChecks {
  private RejectingChecks() {}

  /** None for a block list, where a row that is left out would unblock its customer. */
  public static Map<String, QualitySpec.Check> of(Pipeline pipeline, String source) {
    Map<String, QualitySpec.Check> checks = new TreeMap<>(pipeline.quality().checks());
    checks
        .values()
        .removeIf(
            check ->
                check.action() != QualitySpec.Action.FAIL
                    || pipeline.role(source).has(Trait.MUST_LOSE_NO_ROW)
                    || !source.equals(
                        Objects.requireNonNullElseGet(check.source(), pipeline::mainSource)));
    return checks;
  }
}
