package io.churnline.run.upkeep;

import io.churnline.job.ConflictRetry;
import io.churnline.job.JobContext;
import io.churnline.job.monitor.Monitor;
import io.churnline.job.publish.PublishJob;
import io.churnline.lake.Lake;
import io.churnline.lake.Withdrawals;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.Snapshot;
import io.churnline.lake.table.Table;
import io.churnline.support.UsageException;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.List;
import java.util.Set;

/** Takes back one date's list. Safe beside running jobs, and to repeat after a crash. */
public final class Withdrawal {
  private static final String OPERATION = "WITHDRAW";

  private Withdrawal() {}

  public static void run(JobContext context) {
    Lake lake = context.lake();
    LocalDate date = context.dates().to();
    Withdrawals withdrawals = new Withdrawals(lake);
    Set<String> scored = lake.scores().snapshot().stamps().keySet();
    if (!scored.contains(date.toString()) && !withdrawals.dates().contains(date)) {
      String held = Words.dates(scored.stream().map(LocalDate::parse).toList());
      throw new UsageException(
          "There are no scores for %s in %s, so nothing was withdrawn.%s"
              .formatted(date, lake, scored.isEmpty() ? "" : " It has " + held + "."));
    }
    // First, so that no job scores or publishes the date again.
    withdrawals.add(date);
    remove(lake, date);
    lake.backups().markWithdrawn(date, context.console());
    context.say(
        "withdraw: the scores and the report of %s are gone, until that date is run with --force.%s"
            .formatted(
                date,
                lake.contacts().snapshot().rows(date.toString()) > 0 ? " Its picks stay." : ""));
    ConflictRetry.run(() -> new PublishJob(context.lookingAgain()).replaceWithdrawn());
  }

  /** Deletes what the lake has of a withdrawn date. */
  static void remove(Lake lake, LocalDate date) {
    drop(lake.scores(), List.of(date.toString()));
    drop(lake.monitoring(), Monitor.slicesOfScores(date));
    lake.reports().delete(date);
  }

  private static void drop(Table<?> table, List<String> slices) {
    ConflictRetry.run(
        () -> {
          Snapshot<?> now = table.snapshot();
          List<String> there = slices.stream().filter(now.stamps()::containsKey).toList();
          if (!there.isEmpty()) {
            Change<?> change = now.change(OPERATION);
            there.forEach(change::drop);
            change.commit();
          }
        });
  }
}
