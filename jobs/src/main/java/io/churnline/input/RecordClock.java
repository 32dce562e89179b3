package io.churnline.input;

import io.churnline.input.Fields.Field;
import io.churnline.input.values.Times;
import java.time.Instant;
import java.time.LocalDate;

/** When a record happened. The survey and the typer share it, so that they agree on the day. */
final class RecordClock {
  /** Later times are placeholders, such as 9999-12-31. */
  private static final Instant LATEST = Instant.parse("2200-01-01T00:00:00Z");

  final Times times;
  private final SourceRules rules;
  private final Instant fileStart;

  RecordClock(SourceRules rules, LocalDate fileDate) {
    this.rules = rules;
    this.times = new Times(rules.zone, rules.source.format().timePattern());
    this.fileStart =
        fileDate == null || !rules.source.dated()
            ? null
            : fileDate.atStartOfDay(rules.zone).toInstant();
  }

  /** The time of a record that cannot be read: its file's, if that is what dates records. */
  Instant ofUnreadable() {
    return rules.timeKey == null ? fileStart : null;
  }

  Instant of(Fields record) {
    if (rules.timeKey == null) {
      return fileStart;
    }
    Field field = record.find(rules.timeKey);
    if (field == null || field.text == null) {
      return null;
    }
    Instant time = times.parse(field.text, field.dateOrder);
    return time != null && time.isBefore(LATEST) ? time : null;
  }
}
