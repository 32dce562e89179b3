package io.churnline.job;

import io.churnline.connector.schema.SourceSchema;
import io.churnline.connector.spi.ColumnNames;
import io.churnline.lake.CleanSchema;
import io.churnline.lake.CleanSlices;
import io.churnline.lake.FeatureCatalog;
import io.churnline.lake.ModelHistory;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.UserSql;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.target.LabelSql;
import io.churnline.support.DataException;
import java.time.LocalDate;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Stops a run whose files lack a column that the live model reads, or hold it unreadably. */
public final class NeededColumns {
  /** A file this many days old still weighs on a customer's features. */
  private static final int DAYS_WATCHED = 28;

  private final JobContext context;

  public NeededColumns(JobContext context) {
    this.context = context;
  }

  /** Holds the files that this date is scored from against its model. */
  public void requireDelivered(LocalDate asOfDate, CleanSnapshot clean) {
    for (String source : context.pipeline().sources().keySet()) {
      Snapshot<Stamps.Cleaned> table = clean.table(source);
      SourceSchema schema = CleanSchema.settled(table, context.pipeline(), source);
      Map<String, Stamps.RawFile> files = context.view().raw(source).stamps();
      Set<String> read = on(asOfDate, source);
      Set<String> needed = unfilled(read, source);
      for (String slice : slices(asOfDate, clean, source)) {
        boolean accepted = CleanSlices.isAccepted(slice, context.pipeline().quality());
        if (!accepted) {
          require(
              read,
              UnreadableColumns.in(slice, table),
              "In the %s rows of %s, far more values than usual do not fit the type of the column "
                  .formatted(slice, source),
              ("'churnline check' shows one. Deliver the file again, list texts that mean no value"
                      + " in sources.%1$s.format.missing, or name the column in sources.%1$s.types or .ignore.")
                  .formatted(source));
        }
        for (String id : table.stamps().get(slice).files().keySet()) {
          Stamps.RawFile file = files.get(id);
          if (file != null) {
            LocalDate date = CleanSlices.day(slice).orElse(file.date());
            require(
                needed,
                schema.lackingIn(file.layout(), file.name(), date, file.scoring()),
                file.name() + " has no column ",
                "Deliver the file again, or name the column in sources.%s.fill or .ignore."
                    .formatted(source));
          }
        }
        if (!accepted) {
          require(
              needed,
              UnreadableColumns.blankIn(slice, table),
              "The %s rows of %s, unlike earlier ones, are blank in the column "
                  .formatted(slice, source),
              "Deliver the file again, or name the column in sources.%s.fill or .ignore."
                  .formatted(source));
        }
      }
    }
  }

  /**
   * For a change of the files that would cost the model an input. A run that is asked for a new
   * model goes on.
   *
   * @param gone the columns that no file has a value for any more
   * @param turnedText those whose values were numbers, times or booleans, and no longer are
   */
  public void requireKept(String source, List<String> gone, List<String> turnedText) {
    if (context.retrain()) {
      return;
    }
    Set<String> read = on(context.dates().to(), source);
    String advice =
        "Deliver the files again, or run with --retrain to learn from them as they are.";
    require(
        unfilled(read, source),
        gone,
        "No file of the source " + source + " has a value any more in the column ",
        advice);
    require(read, turnedText, "The source " + source + " now has text in the column ", advice);
  }

  private Set<String> unfilled(Set<String> keys, String source) {
    Set<String> unfilled = new HashSet<>(keys);
    context
        .pipeline()
        .source(source)
        .fill()
        .keySet()
        .forEach(column -> unfilled.remove(ColumnNames.key(column)));
    return unfilled;
  }

  private void require(Set<String> needed, List<String> lacking, String start, String advice) {
    String names =
        lacking.stream()
            .filter(column -> needed.contains(ColumnNames.key(column)))
            .map(column -> "'" + column + "'")
            .collect(Collectors.joining(", "));
    if (!names.isEmpty()) {
      throw new DataException(start + names + ", which the model needs. " + advice);
    }
  }

  private List<String> slices(LocalDate asOfDate, CleanSnapshot clean, String source) {
    if (context.pipeline().role(source).has(Trait.SNAPSHOTS)) {
      return clean.scoringSlice(asOfDate).stream().toList();
    }
    String before = asOfDate.minusDays(DAYS_WATCHED).toString();
    Map<String, Stamps.Cleaned> all = clean.table(source).stamps();
    return all.containsKey(CleanSlices.UNDATED)
        ? List.of(CleanSlices.UNDATED)
        : List.copyOf(
            clean.table(source).stamps().subMap(before, false, asOfDate.toString(), true).keySet());
  }

  /** The keys of the columns behind the model's features, its label and the source's filter. */
  private Set<String> on(LocalDate asOfDate, String sourceName) {
    Pipeline pipeline = context.pipeline();
    SourceSpec source = pipeline.source(sourceName);
    ModelHistory history = context.view().history();
    Set<String> used =
        context
            .view()
            .usableModels()
            .liveOn(asOfDate, history)
            .flatMap(live -> history.trainingOf(live.modelId()))
            .map(entry -> Set.copyOf(entry.training().features()))
            .orElse(Set.of());
    Set<String> keys = new HashSet<>();
    FeatureCatalog.of(context.view().features()).entries().stream()
        .filter(entry -> used.contains(entry.feature().name()))
        .forEach(entry -> entry.inputs().forEach(column -> keys.add(ColumnNames.key(column))));
    Stream.of(source.filter(), pipeline.target().sql().map(LabelSql::text).orElse(null))
        .filter(Objects::nonNull)
        .flatMap(sql -> UserSql.namesIn(sql).stream())
        .forEach(column -> keys.add(ColumnNames.key(column)));
    return keys;
  }
}
