package io.churnline.input;

import io.churnline.pipeline.ColumnType;
import java.io.Serializable;
import java.util.List;

/**
 * One column of a cleaned source.
 *
 * @param holdsCodes true when NA is a value here, as among country codes
 * @param categories the spelling that each category takes, whatever its case in a file; null for a
 *     column that is not made of categories
 */
public record SourceColumn(
    String name, ColumnType type, boolean holdsCodes, List<String> categories)
    implements Serializable {
  public SourceColumn(String name, ColumnType type) {
    this(name, type, false, null);
  }
}
