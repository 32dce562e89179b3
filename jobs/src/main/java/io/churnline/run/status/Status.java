package io.churnline.run.status;

import io.churnline.job.BillingExports;
import io.churnline.job.JobContext;
import io.churnline.job.LakeView;
import io.churnline.job.campaign.CampaignHistory;
import io.churnline.job.campaign.CampaignResults;
import io.churnline.job.lists.Lists;
import io.churnline.job.monitor.Health;
import io.churnline.job.monitor.Monitoring;
import io.churnline.job.quality.GateResult;
import io.churnline.job.quality.Gates;
import io.churnline.lake.CleanSlices;
import io.churnline.lake.Lake;
import io.churnline.lake.ModelHistory;
import io.churnline.lake.RegistryEntry;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.model.effect.EffectCard;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.run.Plan;
import io.churnline.run.RunRecord;
import io.churnline.support.UsageException;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Where a pipeline stands, from its commits alone. As JSON, it is what {@code status --json}
 * prints.
 *
 * @param scores those of the date asked for, or the newest; null if there are none
 * @param monitoring null if no scores have been checked
 * @param report where that of the scores is; null if there is none
 * @param dates from the first scored date to the last day of data, or only the date asked for
 * @param gates all those of the date asked for, or those of the last week of data that did not
 *     pass, and all earlier failures
 * @param lineage only for a date that was asked for
 * @param problem why the input could not be listed, if so
 * @param campaign null with neither a campaign nor a past experiment
 * @param waitingModel one that an edit has made clearly worse, until it is promoted; else null
 */
public record Status(
    String pipeline,
    String lake,
    List<Feed> sources,
    Scores scores,
    LiveModel liveModel,
    Health monitoring,
    String report,
    List<Plan.Stretch> dates,
    List<GateResult> gates,
    List<RunRecord> runs,
    Lineage lineage,
    String problem,
    CampaignResults campaign,
    LiveModel waitingModel) {
  private static final int RUNS_SHOWN = 10;

  /**
   * @param lastDay null for a source without dates; of billing, the day that its export reaches to
   */
  public record Feed(
      String name, int files, long raw, long clean, long rejects, LocalDate lastDay) {}

  /**
   * @param daysBehind how long before yesterday their date is
   */
  public record Scores(LocalDate date, long rows, long daysBehind, String modelId) {}

  public record LiveModel(String id, LocalDate asOfDate, String summary, String why) {
    static LiveModel of(RegistryEntry model, String why) {
      return new LiveModel(model.modelId(), model.asOfDate(), model.training().headline(), why);
    }
  }

  /**
   * @param context for yesterday, or for the date asked for
   * @param asked whether a date was asked for
   */
  public static Status of(JobContext context, boolean asked) {
    Pipeline pipeline = context.pipeline();
    Lake lake = context.lake();
    LakeView view = context.view();
    LocalDate date = context.dates().to();
    List<Feed> feeds =
        pipeline.sources().keySet().stream()
            .map(name -> feed(lake, name, pipeline.source(name)))
            .toList();
    Lists lists = Lists.of(view);
    Snapshot<Stamps.Scored> published = lists.scores();
    NavigableSet<LocalDate> scored =
        published
            .dates()
            .filter(day -> !lists.isRetracted(day))
            .collect(Collectors.toCollection(TreeSet::new));
    Optional<LocalDate> shown =
        Optional.ofNullable(asked ? date : scored.floor(LocalDate.MAX)).filter(scored::contains);
    LocalDate last = asked ? date : lastDate(feeds, scored, date);

    List<Plan.Stretch> dates = List.of();
    String problem = null;
    try {
      Collection<LocalDate> judged =
          asked || scored.isEmpty()
              ? List.of(last)
              : pipeline.target().timing().datesDue(scored, last);
      dates = new Plan(context).ofLists(judged);
    } catch (UsageException e) {
      problem = e.getMessage();
    }
    Gates gates = Gates.of(view);
    Scores scores = null;
    String report = null;
    Lineage lineage = null;
    if (shown.isPresent()) {
      LocalDate day = shown.get();
      Stamps.Scored stamp = published.stamps().get(day.toString());
      long behind = Math.max(0, ChronoUnit.DAYS.between(day, pipeline.yesterday()));
      scores = new Scores(day, published.rows(day.toString()), behind, stamp.modelId());
      report = lake.reports().read(day).isPresent() ? lake.reports().location(day) : null;
      lineage = asked ? Lineage.of(lake, day, stamp) : null;
    }

    LiveModel live = liveModel(view);
    Optional<EffectCard> effect =
        Optional.ofNullable(scores)
            .map(Scores::modelId)
            .or(() -> Optional.ofNullable(live).map(LiveModel::id))
            .filter(id -> pipeline.measuresEffect())
            .flatMap(id -> view.model(id).effectCard());
    return new Status(
        pipeline.name(),
        lake.toString(),
        feeds,
        scores,
        live,
        Health.of(Monitoring.asOf(last, view)).orElse(null),
        report,
        dates,
        asked ? gates.on(date) : gates.notPassedBy(last),
        RunRecord.recent(lake, RUNS_SHOWN),
        lineage,
        problem,
        new CampaignHistory(last, view).results(effect).orElse(null),
        view.waitingModel().map(model -> LiveModel.of(model, model.reason())).orElse(null));
  }

  private static LocalDate lastDate(
      List<Feed> feeds, NavigableSet<LocalDate> scored, LocalDate yesterday) {
    Stream<LocalDate> lastDays =
        feeds.stream()
            .map(Feed::lastDay)
            .filter(Objects::nonNull)
            .map(day -> day.isAfter(yesterday) ? yesterday : day);
    return Stream.concat(lastDays, scored.stream())
        .max(Comparator.naturalOrder())
        .orElse(yesterday);
  }

  private static Feed feed(Lake lake, String name, SourceSpec source) {
    Snapshot<Stamps.RawFile> raw = lake.raw(name).snapshot();
    Snapshot<Stamps.Cleaned> clean = lake.clean(name).snapshot();
    LocalDate lastDay =
        clean.stamps().descendingKeySet().stream()
            .filter(slice -> clean.rows(slice) > 0)
            .flatMap(slice -> CleanSlices.day(slice).stream())
            .findFirst()
            .or(
                () ->
                    new BillingExports(source, clean).reach().map(reach -> reach.exports().last()))
            .orElse(null);
    long rejects = lake.rejects(name).snapshot().rows();
    return new Feed(name, raw.stamps().size(), raw.rows(), clean.rows(), rejects, lastDay);
  }

  private static LiveModel liveModel(LakeView view) {
    ModelHistory history = view.history();
    RegistryEntry live = view.liveModel().orElse(null);
    if (live == null) {
      return null;
    }
    RegistryEntry news =
        history.entries().stream()
            .filter(entry -> live.modelId().equals(entry.modelId()))
            .reduce((earlier, later) -> later)
            .orElseThrow();
    String why =
        (news.action() == RegistryEntry.Action.PROMOTED ? "promoted: " : "") + news.reason();
    return LiveModel.of(live, why);
  }
}
