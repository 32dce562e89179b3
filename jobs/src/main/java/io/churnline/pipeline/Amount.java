package io.churnline.pipeline;

import java.io.Serializable;

/**
 * An amount to predict, such as what a claim will cost.
 *
 * @param target the column that holds it
 */
public record Amount(String target) implements Serializable {
  public Amount {
    Settings.check(target != null, "target", "is required");
  }
}
