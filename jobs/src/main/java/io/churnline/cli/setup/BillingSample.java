package io.churnline.cli.setup;

import static io.churnline.job.periods.Period.dayOf;

import io.churnline.connector.schema.PeriodColumns;
import io.churnline.connector.schema.SecondStart;
import io.churnline.connector.schema.StoppedStatus;
import io.churnline.connector.schema.TypedRecord;
import io.churnline.connector.spi.ColumnNames;
import io.churnline.connector.spi.InputFile;
import io.churnline.job.periods.Period;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.time.PeriodDays;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apache.commons.lang3.ObjectUtils;

/** The periods of one billing export, as {@code init} and {@code check} see them. */
final class BillingSample {
  private static final int MOST_ROWS = 100_000;
  private static final String CHARGEBEE = ColumnNames.key("cancel_schedule_created_at");

  /**
   * Days count from 1970, and one that has not come is {@link Period#NEVER}.
   *
   * @param values in the order of the columns
   */
  record Row(String customer, int start, int end, int expires, int notice, List<Object> values) {
    int stop() {
      return Math.min(end, expires);
    }
  }

  private final Inspection inspection;
  private final PeriodDays days = new PeriodDays();
  private final List<Row> rows = new ArrayList<>();
  private int oneIn = 1;
  private final Optional<SecondStart> secondStart;
  private long startsLater;
  private long startsEarlier;
  private long stoppedWithoutEnd;
  private long notices;
  private long neverOpen;

  /** Of dated exports it takes the newest, and of a large one the rows of some customers. */
  BillingSample(Pipeline pipeline, Inspection inspection) {
    this.inspection = inspection;
    this.secondStart =
        SecondStart.in(pipeline.customerSource(), inspection.source(), inspection.schema());
    PeriodColumns columns =
        new PeriodColumns(inspection.source(), inspection.schema(), pipeline.timezone());
    LocalDate newest =
        ObjectUtils.max(
            inspection.layouts().keySet().stream().map(InputFile::date).toArray(LocalDate[]::new));
    inspection.forEachUsableRow(
        row -> {
          if (Objects.equals(row.file().date(), newest)) {
            add(row.typed(), columns);
          }
        });
  }

  private void add(TypedRecord record, PeriodColumns columns) {
    LocalDate start = columns.start(record);
    LocalDate end = columns.end(record);
    LocalDate expires = columns.expires(record);
    LocalDate notice = columns.notice(record);
    days.add(start, end, expires, notice);
    stoppedWithoutEnd += columns.stoppedWithoutEnd(record) ? 1 : 0;
    notices += notice == null ? 0 : 1;
    neverOpen += dayOf(notice) <= dayOf(start) ? 1 : 0;
    secondStart
        .map(second -> columns.day(record, second.other()))
        .ifPresent(other -> compare(start, other));
    String customer = record.entityId();
    if (customer.hashCode() % oneIn == 0) {
      List<Object> values = Arrays.asList(record.values());
      rows.add(new Row(customer, dayOf(start), dayOf(end), dayOf(expires), dayOf(notice), values));
    }
    if (rows.size() > MOST_ROWS && oneIn < MOST_ROWS) {
      oneIn *= 2;
      rows.removeIf(kept -> kept.customer().hashCode() % oneIn != 0);
    }
  }

  Inspection inspection() {
    return inspection;
  }

  List<Row> rows() {
    return rows;
  }

  int lastChange() {
    return dayOf(days.lastChange());
  }

  /**
   * What the user should know of the export, in sentences.
   *
   * @throws SettingException if the start is a column that moves
   */
  List<String> notes() {
    secondStart.ifPresent(second -> second.requireStartIsFirst(startsLater, startsEarlier));
    List<String> notes = new ArrayList<>(List.of(reach()));
    if (inspection.source().notice() != null) {
      notes.add(notices());
    }
    if (!inspection.source().dated()) {
      StoppedStatus.in(inspection.source(), inspection.schema())
          .filter(status -> stoppedWithoutEnd > 0)
          .ifPresent(status -> notes.add("Warning: " + status.warning(stoppedWithoutEnd)));
      if (inspection.columnsSeen().stream()
          .map(ColumnNames::key)
          .anyMatch(name -> name.endsWith(CHARGEBEE))) {
        notes.add(
            "Chargebee reactivates a cancelled subscription under its old id, so one export does not show that it ever stopped. Put {date} in the path, and keep the exports.");
      }
    }
    return notes;
  }

  private void compare(LocalDate start, LocalDate other) {
    startsLater += dayOf(start) - dayOf(other) > 1 ? 1 : 0;
    startsEarlier += dayOf(other) - dayOf(start) > 1 ? 1 : 0;
  }

  private String notices() {
    return "Giving notice is leaving: %s a date in %s.%s"
        .formatted(
            Words.counted(notices, "period") + (notices == 1 ? " has" : " have"),
            inspection.source().notice(),
            neverOpen == 0
                ? ""
                : Words.format(
                    " In %,d it is not after the start, so nobody is scored for such a period.",
                    neverOpen));
  }

  private String reach() {
    SourceSpec source = inspection.source();
    if (source.dated()) {
      return "Each export is taken to reach to the date in its path.";
    }
    if (source.through() != null) {
      return "The export is taken to reach to " + source.through() + ", as 'through' says.";
    }
    if (!inspection.complete() || days.isEmpty()) {
      return "The export is taken to reach to its last start, end or notice. 'through' sets another day.";
    }
    return "The periods begin on %s. By its last changes the export reaches to %s, and no label looks further. The source's 'through' sets another day."
        .formatted(days.firstStart(), days.reach());
  }
}
