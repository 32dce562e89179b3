package io.churnline.connector.spi;

import io.churnline.pipeline.columns.Columns;
import io.churnline.support.Fingerprint;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.math.NumberUtils;

/**
 * The first rows of what a place holds, as the place itself spells them. They tell one list from
 * another without a column or a file of our own there, and name no customer.
 *
 * @param date null unless the rows are those of a list
 * @param modelId null for a list that has no such column
 * @param size a table's rows, or a file's bytes
 * @param rows the prediction and the group by rank, which is 0 for a row without one
 */
public record ListHead(LocalDate date, String modelId, long size, Map<Long, String> rows) {
  public static final int ROWS = 20;
  public static final String RANK = "rank";

  /**
   * @param first each row's cells, by the names of their columns in lower case
   */
  public static ListHead of(List<Map<String, String>> first, long size) {
    Map<Long, String> rows = new TreeMap<>();
    for (Map<String, String> row : first) {
      // A driver may spell one number in two ways, and a spreadsheet keeps fewer digits.
      String prediction = Words.format("%.6g", NumberUtils.toDouble(row.get("prediction")));
      rows.put(NumberUtils.toLong(row.get(RANK)), Fingerprint.of(prediction, row.get("group")));
    }
    Map<String, String> top =
        first.stream().min(Comparator.comparing(row -> row.get(RANK) == null)).orElse(Map.of());
    return new ListHead(dateOf(top.get(Columns.AS_OF_DATE)), top.get("model_id"), size, rows);
  }

  /** Whether this is that list, although people may have worked off or edited some of its rows. */
  public boolean isOf(ListHead list) {
    if (!Objects.equals(date, list.date) || !Objects.equals(modelId, list.modelId)) {
      return false;
    }
    // A shorter list may have lost its top, and nothing is known of the ranks below that.
    long known =
        list.rows.size() == ROWS && size < list.size
            ? Collections.max(list.rows.keySet())
            : Long.MAX_VALUE;
    List<Long> ranks = rows.keySet().stream().filter(rank -> rank > 0 && rank <= known).toList();
    return 2 * ranks.stream().filter(rank -> rows.get(rank).equals(list.rows.get(rank))).count()
        >= ranks.size();
  }

  // The column may be a timestamp.
  private static LocalDate dateOf(String text) {
    try {
      return text == null ? null : LocalDate.parse(StringUtils.left(text, "2025-03-01".length()));
    } catch (DateTimeParseException e) {
      return null;
    }
  }
}
