package io.churnline.cli.setup;

import io.churnline.connector.spi.ColumnNames;
import io.churnline.pipeline.spec.ColumnType;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.Counts;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** Chooses the columns of a billing export that {@code init} lists as fixed. */
final class FixedColumns {
  private static final int LONGEST_CATEGORY = 60;

  private FixedColumns() {}

  /** Puts them into the draft, and returns why each other column was left out. */
  static List<String> addTo(PipelineDraft draft, BillingSample sample, List<ColumnSample> columns) {
    SourceSpec source = sample.inspection().source();
    LeakyColumns giveAways = new LeakyColumns(sample);
    List<String> notes = new ArrayList<>(sample.notes());
    List<String> fixed = new ArrayList<>();
    List<String> leftOut = new ArrayList<>();
    for (int i = 0; i < columns.size(); i++) {
      int place = i;
      ColumnSample column = columns.get(i);
      String name = column.name();
      if (name.equals(source.amount()) && !source.dated() && isClearedAtTheEnd(sample, place)) {
        draft.sourceKeys.remove("amount");
        leftOut.add(
            name
                + ": it is 0 or blank once a period has ended, so it cannot be the amount. Give --amount a column that keeps its value");
      } else if (!name.equals(source.id())
          && !source.periodColumns().contains(name)
          && !source.ignore().contains(name)) {
        useless(column)
            .or(() -> giveAways.why(column, row -> row.values().get(place)))
            .ifPresentOrElse(why -> leftOut.add(name + ": " + why), () -> fixed.add(name));
      }
    }
    sample
        .inspection()
        .columnsLeftOut()
        .forEach(name -> leftOut.add(name + ": it has no value yet"));
    if (!fixed.isEmpty()) {
      draft.sourceKeys.put(
          "fixed", new PipelineDraft.Setting(fixed, "never change after the start"));
      notes.add(
          "Taken as fixed from a period's start: "
              + String.join(", ", fixed)
              + ". Take out any that your billing system rewrites.");
    }
    if (!leftOut.isEmpty()) {
      notes.add(
          (source.dated()
                  ? "Not fixed, so used only from the date of each export, if at all:"
                  : "Left out, since the export shows them as they are today or they describe nobody:")
              + "\n  "
              + String.join("\n  ", leftOut));
    }
    ColumnSample start = columns.get(sample.inspection().indexOf(source.start()));
    if (source.expires() != null
        && !source.dated()
        && !new BillingGuesses(sample.inspection(), columns)
            .endsTerms(columns.get(sample.inspection().indexOf(source.expires())), start)) {
      notes.add(
          "Warning: %s does not look like the end of paid terms, which every row has and which come in a few lengths. If it is written at a renewal or cancellation, it tells the future: give it as --end, or leave it out."
              .formatted(source.expires()));
    }
    return notes;
  }

  static Optional<String> useless(ColumnSample column) {
    if (ColumnNames.looksPersonal(column.name())) {
      return Optional.of("it is personal");
    }
    if (ColumnNames.isOfLoader(column.name())) {
      return Optional.of("the tool that copies the rows writes it");
    }
    if (column.filled() == 0) {
      return Optional.of("it has no value yet");
    }
    boolean text = column.column.type() == ColumnType.TEXT;
    // A plan_id is a category, whatever its name.
    boolean own =
        column.counts().size() > Math.max(LONGEST_CATEGORY, Counts.total(column.counts()) / 10)
            || column.tellsRowsApart();
    return text && own ? Optional.of("it is an id or free text") : Optional.empty();
  }

  // Chargebee's mrr is so.
  private static boolean isClearedAtTheEnd(BillingSample sample, int place) {
    int today = sample.lastChange();
    Map<Boolean, Double> cleared =
        sample.rows().stream()
            .collect(
                Collectors.partitioningBy(
                    row -> row.end() <= today,
                    Collectors.averagingDouble(
                        row ->
                            row.values().get(place) instanceof Double amount && amount != 0
                                ? 0
                                : 1)));
    return cleared.get(true) > 0.9 && cleared.get(false) < 0.5;
  }
}
