package io.churnline.connector.spi;

import io.churnline.pipeline.spec.FormatSpec;
import io.churnline.pipeline.spec.FormatSpec.DateOrder;
import io.churnline.pipeline.spec.FormatSpec.DecimalMark;
import java.io.Serializable;
import java.util.Map;

/**
 * How one file writes numbers and dates. Null means that nothing in it tells.
 *
 * @param decimalOf the columns, by key, that differ from the rest of the file
 * @param dateOrderOf likewise
 */
public record Conventions(
    DecimalMark decimal,
    DateOrder dateOrder,
    Map<String, DecimalMark> decimalOf,
    Map<String, DateOrder> dateOrderOf)
    implements Serializable {
  public static final Conventions UNKNOWN = new Conventions(null, null, null, null);

  /** Semicolons separate columns where commas are decimal marks, and there 1.234 is a thousand. */
  public static boolean pointIsUsual(FileLayout layout) {
    return layout.table() == null || !Character.valueOf(';').equals(layout.table().separator());
  }

  /**
   * The settings fill in what is not known, also for a file that was read before they were made.
   */
  public Conventions or(FormatSpec format) {
    return new Conventions(
        decimal != null ? decimal : format.decimal(),
        dateOrder != null ? dateOrder : format.dateOrder(),
        decimalOf,
        dateOrderOf);
  }

  public DecimalMark decimalFor(String key) {
    return decimalOf == null ? decimal : decimalOf.getOrDefault(key, decimal);
  }

  public DateOrder dateOrderFor(String key) {
    return dateOrderOf == null ? dateOrder : dateOrderOf.getOrDefault(key, dateOrder);
  }
}
