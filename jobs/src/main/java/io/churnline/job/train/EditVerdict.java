package io.churnline.job.train;

import io.churnline.lake.RegistryEntry;
import io.churnline.model.Evidence;
import java.util.List;

/**
 * Whether the model that follows an edit waits for a promotion.
 *
 * @param reason for the registry
 */
record EditVerdict(boolean waits, String reason) {
  private static final String WAYS_OUT =
      "To use it anyway, run 'churnline promote', or the action promote of the DAG churnline-admin,"
          + " and then run the date again. To keep the old model, undo the edit";

  /** The benefit of the doubt goes to the edit. */
  static EditVerdict ofFirst(List<Evidence> evidence, String oldId) {
    if (evidence.isEmpty()) {
      return new EditVerdict(
          false, "the first after an edit. " + oldId + " has no results on such rows to compare");
    }
    return evidence.stream()
        .filter(Evidence::isClearlyWorse)
        .findFirst()
        .map(worse -> waiting("after an edit, it has " + worse.describe(oldId)))
        .orElseGet(() -> passing(evidence.get(0), oldId));
  }

  /**
   * Once a model waits, the next must come close by all evidence. Tried every week, an equally bad
   * one would else get through by chance, or when the evidence has run out.
   *
   * @param waiting the first that was held back
   */
  static EditVerdict ofLater(List<Evidence> evidence, String oldId, RegistryEntry waiting) {
    if (evidence.isEmpty()) {
      return new EditVerdict(
          true,
          "nothing shows it to be better than %s, which was held back: %s"
              .formatted(waiting.modelId(), waiting.reason()));
    }
    return evidence.stream()
        .filter(each -> !each.comesClose())
        .findFirst()
        .map(lag -> waiting("since an edit, it is still behind, with " + lag.describe(oldId)))
        .orElseGet(() -> passing(evidence.get(0), oldId));
  }

  private static EditVerdict waiting(String why) {
    return new EditVerdict(true, why + ". " + WAYS_OUT);
  }

  private static EditVerdict passing(Evidence evidence, String oldId) {
    String slightly = evidence.isWorse() ? ", by too little to matter" : "";
    return new EditVerdict(false, "after an edit, it has " + evidence.describe(oldId) + slightly);
  }
}
