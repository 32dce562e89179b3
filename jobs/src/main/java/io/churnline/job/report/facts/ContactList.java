package io.churnline.job.report.facts;

import static org.apache.spark.sql.functions.ceil;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.count;
import static org.apache.spark.sql.functions.count_if;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.sum;

import io.churnline.job.campaign.Group;
import io.churnline.job.campaign.Ledger;
import io.churnline.job.report.facts.RankedList.Total;
import io.churnline.model.Model;
import io.churnline.model.effect.EffectCard;
import io.churnline.pipeline.columns.Columns;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * The date's list as those who act on it see it, under a campaign or with effects.
 *
 * @param steps running totals down the list, without the controls and those who are resting
 * @param flagged the totals of those to contact, so without the controls
 * @param negative how many have an effect below zero
 * @param drivenAway those of them with the lowest, if held-out rows bear such effects out
 */
public record ContactList(
    List<Total> steps, Total flagged, long controls, long negative, List<Harmed> drivenAway) {
  private static final int STEPS = 200;
  private static final int MOST_LISTED = 100;

  public record Harmed(String id, double risk, double effect) {}

  /** Empty where the list is simply ranked by risk, and flagged from its top. */
  static Optional<ContactList> of(
      ReportInputs inputs, Optional<EffectCard> card, SparkSession spark) {
    String date = inputs.date().toString();
    long size = inputs.scores.rows(date);
    if (size == 0 || !(inputs.picked() || card.isPresent())) {
      return Optional.empty();
    }
    Dataset<Row> all = Ledger.withControlsFlagged(inputs.scores.read(spark, List.of(date)));
    Dataset<Row> free =
        inputs.picked() && inputs.pipeline().campaign() != null
            ? all.join(resting(all, inputs), Columns.ENTITY_ID, "left_anti")
            : all;
    Column effect = card.isPresent() ? col(Model.EFFECT) : lit(0.0);
    Column control = inputs.picked() ? Group.CONTROL.rows().eqNullSafe(true) : lit(false);
    List<Row> bands =
        new ArrayList<>(
            free.groupBy(
                    ceil(col(Model.RANK).multiply(STEPS).divide(size)),
                    col(Model.FLAGGED),
                    control.as("control"))
                .agg(
                    count(lit(1)).as("rows"),
                    sum(Model.PREDICTION).as("risk"),
                    sum(effect).as("lowered"),
                    count_if(effect.lt(0)).as("negative"))
                .collectAsList());
    bands.sort(
        Comparator.<Row>comparingLong(row -> row.getLong(0))
            .thenComparing(row -> !row.getBoolean(1)));
    List<Total> steps = new ArrayList<>(List.of(Total.NONE));
    Total flagged = Total.NONE;
    long controls = 0;
    for (Row band : bands) {
      if (band.getBoolean(2)) {
        controls += band.<Long>getAs("rows");
      } else {
        Total own = new Total(band.getAs("rows"), band.getAs("risk"), band.getAs("lowered"));
        steps.add(steps.get(steps.size() - 1).plus(own));
        flagged = band.getBoolean(1) ? flagged.plus(own) : flagged;
      }
    }
    long negative = bands.stream().mapToLong(band -> band.<Long>getAs("negative")).sum();
    List<Harmed> drivenAway =
        card.filter(EffectCard::drivesSomeAway).isPresent() ? lowest(free, inputs) : List.of();
    return Optional.of(new ContactList(steps, flagged, controls, negative, drivenAway));
  }

  // The rest may have been made longer since the date's own picks were made.
  private static Dataset<Row> resting(Dataset<Row> scores, ReportInputs inputs) {
    return inputs
        .campaign()
        .ledger()
        .restingOn(scores.sparkSession(), inputs.date())
        .join(scores.where(col(Model.FLAGGED)), Columns.ENTITY_ID, "left_anti");
  }

  private static List<Harmed> lowest(Dataset<Row> scores, ReportInputs inputs) {
    return scores
        .where(col(Model.EFFECT).lt(0))
        .orderBy(Model.EFFECT, Columns.ENTITY_ID)
        .limit(MOST_LISTED)
        .select(Columns.ENTITY_ID, Model.PREDICTION, Model.EFFECT)
        .collectAsList()
        .stream()
        .map(row -> new Harmed(row.getString(0), row.getDouble(1), row.getDouble(2)))
        .filter(each -> !inputs.forgotten().includes(each.id()))
        .toList();
  }
}
