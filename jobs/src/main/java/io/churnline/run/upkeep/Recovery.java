package io.churnline.run.upkeep;

import io.churnline.job.ConflictRetry;
import io.churnline.job.LakeView;
import io.churnline.job.campaign.Ledger;
import io.churnline.lake.Lake;
import io.churnline.lake.LakeCopy;
import io.churnline.lake.Stamps;
import io.churnline.lake.Withdrawals;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Pipeline;
import io.churnline.support.Console;
import java.util.function.Supplier;
import org.apache.spark.sql.SparkSession;

/** Backs a lake up, and makes a lake from a backup. No published place is touched. */
public record Recovery(
    Pipeline pipeline, Lake lake, Console console, Supplier<SparkSession> spark) {
  public void backUpTo(String location) {
    Lake backup = at(location);
    LakeCopy copy = new LakeCopy(lake, backup);
    // First, so that an erasure is either in the copy or finds it.
    lake.backups().add(backup);
    console.progress("Copying");
    ConflictRetry.run(copy::whole);
    console.say("Backed up %s to %s.".formatted(lake, backup));
  }

  public void restoreFrom(String location) {
    Lake backup = at(location);
    console.progress("Copying");
    new LakeCopy(backup, lake).whole();
    // Picks that awaited publishing then have most likely been published since.
    Ledger ledger = new Ledger(new LakeView(pipeline, lake));
    ledger.dates().forEach(ledger::markDelivered);
    eraseAgain();
    console.say("Restored %s from %s.".formatted(lake, backup));
  }

  /** Takes only what no run can make again. */
  public void rebuildFrom(String location) {
    Lake old = at(location);
    console.progress("Copying");
    if (!new LakeCopy(old, lake).withoutDerived(old.forgotten().mentions())) {
      console.say(
          "The models and their scores are left behind, since a feature is named after a value of an erased customer. The next run trains anew.");
    }
    dropLineage();
    eraseAgain();
    console.say(
        "Began %s anew from %s. The next run makes clean, features and labels."
            .formatted(lake, old));
  }

  // Scores name their inputs by versions of logs that have now begun again.
  private void dropLineage() {
    Snapshot<Stamps.Scored> scores = lake.scores().snapshot();
    if (scores.exists()) {
      Change<Stamps.Scored> change = scores.change("REBUILD");
      scores.stamps().forEach((date, stamp) -> change.restamp(date, stamp.withoutLineage()));
      change.commit();
    }
  }

  // The copy may be older than some of its marks.
  private void eraseAgain() {
    new Withdrawals(lake).dates().forEach(date -> Withdrawal.remove(lake, date));
    if (!lake.forgotten().isEmpty()) {
      Erasure.ofAllMarked(pipeline, lake, console, spark);
    }
  }

  private Lake at(String location) {
    return new Lake(location, pipeline.name(), lake.configuration());
  }
}
