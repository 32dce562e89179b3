package io.churnline.job.campaign;

import io.churnline.lake.MonitoringStamp.Picks;
import io.churnline.lake.MonitoringStamp.Tally;
import io.churnline.model.effect.Losses;
import io.churnline.model.effect.Saves;
import io.churnline.model.effect.Saves.Interval;
import java.util.function.Function;

/**
 * The saves of the picks whose outcome is known, and how far the others could move them. Who asks
 * to be erased depends on the outcome and on the call, so nothing is assumed of those.
 *
 * @param least if the others of the contact group all left, and the other controls all stayed
 * @param most the other way round
 */
record BoundedSaves(Saves known, Saves least, Saves most) {
  static final BoundedSaves NONE = new BoundedSaves(Saves.NONE, Saves.NONE, Saves.NONE);

  BoundedSaves plus(Picks picks, double share, Function<Tally, Losses> measure) {
    Losses contact = measure.apply(picks.contact());
    Losses control = measure.apply(picks.control());
    Picks stayed = picks.unknown() == null ? Tallies.NONE : picks.unknown();
    Picks left = Tallies.each(stayed, Tallies::allLeft);
    return new BoundedSaves(
        known.plus(contact, control, share),
        least.plus(
            contact.plus(measure.apply(left.contact())),
            control.plus(measure.apply(stayed.control())),
            share),
        most.plus(
            contact.plus(measure.apply(stayed.contact())),
            control.plus(measure.apply(left.control())),
            share));
  }

  Interval dailyInterval() {
    Interval seen = known.dailyInterval();
    return new Interval(
        Math.min(seen.low(), least.dailyInterval().low()),
        Math.max(seen.high(), most.dailyInterval().high()));
  }
}
