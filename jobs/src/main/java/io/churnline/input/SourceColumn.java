package io.churnline.input;

import io.churnline.pipeline.ColumnType;
import java.io.Serializable;
import java.util.List;

/**
 * One column of a cleaned source.
 *
 * @param holdsCodes true when NA is a value here, as among country codes
 * @param dense true when nearly every record has a value, so that JSON without it lacks it
 * @param categories the spelling that each category takes, whatever its case in a file; null for a
 *     column that is not made of categories
 * @param origin the file that settled all this
 */
public record SourceColumn(
    String name,
    ColumnType type,
    boolean holdsCodes,
    boolean dense,
    List<Category> categories,
    Origin origin)
    implements Serializable {

  public String key() {
    return ColumnNames.key(name);
  }

  /** How the categories are spelt; none if the column is not made of them. */
  public List<String> spellings() {
    return categories == null ? List.of() : categories.stream().map(Category::text).toList();
  }

  SourceColumn with(List<Category> spelt) {
    return new SourceColumn(name, type, holdsCodes, dense, spelt, origin);
  }
}
