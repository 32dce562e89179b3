package io.churnline.pipeline.spec;

import java.io.Serializable;

/**
 * What the report needs to be told.
 *
 * @param value the feature that says what a customer is worth; null if none does
 */
public record ReportSpec(String value) implements Serializable {
  public static final ReportSpec DEFAULT = new ReportSpec(null);
}
