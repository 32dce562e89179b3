package io.churnline.job.clean;

import io.churnline.pipeline.source.Trait;
import io.churnline.support.spark.XxHash;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Tells one slice's repeated rows from its first ones. They must come file by file.
 *
 * <p>Where events have a date and no time, two equal ones in a file are two events. A second file
 * with three of them then adds one.
 */
final class Repeats {
  private final RawSource source;
  private final RowHashes hashes;
  private final boolean counted;
  private final List<ZoneId> zones;
  private final SeenHashes seen = new SeenHashes();

  private String fileId;
  private String delivery;
  private SeenHashes inDelivery;
  private final Map<List<Long>, Long> copies = new HashMap<>();

  Repeats(RawSource source, RowHashes hashes) {
    this.source = source;
    this.hashes = hashes;
    this.counted = source.role().has(Trait.COUNTED);
    this.zones =
        Stream.of(source.pipeline().timezone(), source.source().format().timezone(), ZoneOffset.UTC)
            .filter(Objects::nonNull)
            .toList();
  }

  boolean isFirst(CleanRow row, long[] content) {
    long[] identity = hashes.identity(row, content);
    if (!counted || hasTimeOfDay(row.typed().time()) || hashes.anyOwn(row, this::hasTimeOfDay)) {
      return seen.add(identity);
    }
    enter(row.raw().fileId());
    if (inDelivery.add(identity)) {
      return seen.add(identity);
    }
    long copy = copies.merge(List.of(identity[0], identity[1]), 1L, Long::sum);
    return seen.add(new long[] {identity[0], XxHash.of(identity[1], copy)});
  }

  // The data files of a Delta table are one delivery.
  private void enter(String file) {
    if (!file.equals(fileId)) {
      fileId = file;
      String whole = source.files().get(file).input().whole().name();
      if (!whole.equals(delivery)) {
        delivery = whole;
        inDelivery = new SeenHashes();
        copies.clear();
      }
    }
  }

  // Many tools write a date as its midnight.
  private boolean hasTimeOfDay(Object value) {
    if (!(value instanceof Instant time)) {
      return false;
    }
    for (ZoneId zone : zones) {
      if (LocalTime.ofInstant(time, zone).equals(LocalTime.MIDNIGHT)) {
        return false;
      }
    }
    return true;
  }
}
