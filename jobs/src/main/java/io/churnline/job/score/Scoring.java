package io.churnline.job.score;

import static org.apache.spark.sql.functions.lit;

import io.churnline.job.CleanSnapshot;
import io.churnline.job.JobContext;
import io.churnline.job.JobResult;
import io.churnline.job.Publishing;
import io.churnline.job.campaign.Ledger;
import io.churnline.job.lists.BlockList;
import io.churnline.job.lists.Lists;
import io.churnline.job.monitor.StoredLists;
import io.churnline.job.periods.ValueAtRisk;
import io.churnline.lake.FeatureCatalog;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.lake.table.StagedRows;
import io.churnline.model.Model;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.RuleVersion;
import io.churnline.pipeline.columns.Columns;
import io.churnline.support.Words;
import io.churnline.support.spark.Ranks;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Scores some dates, each with its model, and commits their lists. */
final class Scoring {
  private final JobContext context;
  private final Lists lists;
  private final Snapshot<Stamps.Built> features;
  private final NavigableMap<LocalDate, String> modelsByDate;
  private final boolean rehearsal;

  Scoring(JobContext context, NavigableMap<LocalDate, String> modelsByDate) {
    this.context = context;
    this.lists = Lists.of(context.view());
    this.features = context.view().features();
    this.modelsByDate = modelsByDate;
    this.rehearsal = context.publishing() == Publishing.REHEARSAL;
  }

  /**
   * @param toPick the date whose picks are to be made, if any
   */
  JobResult commit(Optional<LocalDate> toPick) {
    context.console().progress("Scoring");
    Change<Stamps.Scored> change = lists.scores().change("SCORE");
    new BlockList(context.view())
        .requireIdsLike(features.readOn(context.spark(), modelsByDate.lastKey()));
    Map<String, List<String>> slicesByModel = new TreeMap<>();
    modelsByDate.forEach(
        (date, id) ->
            slicesByModel.computeIfAbsent(id, any -> new ArrayList<>()).add(date.toString()));
    Dataset<Row> rows =
        slicesByModel.entrySet().stream()
            .map(each -> score(each.getKey(), each.getValue()))
            .reduce((some, more) -> some.unionByName(more, true))
            .orElseThrow();
    Ledger ledger = lists.ledger();
    Picking picking = new Picking(context, ledger);
    List<LocalDate> ofCampaign = modelsByDate.keySet().stream().filter(ledger::runsOn).toList();
    JobResult picks;
    StagedRows staged;
    try {
      // The ledger comes first: after a crash, the scores follow it.
      picks =
          toPick
              .map(date -> picking.commit(rows.persist(), date, modelsByDate.get(date)))
              .orElse(JobResult.NOTHING);
      staged = change.write(picking.flag(rows, ofCampaign), modelsByDate.size());
    } finally {
      rows.unpersist();
    }
    Predicate<LocalDate> picked =
        date -> ledger.showsPicksOn(date) || toPick.equals(Optional.of(date));
    List<LocalDate> passedOver = ofCampaign.stream().filter(picked.negate()).toList();
    if (!passedOver.isEmpty() && !rehearsal) {
      context.say(
          "score: no picks for %s: only the newest list that has customers gets them."
              .formatted(Words.dates(passedOver)));
    }
    stamp(change, picked);
    change.commit();

    List<LocalDate> dates = List.copyOf(modelsByDate.keySet());
    ScoreSummary.print(context, dates);
    return JobResult.of(
            "scores", dates.stream().mapToLong(date -> staged.rows(date.toString())).sum())
        .and("dates", dates.size())
        .and(picks);
  }

  private void stamp(Change<Stamps.Scored> change, Predicate<LocalDate> picked) {
    CleanSnapshot clean = context.view().clean();
    String meaning = Fingerprints.meaning(context.pipeline());
    String definition = StoredLists.storeSettings(context.lake(), context.pipeline());
    Map<String, Long> cleanVersions = new TreeMap<>();
    Map<String, Long> rawVersions = new TreeMap<>();
    for (String source : context.pipeline().sources().keySet()) {
      cleanVersions.put(source, clean.table(source).version());
      rawVersions.put(source, context.view().raw(source).version());
    }
    for (LocalDate date : modelsByDate.keySet()) {
      String modelId = modelsByDate.get(date);
      String from = clean.featuresFrom(date);
      change.put(
          date.toString(),
          new Stamps.Scored(
              from,
              modelId,
              meaning,
              definition,
              cleanVersions,
              rawVersions,
              RuleVersion.SCORING.stored(),
              picked.test(date) ? true : null,
              (rehearsal && !isAsPublished(date, from, modelId)) ? true : null));
    }
  }

  /** A rehearsal that makes the very same list again leaves it a real one. */
  private boolean isAsPublished(LocalDate date, String from, String modelId) {
    Stamps.Scored old = lists.scores().stamps().get(date.toString());
    return lists.isScored(date) && old.features().equals(from) && old.modelId().equals(modelId);
  }

  private Dataset<Row> score(String modelId, List<String> dates) {
    Dataset<Row> rows = features.read(context.spark(), dates);
    FeatureCatalog catalog = FeatureCatalog.of(features);
    Model model = context.view().model(modelId);
    Dataset<Row> scored =
        ValueAtRisk.addTo(
            model
                .score(
                    rows,
                    catalog.entries().stream().map(FeatureCatalog.Entry::feature).toList(),
                    Ranks.Size.of(dates, features::rows))
                .withColumn(LakeColumns.MODEL_ID, lit(modelId)),
            rows,
            context.pipeline());
    // Newer columns go after the older ones.
    return Columns.select(
        scored, Stream.of(scored.columns()).sorted(Comparator.comparing(Model.EFFECT::equals)));
  }
}
