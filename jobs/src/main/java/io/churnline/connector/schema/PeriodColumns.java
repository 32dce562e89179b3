package io.churnline.connector.schema;

import io.churnline.connector.spi.RejectReason;
import io.churnline.connector.values.Texts;
import io.churnline.pipeline.spec.SourceSpec;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/** Where a period's dates are among the values of a typed record, and whether they make sense. */
public final class PeriodColumns {
  private final SourceSpec source;
  private final ZoneId zone;
  private final StoppedStatus status;
  private final Map<String, Integer> places = new HashMap<>();

  public PeriodColumns(SourceSpec source, SourceSchema schema, ZoneId zone) {
    this.source = source;
    this.zone = zone;
    this.status = StoppedStatus.in(source, schema).orElse(null);
    schema.columns().forEach(column -> places.put(column.name(), places.size()));
  }

  public LocalDate start(TypedRecord record) {
    return day(record, source.start());
  }

  public LocalDate end(TypedRecord record) {
    return day(record, source.end());
  }

  public LocalDate expires(TypedRecord record) {
    return day(record, source.expires());
  }

  public LocalDate notice(TypedRecord record) {
    return day(record, source.notice());
  }

  /** Whether its status says that it has stopped, and no date says when. */
  public boolean stoppedWithoutEnd(TypedRecord record) {
    if (status == null
        || end(record) != null
        || expires(record) != null
        || !(record.values()[places.get(status.column())] instanceof String text)) {
      return false;
    }
    String word = text.toLowerCase(Locale.ROOT);
    return StoppedStatus.NOT_PAYING.contains(word)
        || (StoppedStatus.OVER.contains(word) && notice(record) == null);
  }

  /** Why the record is no period, or null. An end that cannot be read is not a blank one. */
  String fault(TypedRecord record) {
    for (Map.Entry<String, String> misfit : record.misfits().entrySet()) {
      if (source.periodDates().containsValue(misfit.getKey())) {
        return RejectReason.BAD_TIME.with(
            misfit.getKey() + " is " + Texts.shown(misfit.getValue()));
      }
    }
    LocalDate start = start(record);
    if (start == null) {
      return RejectReason.NO_START.text;
    }
    for (String column : Arrays.asList(source.end(), source.expires())) {
      LocalDate stop = day(record, column);
      if (stop != null && stop.isBefore(start)) {
        return RejectReason.BAD_PERIOD.with(
            "%s is %s, and %s is %s".formatted(column, stop, source.start(), start));
      }
    }
    return null;
  }

  public LocalDate day(TypedRecord record, String column) {
    Integer place = places.get(column);
    return place != null && record.values()[place] instanceof Instant time
        ? LocalDate.ofInstant(time, zone)
        : null;
  }
}
