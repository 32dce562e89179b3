package io.churnline.pipeline.spec;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Who is scored on a date. A customer must pass every rule that is set.
 *
 * @param activeWithin active in this many days, the as-of date included
 * @param minTenure first seen at least this many days before
 * @param events more than so many events
 * @param activeDays more than so many active days
 * @param run an unbroken run of more than so many active days
 * @param used at least one event that meets each condition
 */
public record CohortSpec(
    Integer activeWithin,
    Integer minTenure,
    Threshold events,
    Threshold activeDays,
    Threshold run,
    List<Use> used,
    BlockList blockList)
    implements Serializable {
  public static final CohortSpec DEFAULT = new CohortSpec(null, null, null, null, null, null, null);

  public CohortSpec {
    Settings.atLeast(activeWithin, 1, "active_within");
    Settings.atLeast(minTenure, 0, "min_tenure");
    used = Settings.list(used, "used");
  }

  public static int usualActiveWithin(int horizon) {
    return Math.max(28, 2 * horizon);
  }

  /** By key, those that are set. */
  public Map<String, Threshold> thresholds() {
    Map<String, Threshold> all = new LinkedHashMap<>();
    all.put("events", events);
    all.put("active_days", activeDays);
    all.put("run", run);
    all.values().removeIf(Objects::isNull);
    return all;
  }

  /** A count that must exceed {@code moreThan}, in the last {@code within} days or ever. */
  public record Threshold(Integer moreThan, Window within, String where, String source)
      implements Serializable {
    public Threshold {
      Settings.check(moreThan != null, "more_than", "is required");
      Settings.between(moreThan, 0, Integer.MAX_VALUE - 1, "more_than");
    }
  }

  /** Use of a key feature of the product, in the last {@code within} days or ever. */
  public record Use(String event, Window within, String source) implements Serializable {
    public Use {
      Settings.check(event != null, "event", "is required");
    }
  }

  /** Customers who are never scored: those in a source, and those listed here. */
  public record BlockList(String source, List<String> ids) implements Serializable {
    public BlockList {
      ids = Settings.list(ids, "ids");
    }
  }
}
