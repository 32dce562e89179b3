package io.churnline.job.monitor;

import io.churnline.job.LakeView;
import io.churnline.lake.MonitoringStamp;
import io.churnline.lake.MonitoringStamp.Drift;
import io.churnline.lake.MonitoringStamp.Outcome;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * What monitoring knew on one day, by the as-of date of the scores. Read without Spark. Lists of an
 * earlier label are left out.
 *
 * @param outcomes only of the dates whose label was mature by that day
 */
public record Monitoring(
    Alarms alarms,
    NavigableMap<LocalDate, Drift> drifts,
    NavigableMap<LocalDate, Outcome> outcomes) {

  public static Monitoring asOf(LocalDate today, LakeView view) {
    NavigableMap<LocalDate, Drift> drifts = new TreeMap<>();
    NavigableMap<LocalDate, Outcome> outcomes = new TreeMap<>();
    Predicate<LocalDate> ofAnotherLabel =
        new StoredLists(view.lake(), view.scores()).ofAnotherLabel(view.pipeline());
    for (var slice : view.of(view.lake().monitoring()).stamps().entrySet()) {
      LocalDate date = Slices.dateOf(slice.getKey());
      MonitoringStamp stamp = slice.getValue();
      if (date.isAfter(today) || ofAnotherLabel.test(date)) {
        continue;
      }
      if (stamp.drift() != null) {
        drifts.put(date, stamp.drift());
      } else if (stamp.outcome() != null && view.clean().calendar().mature(date, today)) {
        outcomes.put(date, stamp.outcome());
      }
    }
    return new Monitoring(Alarms.of(view.pipeline()), drifts, outcomes);
  }

  /** Of the latest drift and the latest outcome. */
  public List<Alarm> raised() {
    List<Alarm> raised = new ArrayList<>();
    if (!drifts.isEmpty()) {
      raised.addAll(alarms.of(drifts.lastKey(), drifts.lastEntry().getValue()));
    }
    if (!outcomes.isEmpty()) {
      raised.addAll(alarms.of(outcomes.lastKey(), outcomes.lastEntry().getValue()));
    }
    return raised;
  }

  /** The alarms of a backfill: the first drift, if it was not on the last date, and the latest. */
  public List<Alarm> raisedSince(LocalDate from) {
    Stream<Alarm> first =
        drifts.tailMap(from, true).entrySet().stream()
            .map(each -> alarms.of(each.getKey(), each.getValue()))
            .filter(found -> !found.isEmpty())
            .limit(1)
            .flatMap(List::stream);
    return Stream.concat(first, raised().stream()).distinct().toList();
  }
}
