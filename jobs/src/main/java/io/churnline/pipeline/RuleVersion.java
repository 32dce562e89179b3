package io.churnline.pipeline;

/**
 * The version of each stage's own rules. Raise it with any change that alters a result: what an
 * earlier Churnline made is then rebuilt, as it is after a corrected file.
 */
public enum RuleVersion {
  /** Files that are still there are read again. The records of expired files stay as they are. */
  READING(2),
  /** From {@code raw} alone. */
  CLEANING(3),
  FEATURES(4),
  /** Calls for a new model. The stored ones stay usable. */
  TRAINING(2),
  SCORING(3),
  REPORT(4);

  private static final String SUFFIX = "-v";

  private final int number;

  RuleVersion(int number) {
    this.number = number;
  }

  /**
   * The fingerprint with this version in it. Version 1 leaves no trace, as the first lakes need.
   */
  public String mark(String fingerprint) {
    return number == 1 ? fingerprint : fingerprint + SUFFIX + number;
  }

  /** Whether a marked fingerprint is of version 1. */
  public static boolean isFirst(String marked) {
    return !marked.contains(SUFFIX);
  }

  /** For a stamp that has no fingerprint of its own: null for version 1. */
  public Integer stored() {
    return number == 1 ? null : number;
  }

  /** False for a fingerprint that another version of Churnline marked. */
  public boolean isIn(String marked) {
    return marked.equals(mark(marked.split(SUFFIX, -1)[0]));
  }

  /** Whether two marked fingerprints differ in their version at most. */
  public static boolean sameSettings(String one, String other) {
    return one.split(SUFFIX, -1)[0].equals(other.split(SUFFIX, -1)[0]);
  }
}
