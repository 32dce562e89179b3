package io.churnline.pipeline.spec;

import java.io.Serializable;
import java.util.List;
import java.util.Objects;

/**
 * Which events count as repeats.
 *
 * @param keep true to keep them all
 * @param key the columns that identify an event; with none, only identical events are repeats
 * @param within how many days apart two events with one key may be and still be the same event
 */
public record Duplicates(boolean keep, List<String> key, Integer within) implements Serializable {
  public static final Duplicates DROP_IDENTICAL = new Duplicates(false, null, null);

  public static final int USUAL_WITHIN = 7;

  public Duplicates {
    key = Settings.list(key, "key");
    Settings.check(!keep || key.isEmpty(), "key", "has no use when duplicates are kept");
    Settings.check(within == null || !key.isEmpty(), "within", "needs a key");
    Settings.between(within, 0, 10 * Settings.MOST_DAYS, "within");
  }

  /** How many earlier days are searched for a first copy. Identical events share their day. */
  public int lookBackDays() {
    return key.isEmpty() ? 0 : Objects.requireNonNullElse(within, USUAL_WITHIN);
  }
}
