package io.churnline.job.clean;

import io.churnline.connector.schema.TypedRecord;
import io.churnline.lake.RawRow;
import io.churnline.lake.table.LakeColumns;

/**
 * A raw record, understood.
 *
 * @param file its file's name
 * @param reason why it cannot be used, going by the record and its file alone; else null
 */
record CleanRow(
    RawRow raw, String file, String slice, String entityId, TypedRecord typed, String reason) {
  /** How many columns of a clean table stand before the user's. */
  static final int ADDED = LakeColumns.ADDED_BY_CLEAN.size();

  /** In the order of a clean table's columns. */
  Object[] cells() {
    Object[] cells = new Object[ADDED + typed.values().length];
    cells[0] = slice;
    cells[1] = entityId;
    cells[2] = typed.time();
    cells[3] = file;
    cells[4] = raw.line();
    System.arraycopy(typed.values(), 0, cells, ADDED, typed.values().length);
    return cells;
  }
}
