package io.churnline.job.quality;

import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.QualitySpec;
import io.churnline.support.Words;
import java.util.Optional;

/**
 * How far a source's ids are those of the main source. A log of complaints has few of the
 * customers, and one of visits has mostly prospects. Only a wrong id column is low on both counts.
 *
 * @param known how many of the source's {@code ids} are among the main source's {@code customers}
 */
public record IdOverlap(long ids, long known, long customers) {
  private static final double LEAST_SHARE = 0.05;
  // Fewer may all be prospects by chance.
  private static final int FEWEST_IDS = 20;

  /** The source that says who is a customer, unless this one needs no comparing with it. */
  public static Optional<String> mainSourceFor(Pipeline pipeline, String source) {
    return Optional.of(pipeline.customerSource())
        .filter(main -> !main.equals(source))
        .filter(main -> onUnknownIds(pipeline, source) != QualitySpec.Action.IGNORE);
  }

  public boolean matches() {
    return known >= LEAST_SHARE * Math.min(ids, customers);
  }

  /** What is to be done if it does not match. */
  public QualitySpec.Action action(Pipeline pipeline, String source) {
    return Math.min(ids, customers) < FEWEST_IDS
        ? QualitySpec.Action.WARN
        : onUnknownIds(pipeline, source);
  }

  public static QualitySpec.Action onUnknownIds(Pipeline pipeline, String source) {
    return pipeline.role(source).onUnknownIds(pipeline.quality());
  }

  /** Both shares, and the remedy if they are too low. */
  public String describe(String source, String main) {
    String shares =
        Words.format(
            "%s knows %,d of its %s (%s), and they are %s of the %s there",
            main,
            known,
            Words.counted(ids, "id"),
            Words.percent((double) known / Math.max(1, ids)),
            Words.percent((double) known / Math.max(1, customers)),
            Words.counted(customers, "customer"));
    return matches()
        ? shares
        : shares
            + ". One of the two must reach %s. Let sources.%s.id name a column with the ids of %s or, if it really holds other customers, set quality.ids.action to ignore"
                .formatted(Words.percent(LEAST_SHARE), source, main);
  }
}
