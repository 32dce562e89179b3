package io.churnline.input;

import io.churnline.pipeline.ColumnType;
import java.io.Serializable;

/**
 * One column of a cleaned source.
 *
 * @param holdsCodes true when NA is a value here, as among country codes
 */
public record SourceColumn(String name, ColumnType type, boolean holdsCodes)
    implements Serializable {
  public SourceColumn(String name, ColumnType type) {
    this(name, type, false);
  }
}
