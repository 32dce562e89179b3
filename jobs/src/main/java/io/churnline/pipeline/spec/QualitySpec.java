package io.churnline.pipeline.spec;

import io.churnline.support.Fingerprint;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * The gates that a day's records must pass before anything is published from them.
 *
 * @param volume null for the default, which leaves small feeds alone
 * @param unreadable the share of records that cannot be read or dated, or have a bad label
 * @param rejects the share rejected for any fault; repeats and filtered records are no fault
 * @param accept days whose failures are known, and hold nothing back
 * @param ids null for the default
 */
public record QualitySpec(
    Volume volume,
    Share unreadable,
    Share rejects,
    Map<String, Check> checks,
    List<LocalDate> accept,
    Ids ids)
    implements Serializable {
  public static final QualitySpec DEFAULT = new QualitySpec(null, null, null, null, null, null);

  private static final double COLLAPSE = 0.25;
  private static final double SHRUNK = 2.0 / 3;

  /** What happens when a gate is not met. */
  public enum Action {
    WARN,
    FAIL,
    IGNORE
  }

  public QualitySpec {
    checks = Settings.map(checks, "checks");
    accept = Settings.list(accept, "accept");
  }

  /** A day has collapsed if it has under this share of its usual records. */
  public double collapse() {
    return volume == null ? COLLAPSE : Math.min(COLLAPSE, volume.min());
  }

  /** An export has collapsed if it has under this share of the records of the one before. */
  public double collapseOfExport() {
    return collapse() < COLLAPSE ? collapse() : SHRUNK;
  }

  public Action onCollapse() {
    return volume == null || volume.action() == null ? Action.FAIL : volume.action();
  }

  public Action onUnknownIds() {
    return ids == null || ids.action() == null ? Action.FAIL : ids.action();
  }

  /** For a source whose ids the main source does not know. */
  public record Ids(Action action) implements Serializable {}

  /**
   * @param min times the records of a quiet recent day
   * @param max times the records of a busy recent day
   * @param action null to fail for a collapse, and to warn of the rest
   */
  public record Volume(Double min, Double max, Action action) implements Serializable {
    public Volume {
      min = Objects.requireNonNullElse(min, COLLAPSE);
      max = Objects.requireNonNullElse(max, 4.0);

      Settings.check(min >= 0 && min <= 1, "min", "must be from 0 to 1, not " + min);
      Settings.check(max >= 1, "max", "must be 1 or more, not " + max);
    }
  }

  /**
   * @param max null for the gate's default
   */
  public record Share(Double max, Action action) implements Serializable {
    public Share {
      action = Objects.requireNonNullElse(action, Action.FAIL);
      checkShare(max, "max");
    }
  }

  /**
   * A rule for clean rows. Exactly one of the first four is set.
   *
   * @param range a column that must lie from {@code min} to {@code max} where it is not null
   * @param unique columns that no two rows of one day, or of one table, may share
   * @param sql a condition that no row may make false
   * @param tolerate the share of rows that may break the rule
   */
  public record Check(
      String notNull,
      String range,
      List<String> unique,
      String sql,
      Double min,
      Double max,
      Double tolerate,
      Action action,
      String source)
      implements Serializable {
    public Check {
      unique = Settings.list(unique, "unique");
      long rules =
          Stream.of(notNull, range, sql).filter(Objects::nonNull).count()
              + (unique.isEmpty() ? 0 : 1);
      Settings.check(rules == 1, "", "needs exactly one of not_null, range, unique and sql");
      Settings.check(
          (range != null) == (min != null || max != null), "", "range goes with min, max or both");
      Settings.check(min == null || max == null || min <= max, "min", "is above max");
      checkShare(tolerate, "tolerate");
      tolerate = Objects.requireNonNullElse(tolerate, 0.0);
      action = Objects.requireNonNullElse(action, Action.FAIL);
    }

    /** Its columns or its SQL. */
    public List<String> expressions() {
      return Stream.concat(Stream.of(notNull, range, sql).filter(Objects::nonNull), unique.stream())
          .toList();
    }

    /** Changes with what is counted, and not with what is made of the count. */
    public String fingerprint() {
      return Fingerprint.of(notNull, range, unique, sql, min, max);
    }
  }

  private static void checkShare(Double share, String key) {
    Settings.check(
        share == null || (share >= 0 && share <= 1),
        key,
        "must be a share from 0 to 1, not " + share);
  }
}
