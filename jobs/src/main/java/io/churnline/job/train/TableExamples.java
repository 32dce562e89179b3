package io.churnline.job.train;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.xxhash64;

import io.churnline.job.JobContext;
import io.churnline.job.Readiness;
import io.churnline.lake.FeatureCatalog;
import io.churnline.lake.RegistryEntry;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.columns.FeatureInfo;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The labelled rows of a customer table's latest export. */
sealed class TableExamples extends Examples permits ExperimentExamples {
  private final String fingerprint;

  TableExamples(JobContext context, LocalDate date) {
    super(context, date);
    this.fingerprint = clean.examplesFrom(date);
  }

  @Override
  String fingerprint() {
    return fingerprint;
  }

  @Override
  LocalDate lastAsOfDate() {
    return null;
  }

  @Override
  Optional<String> whyNone() {
    return clean.labelledSlice(date).isPresent()
        ? Optional.empty()
        : Optional.of("there are no labelled rows on or before this date");
  }

  @Override
  List<FeatureInfo> features() {
    return FeatureCatalog.of(context.view().examples()).forModelsOn(date);
  }

  @Override
  Dataset<Row> rows() {
    Snapshot<Stamps.Built> examples = context.view().examples();
    if (!examples.stamps().containsKey(fingerprint)) {
      throw Readiness.featuresBehind(context, date);
    }
    return examples
        .read(context.spark(), List.of(fingerprint))
        .drop(LakeColumns.SLICE)
        .withColumn(Columns.AS_OF_DATE, lit(date));
  }

  @Override
  ChampionChallenger contestWith(RegistryEntry.Training champion, Dataset<Row> rows) {
    return ChampionChallenger.ofUnseen(rows, unseenBy(champion, rows), date);
  }

  /** Those of the rows that an earlier training certainly did not have. */
  private Dataset<Row> unseenBy(RegistryEntry.Training earlier, Dataset<Row> rows) {
    Snapshot<Stamps.Built> examples = context.view().examples();
    if (!examples.stamps().containsKey(earlier.examples())) {
      return rows.limit(0);
    }
    // A customer's row changes from one export to the next, but the model has seen their label.
    boolean hasIds = context.pipeline().source(context.pipeline().mainSource()).id() != null;
    Stream<String> names = Stream.concat(Stream.of(Columns.LABEL), earlier.features().stream());
    Column identity =
        hasIds
            ? col(Columns.ENTITY_ID)
            : xxhash64(names.map(Columns::named).toArray(Column[]::new));
    Dataset<Row> seen =
        examples.read(context.spark(), List.of(earlier.examples())).select(identity.as("_cl_seen"));
    return rows.join(seen, identity.equalTo(col("_cl_seen")), "left_anti");
  }
}
