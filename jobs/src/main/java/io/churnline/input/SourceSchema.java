package io.churnline.input;

import java.io.Serializable;
import java.util.List;

/** The columns of a cleaned source. Their names differ by more than case or spacing. */
public record SourceSchema(List<SourceColumn> columns) implements Serializable {
  public static final SourceSchema EMPTY = new SourceSchema(List.of());

  public SourceSchema {
    columns = List.copyOf(columns);
  }
}
