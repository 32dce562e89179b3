package io.churnline.connector.spi;

import java.util.Optional;

/** A table of a database. It lists itself as one unit for a preview; ingest divides it by day. */
public interface TableSource extends Source {
  /** Finds the table and the columns that the settings name. Reads no rows yet. */
  TableRead read();

  /** The same for a customer table's rows to score. */
  TableRead readToScore();

  /** What tells its database from another, for a fingerprint; null if there is only one. */
  String identity();

  @Override
  default Optional<String> hiddenRows() {
    try (TableRead table = read()) {
      return table.hiddenRows();
    }
  }

  @Override
  default boolean mayHave(String column) {
    // A name such as payload.user may be a field of the JSON in the column payload.
    String path = ColumnNames.key(column) + ".";
    try (TableRead table = read()) {
      return table.layout().columnKeys().stream().anyMatch(each -> path.startsWith(each + "."));
    }
  }
}
