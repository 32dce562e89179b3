package io.churnline.connector.schema;

import io.churnline.connector.text.Fields;
import io.churnline.connector.text.Fields.Field;
import io.churnline.connector.values.Times;
import java.time.Instant;
import java.time.LocalDate;

/** When a record happened. The survey and the typer share it, so that they agree on the day. */
final class RecordClock {
  /** Null if the source has no time column. */
  final Times times;

  private final SourceRules rules;
  private final Instant fileStart;

  RecordClock(SourceRules rules, LocalDate fileDate) {
    this.rules = rules;
    this.times =
        rules.timeKey == null
            ? null
            : rules.times(rules.source.time(), rules.source.format().timeUnit());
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
    return times.parse(field.text, field.dateOrder);
  }
}
