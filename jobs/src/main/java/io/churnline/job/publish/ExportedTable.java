package io.churnline.job.publish;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import io.churnline.job.LakeView;
import io.churnline.job.campaign.Ledger;
import io.churnline.job.lists.BlockList;
import io.churnline.job.lists.Lists;
import io.churnline.job.monitor.StoredLists;
import io.churnline.job.periods.Leaving;
import io.churnline.job.periods.PeriodTable;
import io.churnline.job.quality.GateResult;
import io.churnline.job.quality.Gates;
import io.churnline.lake.CleanSlices;
import io.churnline.lake.FeatureCatalog;
import io.churnline.lake.Lake;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.target.LabelColumn;
import io.churnline.pipeline.time.Dates;
import io.churnline.support.DataException;
import io.churnline.support.Suggestions;
import io.churnline.support.UsageException;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * The tables that {@code export} writes, as rows in the order and with the columns that it writes.
 */
public enum ExportedTable {
  SCORES,
  /** The id and the prediction alone, under the names that the input has for them. */
  PREDICTIONS,
  FEATURES,
  CLEAN,
  REJECTS,
  LABELS,
  /** The subscribers who have given notice, or are within their grace. */
  LEAVING,
  /** A campaign's picks, with their groups. */
  CONTACTS;

  /**
   * @param dates null for the newest date of scores or features, or all of clean or rejects
   * @param source null for the main source's clean rows, or every source's rejects
   */
  public Dataset<Row> rows(
      Pipeline pipeline, Lake lake, Dates dates, String source, Supplier<SparkSession> spark) {
    if (source != null && !pipeline.sources().containsKey(source)) {
      String hint = Suggestions.forName(source, pipeline.sources().keySet());
      throw new UsageException("There is no source '" + source + "'. " + hint);
    }
    return switch (this) {
      case SCORES -> scores(lake, dates, spark);
      case PREDICTIONS -> predictions(pipeline, lake, dates, spark);
      case LABELS -> labels(pipeline, lake, dates, spark);
      case LEAVING -> leaving(pipeline, lake, dates, spark);
      case CONTACTS -> contacts(pipeline, lake, dates, spark);
      case FEATURES -> features(lake, dates, spark);
      case CLEAN ->
          clean(pipeline, lake, dates, source == null ? pipeline.mainSource() : source, spark);
      case REJECTS ->
          rejects(
              lake, dates, source == null ? pipeline.sources().keySet() : Set.of(source), spark);
    };
  }

  /** Whether people act on its rows. */
  public boolean isList() {
    return this == SCORES || this == CONTACTS;
  }

  /** The date of the newest such list. Empty for the other tables, and if there is none. */
  public Optional<LocalDate> newestList(Pipeline pipeline, Lake lake) {
    if (!isList()) {
      return Optional.empty();
    }
    if (this == SCORES) {
      return Lists.newestScored(pipeline, lake);
    }
    Lists lists = Lists.of(new LakeView(pipeline, lake));
    return lists.ledger().dates().descendingSet().stream()
        .filter(date -> lists.listsPicks(date) && !lists.isRetracted(date))
        .findFirst();
  }

  /** A date's list, without those who have been blocked since. */
  public Dataset<Row> toActOn(
      Pipeline pipeline, Lake lake, LocalDate date, Supplier<SparkSession> spark) {
    return new BlockList(new LakeView(pipeline, lake))
        .now(rows(pipeline, lake, Dates.of(date), null, spark), date)
        .orderBy("rank");
  }

  /** The columns of a list. */
  Dataset<Row> noRows(Lake lake, SparkSession spark) {
    return this == CONTACTS
        ? spark.createDataFrame(List.<Row>of(), Ledger.COLUMNS)
        : asExported(lake.scores().snapshot().read(spark, List.of()));
  }

  private static Dataset<Row> scores(Lake lake, Dates dates, Supplier<SparkSession> spark) {
    Snapshot<Stamps.Scored> table = lake.scores().snapshot();
    NavigableSet<String> slices = asOfDates(table, dates, "scores", lake);
    return asExported(new StoredLists(lake, table).read(spark.get(), slices));
  }

  private static Dataset<Row> asExported(Dataset<Row> scores) {
    Dataset<Row> rows = Ledger.withoutControlsFlagged(scores);
    Set<String> columns =
        new LinkedHashSet<>(
            List.of(
                Columns.ENTITY_ID, Columns.AS_OF_DATE, "prediction", "rank", LakeColumns.MODEL_ID));
    columns.addAll(List.of(rows.columns()));
    return Columns.select(rows.orderBy(Columns.AS_OF_DATE, "rank"), columns.stream());
  }

  private static Dataset<Row> predictions(
      Pipeline pipeline, Lake lake, Dates dates, Supplier<SparkSession> spark) {
    Snapshot<Stamps.Scored> table = lake.scores().snapshot();
    NavigableSet<String> slices = asOfDates(table, dates, "scores", lake);
    if (slices.size() > 1) {
      throw new UsageException(
          "The predictions table has no date column, so it holds one date. Choose it with --date.");
    }
    String id = pipeline.source(pipeline.mainSource()).id();
    return byDateAndId(table.read(spark.get(), slices))
        .select(
            col(Columns.ENTITY_ID).as(Objects.requireNonNullElse(id, Columns.ENTITY_ID)),
            col("prediction")
                .as(pipeline.target().column().map(LabelColumn::name).orElse("churn")));
  }

  private static Dataset<Row> features(Lake lake, Dates dates, Supplier<SparkSession> spark) {
    Snapshot<Stamps.Built> table = lake.features().snapshot();
    NavigableSet<String> slices = asOfDates(table, dates, "features", lake);
    List<String> columns = new ArrayList<>(List.of(Columns.ENTITY_ID, Columns.AS_OF_DATE));
    columns.addAll(FeatureCatalog.of(table).namesOn(LocalDate.parse(slices.last())));
    return Columns.select(byDateAndId(table.read(spark.get(), slices)), columns.stream());
  }

  private static Dataset<Row> labels(
      Pipeline pipeline, Lake lake, Dates dates, Supplier<SparkSession> spark) {
    Snapshot<Stamps.Built> table = lake.labels().snapshot();
    if (dates != null
        && pipeline.window().days() > 0
        && dates.each().stream().noneMatch(date -> table.stamps().containsKey(date.toString()))) {
      throw new UsageException(
          "There are no labels for %s. A date gets them once it has been run, and so has %s or a later date that the data reaches."
              .formatted(dates.asFlags(), pipeline.window().lastDay(dates.from())));
    }
    Column label = col(Columns.LABEL).cast(pipeline.target().prediction().labelType());
    NavigableSet<String> slices = asOfDates(table, dates, "labels", lake);
    Dataset<Row> rows = table.read(spark.get(), slices);
    if (lake.contacts().snapshot().exists()) {
      // A campaign's picks keep their labels when they are blocked, or leave the cohort otherwise.
      rows =
          rows.join(
              lake.features().snapshot().read(spark.get(), slices),
              Columns.idAndDate(),
              "left_semi");
    }
    return byDateAndId(rows)
        .select(col(Columns.ENTITY_ID), col(Columns.AS_OF_DATE), label.as("label"));
  }

  private static Dataset<Row> leaving(
      Pipeline pipeline, Lake lake, Dates dates, Supplier<SparkSession> spark) {
    String billing = pipeline.customerSource();
    if (!pipeline.role(billing).has(Trait.SPANS_DAYS)) {
      throw new UsageException("Only a pipeline with churn.subscription knows who is leaving.");
    }
    LakeView view = new LakeView(pipeline, lake);
    if (view.clean().exports().reach().isEmpty()) {
      throw new UsageException(
          "There are no periods in %s yet. 'churnline run' reads them.".formatted(lake));
    }
    Dates asked =
        dates != null
            ? dates
            : Dates.of(LocalDate.parse(asOfDates(view.features(), null, "features", lake).last()));
    for (GateResult failure : Gates.of(view).holdingBack(asked.to())) {
      if (failure.source().equals(billing)) {
        throw new DataException(
            "Who is leaving on %s is not known, since a gate failed: %s"
                .formatted(asked.to(), failure.describe()));
      }
    }
    return byDateAndId(
        Leaving.on(
            asked,
            new PeriodTable(pipeline, view.of(lake.periods()), view.clean(), spark.get()),
            pipeline.window().grace()));
  }

  private static Dataset<Row> contacts(
      Pipeline pipeline, Lake lake, Dates dates, Supplier<SparkSession> spark) {
    Snapshot<Stamps.Picked> table = lake.contacts().snapshot();
    if (pipeline.campaign() == null && table.stamps().isEmpty()) {
      throw new UsageException("There are no contacts, since the pipeline has no campaign.");
    }

    // A date that was scored and got no picks, as one before the start does, has an empty list.
    if (dates != null
        && dates.each().stream().map(LocalDate::toString).noneMatch(table.stamps()::containsKey)) {
      asOfDates(lake.scores().snapshot(), dates, "scores", lake);
      return CONTACTS.noRows(lake, spark.get());
    }
    NavigableSet<String> slices = asOfDates(table, dates, "contacts", lake);
    return Columns.select(
        table.read(spark.get(), slices).orderBy(Columns.AS_OF_DATE, "rank"),
        Stream.of(Ledger.COLUMNS.fieldNames()));
  }

  // Shorter ids first, which puts numbers in their order.
  private static Dataset<Row> byDateAndId(Dataset<Row> rows) {
    Column id = col(Columns.ENTITY_ID);
    return rows.orderBy(col(Columns.AS_OF_DATE), org.apache.spark.sql.functions.length(id), id);
  }

  private static Dataset<Row> clean(
      Pipeline pipeline, Lake lake, Dates dates, String source, Supplier<SparkSession> spark) {
    Snapshot<Stamps.Cleaned> table = lake.clean(source).snapshot();
    List<String> slices = days(table, dates, lake);
    Dataset<Row> rows =
        table
            .read(spark.get(), slices)
            .orderBy(
                LakeColumns.SLICE,
                LakeColumns.CLEAN_TIME,
                LakeColumns.CLEAN_FILE,
                LakeColumns.CLEAN_LINE);
    if (pipeline.source(source).id() == null && !Columns.has(rows, Columns.ENTITY_ID)) {
      rows = rows.withColumnRenamed(LakeColumns.CLEAN_ID, Columns.ENTITY_ID);
    }
    return rows.drop(LakeColumns.ADDED_BY_CLEAN.toArray(String[]::new));
  }

  private static Dataset<Row> rejects(
      Lake lake, Dates dates, Set<String> sources, Supplier<SparkSession> spark) {
    return sources.stream()
        .map(
            source -> {
              Snapshot<Stamps.Cleaned> table = lake.rejects(source).snapshot();
              List<String> slices = days(table, dates, lake);
              Dataset<Row> rows = table.read(spark.get(), slices).drop(LakeColumns.SLICE);
              return sources.size() == 1 ? rows : rows.withColumn("source", lit(source));
            })
        .reduce(Dataset::union)
        .orElseThrow()
        .orderBy(LakeColumns.FILE, LakeColumns.LINE);
  }

  private static NavigableSet<String> asOfDates(
      Snapshot<?> table, Dates dates, String name, Lake lake) {
    NavigableSet<String> all = table.stamps().navigableKeySet();
    if (all.isEmpty()) {
      throw new UsageException(
          "There are no %s in %s yet. 'churnline run' makes them, or says why it cannot."
              .formatted(name, lake));
    }
    NavigableSet<String> asked =
        dates == null
            ? all.tailSet(all.last(), true)
            : all.subSet(dates.from().toString(), true, dates.to().toString(), true);
    if (asked.isEmpty()) {
      String held = Words.dates(table.dates().toList());
      throw new UsageException(
          "There are no %s for %s. The lake has %s.".formatted(name, dates.asFlags(), held));
    }
    return asked;
  }

  // Rows with no day, as those of a customer table, belong to any date.
  private static List<String> days(Snapshot<Stamps.Cleaned> table, Dates dates, Lake lake) {
    if (!table.exists()) {
      throw new UsageException(
          "Nothing has been cleaned in %s yet. Run 'churnline ingest' and 'churnline clean' first."
              .formatted(lake));
    }
    return table.stamps().keySet().stream()
        .filter(slice -> dates == null || CleanSlices.day(slice).map(dates::contains).orElse(true))
        .toList();
  }
}
