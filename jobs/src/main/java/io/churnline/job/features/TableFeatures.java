package io.churnline.job.features;

import static org.apache.spark.sql.functions.array;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.explode;
import static org.apache.spark.sql.functions.lit;

import io.churnline.job.CleanSnapshot;
import io.churnline.job.JobContext;
import io.churnline.job.JobResult;
import io.churnline.job.ProtectedColumns;
import io.churnline.job.Readiness;
import io.churnline.job.features.plan.FeatureList;
import io.churnline.job.features.plan.TablePlan;
import io.churnline.lake.FeatureCatalog;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.RuleVersion;
import io.churnline.pipeline.columns.Columns;
import io.churnline.support.UsageException;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Builds {@code examples}, {@code features} and {@code labels} for a customer table. */
final class TableFeatures implements FeaturesJob.Builder {
  // More dates than a year has come from a mistyped year.
  private static final int MOST_COPIES = 366;

  private final JobContext context;
  private final Snapshot<Stamps.Built> features;
  private final Snapshot<Stamps.Built> labels;
  private final Snapshot<Stamps.Built> examples;
  private final CleanSnapshot clean;
  private final Snapshot<Stamps.Cleaned> table;

  TableFeatures(JobContext context) {
    this.context = context;
    this.features = context.view().features();
    this.labels = context.view().labels();
    this.examples = context.view().examples();
    this.clean = Readiness.requireClean(context);
    this.table = clean.table(context.pipeline().mainSource());
  }

  @Override
  public boolean isCurrent() {
    return staleDates().isEmpty();
  }

  @Override
  public String built(JobResult result) {
    return "";
  }

  private List<LocalDate> staleDates() {
    return context.dates().each().stream()
        .filter(clean::hasRowsBy)
        .filter(date -> context.force() || !isCurrent(date))
        .toList();
  }

  /** Other dates keep the rows that they were scored with, until the settings or types change. */
  @Override
  public JobResult execute() {
    List<LocalDate> stale = staleDates();
    if (stale.isEmpty()) {
      return JobResult.NOTHING;
    }
    if (stale.size() > MOST_COPIES
        && !context.pipeline().source(context.pipeline().mainSource()).hasDatedUnits()) {
      throw new UsageException(
          "A table with no {date} in its path has the same rows on every date, and %s would score them %s times. Correct the range, or give --date."
              .formatted(context.dates().asFlags(), Words.number(stale.size())));
    }
    context.console().progress("Building features");
    TablePlan plan =
        TablePlan.of(
            context.pipeline(),
            table.read(context.spark(), List.of()),
            ProtectedColumns.of(context.pipeline(), clean.schemas()));
    FeatureCatalog catalog = plan.columns().catalog(context.pipeline());
    writeExamples(plan, catalog, stale);

    Dataset<Row> scoring =
        rows(plan, stale, clean::scoringSlice, date -> date.toString(), Columns.AS_OF_DATE);
    scoring = scoring.withColumn(Columns.AS_OF_DATE, col(Columns.AS_OF_DATE).cast("date"));
    // Rows that the model was trained on cannot measure it.
    boolean heldOut = context.pipeline().source(context.pipeline().mainSource()).score() != null;
    Change<Stamps.Built> labelChange = labels.change("FEATURES");
    labelChange.write(
        scoring
            .where(col(Columns.LABEL).isNotNull().and(lit(heldOut)))
            .select(Columns.ENTITY_ID, Columns.AS_OF_DATE, Columns.LABEL));
    stale.forEach(
        date -> labelChange.put(date.toString(), new Stamps.Built(clean.labelsFrom(date))));
    // The labels of other dates may be those of an earlier target.
    if (!RuleVersion.sameSettings(FeatureCatalog.of(features).settings(), catalog.settings())) {
      labels.stamps().keySet().stream()
          .filter(slice -> !stale.contains(LocalDate.parse(slice)))
          .forEach(labelChange::drop);
    }
    labelChange.commit();

    Change<Stamps.Built> change = startOver(features, plan, catalog);
    change.write(scoring.drop(Columns.LABEL));
    stale.forEach(date -> change.put(date.toString(), new Stamps.Built(clean.featuresFrom(date))));
    change.commit();
    return JobResult.of("feature_dates", stale.size());
  }

  private boolean isCurrent(LocalDate date) {
    return examples.stamps().containsKey(clean.examplesFrom(date))
        && new Stamps.Built(clean.featuresFrom(date)).equals(features.stamps().get(date.toString()))
        && new Stamps.Built(clean.labelsFrom(date)).equals(labels.stamps().get(date.toString()))
        && features.note(FeatureCatalog.class).equals(examples.note(FeatureCatalog.class));
  }

  private void writeExamples(TablePlan plan, FeatureCatalog catalog, List<LocalDate> dates) {
    Map<String, LocalDate> versions = new TreeMap<>();
    dates.forEach(date -> versions.put(clean.examplesFrom(date), date));
    if (!context.force()
        && examples.note(FeatureCatalog.class).equals(Optional.of(catalog))
        && examples.stamps().keySet().containsAll(versions.keySet())) {
      return;
    }
    Change<Stamps.Built> change = startOver(examples, plan, catalog);
    change.write(
        rows(plan, versions.values(), clean::labelledSlice, clean::examplesFrom, LakeColumns.SLICE)
            .where(col(Columns.LABEL).isNotNull()));
    versions.keySet().forEach(version -> change.put(version, new Stamps.Built(version)));
    change.commit();
  }

  // Slices of other settings or types would not fit the table's columns, and mean something else.
  private Change<Stamps.Built> startOver(
      Snapshot<Stamps.Built> target, TablePlan plan, FeatureCatalog catalog) {
    Change<Stamps.Built> change = target.change("FEATURES");
    String settings = FeatureCatalog.of(target).settings();
    if (!RuleVersion.sameSettings(settings, catalog.settings())
        || FeatureList.retypes(plan.features(), target.read(context.spark(), List.of()))) {
      target.stamps().keySet().forEach(change::drop);
    }
    change.note(catalog);
    return change;
  }

  /** For each date, the rows of its clean slice, with the date's output slice in {@code column}. */
  private Dataset<Row> rows(
      TablePlan plan,
      Collection<LocalDate> dates,
      Function<LocalDate, Optional<String>> inputSlice,
      Function<LocalDate, String> outputSlice,
      String column) {
    return dates.stream().collect(Collectors.groupingBy(inputSlice)).entrySet().stream()
        .map(
            group -> {
              Column[] outputs =
                  group.getValue().stream()
                      .map(date -> lit(outputSlice.apply(date)))
                      .toArray(Column[]::new);
              List<String> slice = group.getKey().stream().toList();
              return plan.apply(table.read(context.spark(), slice))
                  .withColumn(column, explode(array(outputs)));
            })
        .reduce(Dataset::union)
        .orElseThrow();
  }
}
