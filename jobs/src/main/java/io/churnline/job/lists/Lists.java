package io.churnline.job.lists;

import io.churnline.job.LakeView;
import io.churnline.job.campaign.Ledger;
import io.churnline.job.quality.GateResult;
import io.churnline.job.quality.Gates;
import io.churnline.lake.Lake;
import io.churnline.lake.Stamps;
import io.churnline.lake.Withdrawals;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.time.Dates;
import io.churnline.support.UsageException;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Which dates have a list that people may act on. Picking, publishing and the DAGs all ask here.
 * Needs no Spark.
 */
public final class Lists {
  private final LakeView view;
  private final Pipeline pipeline;
  private final Snapshot<Stamps.Scored> scores;
  private final Ledger ledger;
  private final Set<LocalDate> withdrawn;

  private Lists(LakeView view) {
    this.view = view;
    this.pipeline = view.pipeline();
    this.scores = view.scores();
    this.ledger = new Ledger(view);
    this.withdrawn = new Withdrawals(view.lake()).dates();
  }

  public static Lists of(LakeView view) {
    return view.once(Lists.class, () -> new Lists(view));
  }

  /**
   * @throws UsageException for a date that has not come yet
   */
  public static void requireCome(Pipeline pipeline, Dates dates) {
    if (!hasCome(pipeline, dates.to())) {
      throw new UsageException(
          "%s has not come yet: it is %s in %s."
              .formatted(dates.to(), pipeline.yesterday().plusDays(1), pipeline.timezone()));
    }
  }

  /** The date that a command means when it is given none: the newest with scores. */
  public static Optional<LocalDate> newestScored(Pipeline pipeline, Lake lake) {
    return dates(lake.scores().snapshot()).filter(date -> hasCome(pipeline, date)).findFirst();
  }

  public Snapshot<Stamps.Scored> scores() {
    return scores;
  }

  public Ledger ledger() {
    return ledger;
  }

  public boolean isWithdrawn(LocalDate date) {
    return withdrawn.contains(date);
  }

  /** Whether no place may keep this date's list, even if it has it already. */
  public boolean isRetracted(LocalDate date) {
    return isWithdrawn(date) || !hasCome(pipeline, date);
  }

  /**
   * Whether a list of this date may leave the lake. The gates say whether the data reaches it, is
   * sound, and has a whole block list.
   */
  public boolean isOpen(LocalDate date) {
    return !isRetracted(date) && Gates.of(view).holdingBack(date).isEmpty();
  }

  /** The first failure that holds back a date which has scores. */
  public Optional<String> whyHeldBack() {
    return dates(scores)
        .filter(date -> isScored(date) && !isRetracted(date))
        .flatMap(date -> Gates.of(view).holdingBack(date).stream())
        .findFirst()
        .map(GateResult::describe);
  }

  /** Whether the date has scores from a real run, whose picks, if any, are still in the ledger. */
  public boolean isScored(LocalDate date) {
    Stamps.Scored stamp = scores.stamps().get(date.toString());
    return stamp != null
        && stamp.rehearsal() == null
        && (stamp.picked() == null || ledger.dates().contains(date));
  }

  public boolean has(LocalDate date) {
    return isScored(date) && isOpen(date);
  }

  /**
   * The last date before this one that was scored or withdrawn, so that the days since lack their
   * lists. Empty for a table, which is scored only when it comes.
   */
  public Optional<LocalDate> settledBefore(LocalDate date) {
    return Stream.concat(dates(scores).filter(this::isScored), withdrawn.stream())
        .filter(day -> day.isBefore(date) && !pipeline.target().timing().labelsComeWithRows())
        .max(Comparator.naturalOrder());
  }

  public Stream<LocalDate> newestFirst() {
    return dates(scores).filter(this::has);
  }

  /**
   * Whether the campaign has yet to pick on this date. It does not if people have a later list, and
   * so will never see this one.
   *
   * @param cohorts a table with a row for each customer and date
   */
  public boolean awaitsPicks(LocalDate date, Snapshot<?> cohorts) {
    return ledger.isOpenOn(date)
        && cohorts.rows(date.toString()) > 0
        && dates(scores).takeWhile(date::isBefore).noneMatch(this::has);
  }

  /** The date of the newest picks, if no list has carried them to anyone. */
  public Optional<LocalDate> unseenPicks() {
    if (ledger.dates().isEmpty()) {
      return Optional.empty();
    }
    LocalDate last = ledger.dates().last();
    Boolean delivered = ledger.table().stamps().get(last.toString()).delivered();
    // If the picks before them are in no list either, it is the scores that were lost.
    LocalDate before = ledger.dates().lower(last);
    boolean seen =
        delivered != null
            ? delivered
            : listsPicks(last) || (before != null && !listsPicks(before) && !isWithdrawn(before));
    return seen || isWithdrawn(last) ? Optional.empty() : Optional.of(last);
  }

  /** Whether the date's scores show its picks. */
  public boolean listsPicks(LocalDate date) {
    Stamps.Scored stamp = scores.stamps().get(date.toString());
    return stamp != null && stamp.picked() != null;
  }

  private static Stream<LocalDate> dates(Snapshot<Stamps.Scored> scores) {
    return scores.stamps().descendingKeySet().stream().map(LocalDate::parse);
  }

  private static boolean hasCome(Pipeline pipeline, LocalDate date) {
    return !date.isAfter(pipeline.yesterday().plusDays(1));
  }
}
