package io.churnline.job.campaign;

import io.churnline.job.LakeView;
import io.churnline.job.campaign.UncountedPicks.Cause;
import io.churnline.lake.MonitoringStamp;
import io.churnline.lake.MonitoringStamp.Picks;
import io.churnline.lake.MonitoringStamp.Tally;
import io.churnline.model.effect.EffectCard;
import io.churnline.model.effect.Saves;
import io.churnline.model.effect.Saves.Interval;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.Flag;
import io.churnline.pipeline.time.LabelWindow;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;

/** What was known of a campaign on one day. Read without Spark. */
public final class CampaignHistory {
  /** Starts the name of a date's slice of {@code monitoring}. */
  public static final String SLICE = "picks-";

  public static final String SHORT_REST =
      "campaign.rest is shorter than the horizon, so a control can be contacted before their label is known. The saves will be understated.";

  private static final int DAYS_OF_PACE = 28;

  private final Pipeline pipeline;
  private final LocalDate today;
  private final Ledger ledger;
  private final Contacts contacts;
  private final NavigableMap<LocalDate, Picks> tallies = new TreeMap<>();
  private final NavigableMap<LocalDate, Saved> saved = new TreeMap<>();
  private final CampaignTotals totals = new CampaignTotals();
  private final NavigableSet<LocalDate> waiting = new TreeSet<>();
  private final UncountedPicks uncounted = new UncountedPicks();

  /** The saves of all picks up to a date. */
  public record Saved(double estimate, Interval interval) {}

  public CampaignHistory(LocalDate today, LakeView view) {
    this.pipeline = view.pipeline();
    this.today = today;
    this.ledger = new Ledger(view);
    this.contacts = Contacts.of(view);
    Map<String, MonitoringStamp> stamps = view.of(view.lake().monitoring()).stamps();
    NavigableSet<LocalDate> judged = new TreeSet<>();
    for (LocalDate date : dates()) {
      if (!ledger.hasTodaysIds(date)) {
        uncounted.add(Cause.OTHER_ID, date, ledger.picks(date));
        continue;
      }
      if (!ledger.hasTodaysChurn(date)) {
        uncounted.add(Cause.OTHER_CHURN, date, ledger.picks(date));
      }
      MonitoringStamp stamp = stamps.get(SLICE + date);
      if (stamp != null) {
        tallies.put(date, stamp.picks());
      }
      boolean known =
          stamp != null && isJudged(stamp.picks()) && view.clean().calendar().mature(date, today);
      (known ? judged : waiting).add(date);
    }
    // Labels come in the order of their dates, so a date that later ones have passed gets none.
    if (!judged.isEmpty()) {
      Set<LocalDate> passed = waiting.headSet(judged.last());
      passed.forEach(date -> uncounted.add(Cause.NO_LABEL, date, ledger.picks(date)));
      passed.clear();
    }
    boolean controlled = judged.stream().anyMatch(date -> ledger.share(date) > 0);
    for (LocalDate date : judged) {
      if (controlled && ledger.share(date) == 0) {
        uncounted.add(Cause.NO_CONTROLS, date, ledger.picks(date));
      } else {
        count(date, tallies.get(date));
      }
    }
  }

  private void count(LocalDate date, Picks picks) {
    Picks unknown = picks.unknown() == null ? Tallies.NONE : picks.unknown();
    uncounted.add(Cause.ERASED_CONTACT, date, unknown.contact().picked());
    uncounted.add(Cause.ERASED_CONTROL, date, unknown.control().picked());
    uncounted.add(
        pipeline.except().isPresent() ? Cause.EXCEPTED : Cause.NO_CUSTOMER,
        date,
        picks.contact().picked()
            + picks.control().picked()
            - picks.labelled()
            - unknown.labelled());
    totals.add(picks, ledger.share(date));
    saved.put(date, new Saved(totals.departures().estimate(), totals.interval()));
  }

  /**
   * Empty with neither a campaign nor an experiment.
   *
   * @param card of the model in use
   */
  public Optional<CampaignResults> results(Optional<EffectCard> card) {
    return contacts.results(this, card);
  }

  Optional<CampaignResults> resultsOfPicks(Optional<EffectCard> card) {
    if (pipeline.campaign() == null && dates().isEmpty()) {
      return Optional.empty();
    }
    Saves saves = totals.departures();
    Interval interval = totals.interval();
    LabelWindow window = pipeline.window();
    return Optional.of(
        new CampaignResults(
            totals.contact(),
            totals.control(),
            Double.isNaN(saves.estimate()) ? null : saves.estimate(),
            interval.low(),
            interval.high(),
            interval.excludesZero(),
            totals.revenue(pipeline.train().profit().map(Flag.Profit::customerValue).orElse(null)),
            Outlook.of(
                picks(waiting),
                waiting.isEmpty() ? null : window.lastDay(waiting.first()),
                saves,
                totals.expectedRate(),
                new Outlook.Pace(picksAWeek(), shareToCome(), window.days() + window.grace())),
            reached(),
            CampaignResults.rankedBy(card),
            warning().orElse(null),
            window.days()));
  }

  /** Which picks the figures leave out, and what else distorts them. */
  public Optional<String> warning() {
    int horizon = pipeline.window().days();
    boolean overlaps =
        pipeline.campaign() != null && pipeline.campaign().restDays(horizon) < horizon;
    List<String> sentences = uncounted.sentences();
    if (overlaps && !saved.isEmpty()) {
      sentences.add(SHORT_REST);
    }
    return sentences.isEmpty() ? Optional.empty() : Optional.of(String.join(" ", sentences));
  }

  private double shareToCome() {
    return pipeline.campaign() == null
        ? ledger.share(dates().last())
        : pipeline.campaign().control();
  }

  /** By the date of the picks. */
  public NavigableMap<LocalDate, Saved> savedByDate() {
    return Collections.unmodifiableNavigableMap(saved);
  }

  /** The churn rate that was predicted for the controls whose label is mature. */
  public double expectedOfControls() {
    return totals.expectedRate();
  }

  public Ledger ledger() {
    return ledger;
  }

  private NavigableSet<LocalDate> dates() {
    return ledger.dates().headSet(today, true);
  }

  private long picks(Collection<LocalDate> dates) {
    return dates.stream().mapToLong(ledger::picks).sum();
  }

  private double picksAWeek() {
    // The very first picks are left out: no one was resting then.
    List<LocalDate> recent =
        dates().stream().skip(1).filter(today.minusDays(DAYS_OF_PACE)::isBefore).toList();
    return recent.isEmpty()
        ? 0
        : 7.0
            * recent.stream().mapToLong(ledger::picksMade).sum()
            / ChronoUnit.DAYS.between(dates().lower(recent.get(0)), today);
  }

  private CampaignResults.Reached reached() {
    if (pipeline.campaign() == null || pipeline.campaign().sent() == null) {
      return null;
    }
    Picks all = tallies.values().stream().reduce(Tallies.NONE, Tallies::plus);
    return new CampaignResults.Reached(
        reached(Picks::contact),
        all.contact().picked(),
        reached(Picks::control),
        all.control().picked());
  }

  private long reached(Function<Picks, Tally> group) {
    return tallies.entrySet().stream()
        .flatMap(
            date ->
                group.apply(date.getValue()).reached().entrySet().stream()
                    .filter(after -> !date.getKey().plusDays(after.getKey()).isAfter(today)))
        .mapToLong(Map.Entry::getValue)
        .sum();
  }

  /** Whether the date had labels when it was counted, even if none of them was a pick's. */
  private static boolean isJudged(Picks picks) {
    return picks.contact().firstPicks() != null || picks.labelled() > 0;
  }
}
