package io.churnline.lake;

import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.columns.FeatureInfo;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * What the columns of {@code features} are. Kept with that table, for training and scoring.
 *
 * @param settings fingerprint of the settings that the table was built with
 * @param entries in the order of the table's columns
 * @param leftOut null if no column is
 */
public record FeatureCatalog(String settings, List<Entry> entries, LeftOut leftOut) {
  public static final FeatureCatalog EMPTY = new FeatureCatalog("", List.of());

  /**
   * @param since the first as-of date that has this feature, or null if all do: a feature that was
   *     derived from the data does not exist before the data that suggested it
   * @param forModels false if {@code features.use} leaves it out
   * @param settlesAfter the days of history after which only a change of behaviour moves its
   *     distribution; null if the calendar always does
   * @param inputs the columns of the user's files that it is made from
   */
  public record Entry(
      FeatureInfo feature,
      LocalDate since,
      boolean forModels,
      Integer settlesAfter,
      List<String> inputs) {
    public boolean existsOn(LocalDate asOfDate) {
      return since == null || !since.isAfter(asOfDate);
    }
  }

  /**
   * The columns that give no feature, although the pipeline does not say so.
   *
   * @param looksProtected in the order of their columns of groups
   * @param notFixed by source, those of a table that keeps no past
   */
  public record LeftOut(List<String> looksProtected, Map<String, List<String>> notFixed)
      implements Serializable {
    public static final LeftOut NOTHING = new LeftOut(List.of(), Map.of());
  }

  public FeatureCatalog(String settings, List<Entry> entries) {
    this(settings, entries, null);
  }

  /** Empty for a table that has not been built. */
  public static FeatureCatalog of(Snapshot<?> table) {
    return table.note(FeatureCatalog.class).orElse(EMPTY);
  }

  public LeftOut whatIsLeftOut() {
    return Objects.requireNonNullElse(leftOut, LeftOut.NOTHING);
  }

  public List<String> namesOn(LocalDate asOfDate) {
    return entries.stream().filter(e -> e.existsOn(asOfDate)).map(e -> e.feature().name()).toList();
  }

  public List<FeatureInfo> forModelsOn(LocalDate asOfDate) {
    return entries.stream()
        .filter(e -> e.forModels() && e.existsOn(asOfDate))
        .map(Entry::feature)
        .toList();
  }
}
