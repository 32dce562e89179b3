package io.churnline.pipeline.columns;

import java.io.Serializable;

/**
 * How a reason speaks of a feature: "Thumbs Down on ", 14%, " of events in the last 4 weeks".
 *
 * @param topic the thing that it measures. Features with one topic give one reason between them
 * @param before the words before the value; null for the feature's description and "is"
 * @param window how many days it looks back, if it looks at activity alone; else null
 * @param lastResort true if it is hard to follow, so that another of its topic should speak for it
 */
public record ReasonWording(
    String topic, Unit unit, String before, String after, Integer window, boolean lastResort)
    implements Serializable {
  /** How much and how often the customer is active, whatever they do. */
  public static final String ACTIVITY = "(activity)";

  /** How long they have been silent. */
  public static final String RECENCY = "(recency)";

  /** How long they have been a customer. */
  public static final String TENURE = "(tenure)";

  public enum Unit {
    NUMBER,
    DAYS,
    EVENTS,
    /** "once", "3 times". */
    TIMES,
    /** 0.14 is "14%". */
    SHARE,
    /** "up 5", "down 5" or "unchanged". */
    CHANGE,
    YES_NO,
    /** A number that is a name, as a status of 404 is. */
    CODE,
    /** Given to no feature. The catalogs that 0.2.0 stored have it, and must still parse. */
    MEANINGLESS
  }

  public static ReasonWording of(String topic, Unit unit) {
    return new ReasonWording(topic, unit, null, "", null, false);
  }

  public ReasonWording in(Unit other) {
    return new ReasonWording(topic, other, before, after, window, lastResort);
  }

  public ReasonWording around(String wordsBefore, String wordsAfter) {
    return new ReasonWording(topic, unit, wordsBefore, wordsAfter, window, lastResort);
  }

  public ReasonWording ofActivityIn(int days) {
    return new ReasonWording(topic, unit, before, after, days, lastResort);
  }

  public ReasonWording asLastResort() {
    return new ReasonWording(topic, unit, before, after, window, true);
  }
}
