package io.churnline.job.monitor;

import io.churnline.job.campaign.Ledger;
import io.churnline.job.campaign.PickValues;
import io.churnline.job.campaign.Tallies;
import io.churnline.lake.MonitoringStamp.Picks;
import io.churnline.lake.Stamps.ErasedPicks;
import io.churnline.pipeline.Pipeline;
import java.time.LocalDate;
import java.util.Objects;

/**
 * Keeps erased picks in a campaign's figures, as sums in the ledger's stamps. Those who ask to be
 * erased are mostly those who left, so without them a call would seem to work.
 */
final class ErasedSums {
  private final Ledger ledger;
  private final String value;

  ErasedSums(Pipeline pipeline, Ledger ledger) {
    this.ledger = ledger;
    this.value = PickValues.feature(pipeline).orElse(null);
  }

  /** The date's sums once these picks are erased too. */
  ErasedPicks and(LocalDate date, Picks known, Picks unknown) {
    ErasedPicks earlier = inTodaysTerms(date, Tallies.plus(known, unknown));
    return new ErasedPicks(
        ledger.churn(),
        value,
        earlier == null ? known : Tallies.plus(earlier.known(), known),
        earlier == null ? unknown : Tallies.plus(earlier.unknown(), unknown));
  }

  /** All of a date's picks, from those that still have a row. */
  Picks addTo(Picks left, LocalDate date, boolean labelled) {
    ErasedPicks erased = inTodaysTerms(date, left);
    if (erased == null) {
      return left;
    }
    Picks known = labelled ? erased.known() : Tallies.each(erased.known(), Tallies::unlabelled);
    Picks all =
        Tallies.plus(
            Tallies.plus(left, known), Tallies.each(erased.unknown(), Tallies::unlabelled));
    return new Picks(
        all.contact(), all.control(), erased.unknown().labelled() == 0 ? null : erased.unknown());
  }

  /** Sums cannot be judged or valued again when the pipeline changes. Null if there are none. */
  private ErasedPicks inTodaysTerms(LocalDate date, Picks usual) {
    ErasedPicks erased = ledger.stamp(date).erased();
    if (erased == null) {
      return null;
    }
    Picks known = erased.known();
    Picks unknown = erased.unknown();
    if (!erased.churn().equals(ledger.churn())) {
      unknown = Tallies.plus(unknown, Tallies.each(known, Tallies::allStayed));
      known = Tallies.NONE;
    }
    if (!Objects.equals(erased.value(), value)) {
      known = Tallies.each(known, tally -> Tallies.valuedAs(usual, tally));
      unknown = Tallies.each(unknown, tally -> Tallies.valuedAs(usual, tally));
    }
    return new ErasedPicks(ledger.churn(), value, known, unknown);
  }
}
