package io.churnline.model.data;

import java.io.Serializable;

/**
 * The shares of the churners and of the others that are kept, where all would not fit in memory.
 */
public record Thinning(double ofChurners, double ofOthers, double ofAll) implements Serializable {
  public static final Thinning NONE = new Thinning(1, 1, 1);

  /**
   * @param room rare churners are all kept, as long as they fill no more than this share of the
   *     rows
   */
  public static Thinning to(long mostRows, ExampleTable.Size size, double room) {
    double share = Math.min(1, (double) mostRows / size.rows());
    double ofChurners = Math.min(1, room * mostRows / Math.max(1, size.positives()));
    if (ofChurners <= share) {
      return new Thinning(share, share, share);
    }
    double others = size.rows() - size.positives();
    return new Thinning(ofChurners, (mostRows - ofChurners * size.positives()) / others, share);
  }

  /** The chance that a row with this label is kept. */
  double chanceOf(double label) {
    return label > 0 ? ofChurners : ofOthers;
  }

  /** Restores the true mix. The weights average 1. */
  public double weightOf(Example row) {
    return ofAll / chanceOf(row.label());
  }
}
