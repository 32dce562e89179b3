package io.churnline.job.report.sections;

import io.churnline.job.quality.GateResult;
import io.churnline.job.report.facts.ColumnSummary;
import io.churnline.job.report.facts.Facts;
import io.churnline.job.report.facts.ReportInputs;
import io.churnline.job.report.facts.SourceCounts;
import io.churnline.job.report.page.Cell;
import io.churnline.job.report.page.Chart;
import io.churnline.job.report.page.Chart.Style;
import io.churnline.job.report.page.Display;
import io.churnline.job.report.page.HtmlTable;
import io.churnline.job.report.page.Panel;
import io.churnline.job.report.page.Panel.View;
import io.churnline.job.report.page.Section;
import io.churnline.lake.CleanSlices;
import io.churnline.pipeline.spec.ColumnType;
import io.churnline.support.Words;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import org.apache.spark.util.StatCounter;

/** What came in, what was kept, and what it looks like. Needs no model. */
final class DataSection {
  private static final int MOST_DAYS = 400;
  private static final int MOST_ROWS = 100;

  private final Facts facts;
  private final ReportInputs inputs;
  private final Section section = new Section("data", "The data");

  DataSection(Facts facts) {
    this.facts = facts;
    this.inputs = facts.inputs();
  }

  Section build(Presentation shown) {
    long kept = inputs.sources().stream().mapToLong(SourceCounts::kept).sum();
    long rejected = inputs.sources().stream().mapToLong(SourceCounts::rejects).sum();
    if (kept + rejected == 0) {
      section.say("There are no records up to this date.");
      return section;
    }
    String all = Words.counted(kept + rejected, "record");
    section.say(
        "Of %s up to this date, %s were kept."
            .formatted(all, rejected == 0 ? "all" : Words.number(kept)));
    if (inputs.sources().stream().anyMatch(counts -> counts.late() > 0)) {
      section.say(lateness(inputs));
    }
    section.figure("Records in", Words.number(kept + rejected), null);
    section.figure("Kept", Words.number(kept), Display.percent((double) kept / (kept + rejected)));
    section.figure(
        "Rejected", Words.number(rejected), Display.percent((double) rejected / (kept + rejected)));
    section.add(
        "What became of the records",
        "'churnline export --table rejects' lists each rejected record.",
        fates());
    section.add(
        "Quality gates", "On the records of this date, and any earlier day that failed.", gates());
    List<View> volumes =
        inputs.sources().stream()
            .filter(counts -> !counts.days().isEmpty())
            .map(counts -> View.of(counts.source(), volume(counts.days())))
            .toList();
    section.add(Panel.choice("Volume by day", null, volumes).widened());
    inputs.sources().forEach(counts -> section.add(columns(counts)));
    facts
        .population()
        .ifPresentOrElse(
            population -> new ProfilePanels(population, shown).addTo(section),
            () -> section.say("There are no features to describe yet."));
    return section;
  }

  static String lateness(ReportInputs inputs) {
    long late = inputs.sources().stream().mapToLong(SourceCounts::late).sum();
    long kept = inputs.sources().stream().mapToLong(SourceCounts::kept).sum();
    return "Records count from their own time, not from when they arrived, so a backfill sees late ones that a daily run did not. "
        + (late == 0
            ? "None came late, as far as the names of the files show."
            : "%s (%s) came late, in a file named for two days later or more."
                .formatted(Words.counted(late, "record"), Display.percent((double) late / kept)));
  }

  private HtmlTable fates() {
    HtmlTable grid = HtmlTable.of("Outcome", "Records", "Share");
    for (SourceCounts counts : inputs.sources()) {
      String source = inputs.sources().size() == 1 ? "" : counts.source() + ": ";
      long all = counts.kept() + counts.rejects();
      addFate(grid, source + "kept", counts.kept(), all, "bar");
      counts.rejected().entrySet().stream()
          .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
          .limit(MOST_ROWS)
          .forEach(why -> addFate(grid, source + why.getKey(), why.getValue(), all, "bar warm"));
    }
    return grid;
  }

  private static void addFate(HtmlTable grid, String name, long records, long all, String look) {
    double share = (double) records / all;
    grid.row(Cell.name(name), Cell.count(records), Cell.percent(share).filled(look, share));
  }

  private HtmlTable gates() {
    HtmlTable grid = HtmlTable.of("Gate", "Verdict");
    inputs.gates().stream()
        .sorted(Comparator.comparing(gate -> gate.verdict() == GateResult.Verdict.PASSED))
        .limit(MOST_ROWS)
        .forEach(gate -> addGate(grid, gate));
    return grid;
  }

  private static void addGate(HtmlTable grid, GateResult gate) {
    String look =
        switch (gate.verdict()) {
          case PASSED -> "good";
          case ACCEPTED -> "quiet";
          case WARNED, FAILED -> "bad";
        };
    Cell name = Cell.name(gate.gate() + " of " + gate.source() + ", " + gate.subject());
    Cell verdict = Cell.text(Words.lowerCase(gate.verdict())).looking(look);
    grid.row(name.with(Display.line(gate.measurement())), verdict);
  }

  private static Chart volume(NavigableMap<LocalDate, SourceCounts.Day> days) {
    LocalDate first = days.ceilingKey(days.lastKey().minusDays(MOST_DAYS - 1));
    List<LocalDate> dates = first.datesUntil(days.lastKey().plusDays(1)).toList();
    List<SourceCounts.Day> counts =
        dates.stream().map(date -> days.getOrDefault(date, new SourceCounts.Day(0, 0))).toList();
    return Chart.stackedByDay(dates, "Records")
        .bar("Kept", Style.MAIN, counts, day -> (double) day.kept())
        .bar("Rejected", Style.SECOND, counts, day -> (double) day.rejected());
  }

  private Panel columns(SourceCounts counts) {
    HtmlTable grid =
        HtmlTable.of(
            "Column", "Type", "Count", "Nulls", "Distinct", "Mean", "Std. dev.", "Min", "Max");
    for (ColumnSummary summary : facts.columns().get(counts.source())) {
      ColumnType type = summary.column().type();
      StatCounter numbers = summary.numbers();
      boolean none = numbers.count() == 0;
      grid.row(
          Cell.name(summary.column().name()),
          Cell.text(Words.lowerCase(type)).looking("quiet"),
          Cell.count(summary.present()),
          Cell.count(summary.missing()),
          Cell.count(summary.distinct()),
          none || type == ColumnType.TIME ? Cell.NONE : Cell.number(numbers.mean()),
          none || type == ColumnType.TIME ? Cell.NONE : Cell.number(numbers.sampleStdev()),
          none ? Cell.NONE : extreme(numbers.min(), type),
          none ? Cell.NONE : extreme(numbers.max(), type));
    }
    String undated =
        CleanSlices.UNDATED.equals(counts.latestSlice())
            ? "All kept records."
            : "The kept records of the training input.";
    String which =
        Optional.ofNullable(counts.latestSlice())
            .flatMap(CleanSlices::day)
            .map(day -> "The kept records of the latest day, " + Display.date(day) + ".")
            .orElse(undated);
    String note = which + " Distinct counts in the thousands are estimates.";
    return Panel.of("Columns of " + counts.source(), note, grid.looking("list")).widened();
  }

  private Cell extreme(double value, ColumnType type) {
    return type == ColumnType.TIME
        ? Cell.number(
            value, Words.minute(Instant.ofEpochSecond((long) value), inputs.pipeline().timezone()))
        : Cell.number(value);
  }
}
