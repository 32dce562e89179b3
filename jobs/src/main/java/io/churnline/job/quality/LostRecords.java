package io.churnline.job.quality;

import io.churnline.lake.CleanSlices;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.spec.QualitySpec;
import io.churnline.pipeline.time.DailyVolume;
import io.churnline.support.Counts;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Whether a day or export loses a far larger share of its records than the ones before it. */
final class LostRecords {
  private static final int RECENT = 90;
  private static final int FEWEST_DAYS = 7;
  private static final long FEWEST_RECORDS = 20;
  private static final double LEAST_JUMP = 0.25;
  // With about its usual clean rows, a day has gained anonymous records and has lost none.
  private static final double NEARLY_USUAL = 0.9;

  private final Map<String, Double> limits = new HashMap<>();

  /**
   * @param volume of a log; null for exports, of which a single one shows what is usual
   */
  LostRecords(Snapshot<Stamps.Cleaned> clean, QualitySpec quality, DailyVolume volume) {
    // The labelled rows and those to score have a history each. A share is null if it failed: that
    // shows no habit, but a loss that lasts becomes one.
    Map<String, List<Double>> histories = new HashMap<>();
    for (String slice : clean.stamps().keySet()) {
      LocalDate day = CleanSlices.date(slice).orElse(null);
      long lost = Counts.total(SourceGates.faults(clean.stamps().get(slice).rejected()));
      long records = clean.rows(slice) + lost;
      if (day == null || records < FEWEST_RECORDS) {
        continue;
      }
      List<Double> shares =
          histories.computeIfAbsent(slice.replace(day.toString(), ""), series -> new ArrayList<>());
      double share = (double) lost / records;
      double limit = lost < FEWEST_RECORDS ? 1 : limit(shares, volume == null ? 1 : FEWEST_DAYS);
      boolean fails = share > limit && (volume == null || isShort(volume.on(day)));
      if (fails) {
        limits.put(slice, limit);
      }
      shares.add(fails && !quality.accept().contains(day) ? null : share);
    }
  }

  /** The share that its history allows, if the slice has lost more. */
  Optional<Double> exceededBy(String slice) {
    return Optional.ofNullable(limits.get(slice));
  }

  private static boolean isShort(DailyVolume.Day day) {
    return day.rows() < NEARLY_USUAL * day.usual();
  }

  // A source whose share of lost records swings widely may swing as far again.
  private static double limit(List<Double> shares, int fewest) {
    List<Double> recent =
        shares.subList(Math.max(0, shares.size() - RECENT), shares.size()).stream()
            .filter(Objects::nonNull)
            .sorted()
            .toList();
    if (recent.size() < fewest) {
      return 1;
    }
    double highest = recent.get(recent.size() - 1);
    return highest + Math.max(LEAST_JUMP, highest - recent.get(recent.size() / 2));
  }
}
