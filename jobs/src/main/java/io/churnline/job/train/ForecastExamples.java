package io.churnline.job.train;

import static org.apache.spark.sql.functions.broadcast;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.unix_date;

import io.churnline.job.JobContext;
import io.churnline.job.campaign.Group;
import io.churnline.job.campaign.Ledger;
import io.churnline.job.quality.Gates;
import io.churnline.lake.RegistryEntry;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.model.Model;
import io.churnline.model.data.Example;
import io.churnline.model.data.ExampleTable;
import io.churnline.model.data.NothingToLearnException;
import io.churnline.model.effect.Comparison;
import io.churnline.model.effect.EffectModel;
import io.churnline.model.effect.EffectTrainer;
import io.churnline.pipeline.columns.Columns;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;

/**
 * Those whose label looks ahead: each week brings new ones, and a campaign's picks are among them.
 */
final class ForecastExamples extends LogExamples {
  private static final int FEWEST_PICKS = 1_000;
  // Of the controls, this many must have left, and as many stayed.
  private static final int FEWEST_OF_AN_OUTCOME = 30;

  ForecastExamples(JobContext context, LocalDate date) {
    super(context, date);
  }

  @Override
  ChampionChallenger contestWith(RegistryEntry.Training champion, Dataset<Row> rows) {
    ContestDates dates =
        ContestDates.of(
            context.pipeline().window(),
            asOfDates,
            champion.lastExampleDate(),
            champion.heldOut() != null);
    return ChampionChallenger.overTime(rows, dates);
  }

  @Override
  Map<Long, Double> listed(List<Example> rows, Set<String> modelIds) {
    Snapshot<Stamps.Scored> scores = context.view().scores();
    List<LocalDate> dates =
        IntStream.of(Example.days(rows))
            .mapToObj(LocalDate::ofEpochDay)
            .filter(day -> scores.stamps().containsKey(day.toString()))
            .filter(day -> modelIds.contains(scores.stamps().get(day.toString()).modelId()))
            .toList();
    if (dates.isEmpty()) {
      return Map.of();
    }
    List<Long> keys = rows.stream().map(Example::key).distinct().toList();
    Column key = ExampleTable.keyOf(unix_date(col(Columns.AS_OF_DATE)), context.pipeline().train());
    Map<Long, Double> predictions = new HashMap<>();
    read(scores, dates)
        .select(key.as("key"), col(Model.PREDICTION))
        .join(broadcast(context.spark().createDataset(keys, Encoders.LONG()).toDF("key")), "key")
        .collectAsList()
        .forEach(row -> predictions.put(row.getLong(0), row.getDouble(1)));
    return predictions;
  }

  @Override
  boolean reserveCustomers() {
    return true;
  }

  @Override
  boolean supersede(RegistryEntry.Training champion) {
    return lastAsOfDate().isAfter(champion.lastExampleDate()) || context.retrain();
  }

  /** Empty until a campaign has enough picks whose label is known. */
  @Override
  Optional<EffectModel> effect() {
    if (context.pipeline().campaign() == null) {
      return Optional.empty();
    }
    Ledger ledger = new Ledger(context.view());
    List<LocalDate> dates =
        labelledAmong(ledger.dates()).stream().filter(ledger::hasTodaysIds).toList();
    if (dates.stream().mapToLong(ledger::picks).sum() < FEWEST_PICKS) {
      return Optional.empty();
    }
    Dataset<Row> picks =
        ledger
            .read(context.spark(), dates)
            .where(col(LakeColumns.CONTROL_SHARE).gt(0))
            .select(
                col(Columns.ENTITY_ID),
                col(Columns.AS_OF_DATE),
                Group.CONTACT.rows().as(EffectTrainer.CONTACTED),
                lit(1).minus(col(LakeColumns.CONTROL_SHARE)).as(EffectTrainer.CHANCE),
                col(Model.PREDICTION).as(EffectTrainer.RISK));
    try {
      Dataset<Row> labels = read(context.view().labels(), dates);
      return learnEffect(
          PickAttrition.evenedOut(
              rowsOf(dates).join(picks, Columns.idAndDate()),
              labels.join(picks, Columns.idAndDate())),
          overall -> isLargeEnough(overall.control()));
    } catch (NothingToLearnException e) {
      // The campaign goes on by risk.
      context.say("train: " + e.getMessage() + ".");
      return Optional.empty();
    }
  }

  private static boolean isLargeEnough(Comparison.Arm control) {
    return Math.min(control.churned(), control.customers() - control.churned())
        >= FEWEST_OF_AN_OUTCOME;
  }

  /** Those of these as-of dates that this training may learn from, on or off the weekly grid. */
  private List<LocalDate> labelledAmong(NavigableSet<LocalDate> dates) {
    Map<String, Stamps.Built> labels = context.view().labels().stamps();
    LocalDate newest = context.pipeline().window().newestMature(date);
    return dates
        .subSet(newest.minusDays(context.pipeline().train().history()), false, newest, true)
        .stream()
        .filter(day -> clean.calendar().mature(day, date))
        .filter(Gates.of(context.view()).trustedOn(date))
        .filter(day -> new Stamps.Built(clean.labelsFrom(day)).equals(labels.get(day.toString())))
        .toList();
  }
}
