package io.churnline.job.report.facts;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import io.churnline.job.ProtectedColumns;
import io.churnline.job.campaign.Contacts;
import io.churnline.job.campaign.Ledger;
import io.churnline.job.campaign.PolicyFlags;
import io.churnline.job.campaign.UntreatedExamples;
import io.churnline.job.monitor.Bins;
import io.churnline.job.report.facts.Histogram.Band;
import io.churnline.lake.Stamps;
import io.churnline.model.Model;
import io.churnline.model.metrics.Significance;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.columns.FeatureInfo;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;

/**
 * The scores of each protected column's groups.
 *
 * @param listed of the date's list
 * @param judged of rows whose outcome is known, if there are any
 * @param judgedDate the date of those published scores; null if the model scored its own examples
 */
public record GroupComparison(
    ScoreScale scale, Survey listed, Optional<Survey> judged, LocalDate judgedDate) {
  // The weights of both surveys, and then of the second alone.
  public static final int PREDICTED = 0;
  public static final int FLAGGED = 1;
  public static final int ACTUAL = 2;
  public static final int FLAGGED_AND_LEFT = 3;
  public static final int VARIANCE = 4;

  /** The weight by which the groups of {@link #listed} are compared. */
  public int compared() {
    return scale.flags() ? FLAGGED : PREDICTED;
  }

  /** Whether a group of {@link #listed} is flagged, or predicted, unlike the others. */
  public boolean listedDiffers(Band group) {
    return scale.differs(group, compared(), listed.weight(compared()), chance());
  }

  /** How far a group of {@link #judged} came out above its scores, beyond what all groups did. */
  public double miss(Band group) {
    return group.sum(ACTUAL) - sharedMiss() * group.sum(PREDICTED);
  }

  /** Whether that miss is more than chance. */
  public boolean judgedDiffers(Band group) {
    Survey all = judged.orElseThrow();
    if (group.rows() == all.rows()) {
      return false;
    }
    double part = group.sum(PREDICTED) / all.weight(PREDICTED).sum();
    double own = group.sum(VARIANCE);
    double others = all.weight(VARIANCE).sum() - own;
    if (scale.hasClasses()) {
      double variance = own * Math.pow(1 - part, 2) + others * part * part;
      return chance()
          .countDiffers(
              group.sum(ACTUAL),
              sharedMiss() * group.sum(PREDICTED),
              group.rows(),
              variance * Math.max(1, sharedMiss()));
    }
    // A group that happens to lack the rare large amounts has both a low total and small errors.
    double usual = part * part * all.rows() / group.rows() * all.weight(VARIANCE).sum();
    return chance()
        .exceeds(miss(group), Math.max(own, usual) * Math.pow(1 - part, 2) + others * part * part);
  }

  // A miss that all groups share is the model's, and no difference between them.
  private double sharedMiss() {
    Survey all = judged.orElseThrow();
    double predicted = all.weight(PREDICTED).sum();
    return predicted == 0 ? 0 : all.weight(ACTUAL).sum() / predicted;
  }

  // Each group of either table is another try.
  private Significance chance() {
    return new Significance(
        Stream.concat(Stream.of(listed), judged.stream())
            .flatMap(survey -> survey.spreads().stream())
            .mapToLong(spread -> spread.bands().size())
            .sum());
  }

  /** Three Spark actions. Empty if nothing is protected, or no one was scored. */
  static Optional<GroupComparison> of(
      ReportInputs inputs, ScoreScale scale, Optional<Model> model, SparkSession spark) {
    List<String> names = ProtectedColumns.of(inputs.pipeline(), inputs.catalog());
    String today = inputs.date().toString();
    if (names.isEmpty() || inputs.scores.rows(today) == 0 || !isCurrent(inputs.date(), inputs)) {
      return Optional.empty();
    }
    Dataset<Row> features = inputs.features.read(spark, List.of(today));
    Map<FeatureInfo, Bins> bins = bins(names, features, inputs.features.rows(today));
    // Where the effect says who is flagged, the picks show that better than flags by risk would.
    Dataset<Row> scores =
        model.filter(Model::ranksByEffect).isPresent()
            ? Ledger.withControlsFlagged(inputs.scores.read(spark, List.of(today)))
            : flaggedByPolicy(inputs.date(), inputs, spark);
    Survey listed = survey(features, scores, bins, scale);
    Contacts contacts = Contacts.of(inputs.view);
    for (LocalDate date : inputs.monitoring().outcomes().descendingKeySet()) {
      if (inputs.labels.rows(date.toString()) > 0 && isCurrent(date, inputs)) {
        Dataset<Row> labelled =
            contacts.toJudgeBy(Set.of(date), any -> Population.labelledOn(date, inputs, spark));
        Survey judged = survey(labelled, flaggedByPolicy(date, inputs, spark), bins, scale);
        return Optional.of(new GroupComparison(scale, listed, Optional.of(judged), date));
      }
    }
    Optional<Survey> judged = Optional.empty();
    Optional<Dataset<Row>> examples = Population.labelledRows(inputs, spark);
    if (examples.isPresent() && model.isPresent()) {
      Dataset<Row> untreated =
          contacts.amongExamples(examples.get(), inputs.date(), inputs.labelledDate());
      judged = Optional.of(survey(untreated, model.get().predict(examples.get()), bins, scale));
    }
    return Optional.of(new GroupComparison(scale, listed, judged, null));
  }

  private static Dataset<Row> flaggedByPolicy(
      LocalDate date, ReportInputs inputs, SparkSession spark) {
    Dataset<Row> scores = inputs.scores.readOn(spark, date);
    return PolicyFlags.restore(scores, List.of(date), inputs.view);
  }

  // Scores from before a column was protected may rest on it.
  private static boolean isCurrent(LocalDate date, ReportInputs inputs) {
    Stamps.Scored stamp = inputs.scores.stamps().get(date.toString());
    return stamp != null
        && stamp.settings().equals(Fingerprints.meaning(inputs.pipeline()))
        && inputs.features.rows(date.toString()) > 0;
  }

  private static Map<FeatureInfo, Bins> bins(List<String> names, Dataset<Row> features, long size) {
    List<FeatureInfo> groups = new ArrayList<>();
    for (StructField field : features.schema().fields()) {
      for (int i = 0; i < names.size(); i++) {
        if (field.name().equals(ProtectedColumns.groupColumn(i))) {
          boolean text = field.dataType().equals(DataTypes.StringType);
          groups.add(new FeatureInfo(field.name(), names.get(i), text));
        }
      }
    }
    Stream<String> columns =
        Stream.concat(groups.stream().map(FeatureInfo::name), Stream.of(Columns.ENTITY_ID));
    List<Row> sample = Banding.sample(Columns.select(features, columns), size);
    Map<FeatureInfo, Bins> bins = new LinkedHashMap<>();
    groups.forEach(group -> bins.put(group, Banding.of(group, sample, bins.size())));
    return bins;
  }

  private static Survey survey(
      Dataset<Row> features, Dataset<Row> scores, Map<FeatureInfo, Bins> bins, ScoreScale scale) {
    boolean labelled = Columns.has(features, Columns.LABEL);
    List<Column> columns = new ArrayList<>();
    bins.keySet().forEach(group -> columns.add(col(group.name())));
    // Only these, so that no feature's name can clash with a column of the scores.
    List<Column> kept = new ArrayList<>(columns);
    kept.add(col(Columns.ENTITY_ID));
    Column predicted = col(Model.PREDICTION);
    Column flagged = scale.flags() ? col(Model.FLAGGED).cast("double") : lit(0.0);
    columns.addAll(List.of(predicted, flagged));
    if (labelled) {
      Column actual = col(Columns.LABEL).cast("double");
      Column variance = scale.variance(predicted, actual);
      kept.add(col(Columns.LABEL));
      if (Columns.has(features, UntreatedExamples.COPIES)) {
        kept.add(col(UntreatedExamples.COPIES));
        variance = variance.multiply(col(UntreatedExamples.COPIES));
      }
      columns.addAll(List.of(actual, flagged.multiply(actual), variance));
    }
    Dataset<Row> rows =
        features.select(kept.toArray(Column[]::new)).join(scores, Columns.ENTITY_ID);
    return Survey.of(rows.select(columns.toArray(Column[]::new)), bins);
  }
}
