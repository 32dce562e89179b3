package io.churnline.pipeline.spec;

import java.io.Serializable;

/**
 * What the report needs to be told.
 *
 * @param value the feature that says what a customer is worth; null if none does
 */
public record Report(String value) implements Serializable {
  public static final Report DEFAULT = new Report(null);
}
