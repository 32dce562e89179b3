package io.churnline.connector.spi;

import io.churnline.support.Columns;
import io.churnline.support.Fingerprint;
import java.time.LocalDate;
import java.time.format.DateTimeParseException;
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
 * @param rows by rank, the prediction and the group; empty only if the place has no rows
 */
public record ListHead(LocalDate date, String modelId, long size, Map<String, String> rows) {
  public static final int ROWS = 20;
  public static final String RANK = "rank";

  /**
   * @param first each row's cells, by the names of their columns in lower case
   */
  public static ListHead of(List<Map<String, String>> first, long size) {
    Map<String, String> rows = new TreeMap<>();
    for (Map<String, String> row : first) {
      // A driver may spell one number in two ways.
      double prediction = NumberUtils.toDouble(row.get("prediction"));
      rows.put("" + row.get(RANK), Fingerprint.of(prediction, row.get("group")));
    }
    Map<String, String> top =
        first.stream().min(Comparator.comparing(row -> row.get(RANK) == null)).orElse(Map.of());
    return new ListHead(dateOf(top.get(Columns.AS_OF_DATE)), top.get("model_id"), size, rows);
  }

  /** Whether this is that list, although people may have worked off or edited some of its rows. */
  public boolean isOf(ListHead list) {
    long changed =
        rows.keySet().stream()
            .filter(
                rank -> list.rows.containsKey(rank) && !list.rows.get(rank).equals(rows.get(rank)))
            .count();
    long shared = rows.keySet().stream().filter(list.rows::containsKey).count();
    return Objects.equals(date, list.date)
        && Objects.equals(modelId, list.modelId)
        && 2 * changed <= shared;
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
