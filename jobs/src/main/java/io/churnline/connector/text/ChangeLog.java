package io.churnline.connector.text;

import io.churnline.connector.spi.ColumnNames;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.RawRecord;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.apache.commons.io.function.IOSupplier;

/** The first column of AWS DMS's files, which marks a row as an insert, an update or a delete. */
public final class ChangeLog {
  public static final String COLUMN = "Op";

  private static final String KEY = ColumnNames.key(COLUMN);
  private static final String DELETE = "D";
  private static final Set<String> OPERATIONS = Set.of("I", "U", DELETE);

  private ChangeLog() {}

  /** Whether the first records hold nothing else in it; null if they do not start with it. */
  public static Boolean isIn(FileLayout layout, IOSupplier<List<RawRecord>> sample)
      throws IOException {
    List<String> names = layout.table() != null ? layout.table().columns() : layout.fields();
    if (names.isEmpty() || !isColumn(names.get(0))) {
      return null;
    }
    Fields fields = Fields.of(layout);
    return sample.get().stream()
        .noneMatch(record -> fields.read(record.text()) == null && isOther(operation(fields)));
  }

  /**
   * @param found what {@link #isIn} found; where it was never asked, the exact name decides
   */
  public static boolean deletes(Fields record, Boolean found) {
    Fields.Field operation = operation(record);
    return operation != null
        && DELETE.equals(operation.text)
        && (found == null ? operation.name.equals(COLUMN) : found);
  }

  public static boolean isColumn(String name) {
    return ColumnNames.key(name).equals(KEY);
  }

  public static boolean areOperations(List<String> cells) {
    return !cells.isEmpty() && OPERATIONS.containsAll(cells);
  }

  private static boolean isOther(Fields.Field operation) {
    return operation != null && operation.text != null && !OPERATIONS.contains(operation.text);
  }

  private static Fields.Field operation(Fields record) {
    Fields.Field field = record.find(KEY);
    return field != null && record.has(field) && field.position() == 0 ? field : null;
  }

  /** True if the record updates or deletes an earlier row. */
  public static boolean amends(Fields record, FileLayout layout) {
    Fields.Field operation = Boolean.TRUE.equals(layout.changeLog()) ? operation(record) : null;
    return operation != null && (DELETE.equals(operation.text) || "U".equals(operation.text));
  }
}
