package io.churnline.cli.setup;

import io.churnline.connector.spi.ColumnNames;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.InputFile;
import io.churnline.connector.values.Texts;
import io.churnline.job.ProtectedColumns;
import io.churnline.job.ProtectedTraits;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.ColumnType;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.Words;
import java.io.PrintWriter;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;

/** What {@code check} prints about one source. */
final class SourceReport {
  private static final int WIDEST_CELL = 40;
  private static final int WIDEST_LINE = 120;
  private static final int FILES_NAMED = 2;

  private final Pipeline pipeline;
  private final String name;
  private final Inspection inspection;
  private final SourceSpec source;
  private final PrintWriter out;
  private final List<String> protectedColumns;

  SourceReport(Pipeline pipeline, String name, Inspection inspection, PrintWriter out) {
    this.pipeline = pipeline;
    this.name = name;
    this.inspection = inspection;
    this.source = inspection.source();
    this.out = out;
    this.protectedColumns = ProtectedColumns.of(pipeline, Map.of(name, inspection.schema()));
  }

  void printFiles() {
    Optional<String> server = inspection.input().server();
    if (server.isPresent()) {
      for (InputFile unit : inspection.files()) {
        out.println("Source " + name + ": " + unit.name() + " in " + server.get());
      }
      inspection.input().hiddenRows().ifPresent(warning -> out.println("  " + warning));
      return;
    }

    out.println("Source " + name + ": " + Words.counted(inspection.files().size(), "file"));
    Map<String, List<String>> byForm = new LinkedHashMap<>();
    for (var file : inspection.layouts().entrySet()) {
      String form = form(file.getValue());
      byForm.computeIfAbsent(form, unused -> new ArrayList<>()).add(file.getKey().name());
    }
    byForm.forEach(
        (form, names) -> out.println("  " + Words.firstOf(names, FILES_NAMED) + ": " + form));
    inspection.layouts().keySet().forEach(this::printLacking);
  }

  /** Prints the columns, the first rows and what became of the records. */
  Outcomes printRecords(int shownRows) {
    Outcomes outcomes = new Outcomes();
    List<Inspection.Row> first = new ArrayList<>();
    List<ColumnSample> profiles =
        ColumnSample.of(
            inspection,
            row -> {
              outcomes.count(row);
              if (first.size() < shownRows && row.isUsable()) {
                first.add(row);
              }
            });
    printColumns(profiles);
    printRows(profiles, first);
    out.println();
    out.println(outcomes.summary());
    new Guesses(pipeline, inspection, profiles).notes().forEach(out::println);

    if (source.filter() != null) {
      out.println("The filter is not applied here, since it needs Spark.");
    }
    if (!inspection.complete()) {
      out.println("That is only a part of the input; --all reads all of it.");
    }
    return outcomes;
  }

  private static String form(FileLayout layout) {
    List<String> parts = new ArrayList<>(List.of(layout.kind().title()));
    if (layout.sheet() != null) {
      parts.add("sheet " + Texts.shown(layout.sheet()));
    }
    if (layout.list() != null) {
      parts.add("records under " + Texts.shown(layout.list()));
    }
    if (layout.encoding() != null) {
      parts.add(layout.encoding().equals("US-ASCII") ? "UTF-8" : layout.encoding());
    }
    FileLayout.Table table = layout.table();
    if (layout.kind() == FileLayout.Kind.DELIMITED) {
      parts.add(
          "separator "
              + (table.longSeparator() != null
                  ? Texts.shown(table.delimiter())
                  : separator(table.separator())));
    }
    if (table != null) {
      parts.add(table.headerLine() == 0 ? "no header" : "header on line " + table.headerLine());
    }
    parts.addAll(layout.dialect());
    if (table != null && table.shortRows()) {
      parts.add("short rows end in blanks");
    }
    if (layout.conventions().decimal() != null) {
      parts.add("decimal " + Words.lowerCase(layout.conventions().decimal()));
    }
    if (layout.conventions().dateOrder() != null) {
      parts.add(Words.lowerCase(layout.conventions().dateOrder()).replace('_', ' '));
    }
    return String.join(", ", parts);
  }

  private static String separator(char separator) {
    return switch (separator) {
      case ',' -> "comma";
      case ';' -> "semicolon";
      case '\t' -> "tab";
      case '|' -> "pipe";
      default -> separator < ' ' ? "character " + (int) separator : "'" + separator + "'";
    };
  }

  private void printLacking(InputFile file) {
    List<String> lacking = inspection.lackingIn(file);
    if (!lacking.isEmpty()) {
      out.println("  " + file.name() + " has no column " + String.join(", ", lacking));
    }
  }

  private void printColumns(List<ColumnSample> profiles) {
    List<List<String>> table = new ArrayList<>();
    table.add(List.of("column", "type", "role", "missing", "note"));
    for (ColumnSample profile : profiles) {
      String name = Texts.oneLine(profile.name(), WIDEST_CELL);
      String type = Words.lowerCase(profile.column.type());
      table.add(
          List.of(
              name, type, role(profile.name()), Words.number(profile.missing()), note(profile)));
    }
    for (String column : inspection.columnsLeftOut()) {
      String why = column.equals(ColumnNames.ROW_INDEX) ? "row numbers" : "no value yet";
      table.add(List.of(Texts.oneLine(column, WIDEST_CELL), "", "left out", "", why));
    }
    print(table);
  }

  private String role(String column) {
    if (column.equals(source.id())) {
      return "id";
    }
    if (column.equals(source.time())) {
      return "time";
    }
    if (pipeline.hasLabelIn(column)) {
      return pipeline.target().column().orElseThrow().role();
    }
    if (pipeline.onlyTrainsOn(column)) {
      return "treatment";
    }
    if (ColumnNames.isAmong(column, protectedColumns)) {
      return "protected";
    }
    if (source.ignore().contains(column)) {
      return "ignored";
    }
    String byName =
        ColumnNames.looksPersonal(column)
            ? "personal"
            : ColumnNames.looksLikeId(column) ? "other id" : null;
    return pipeline.role(name).useOf(column, Optional.ofNullable(byName));
  }

  private String note(ColumnSample profile) {
    List<String> notes = new ArrayList<>();
    if (pipeline.hasLabelIn(profile.name()) && profile.column.type() == ColumnType.BOOLEAN) {
      Map<Object, Long> counts = profile.counts();
      String churn = Words.number(counts.getOrDefault(true, 0L));
      notes.add(churn + " churn, " + Words.number(counts.getOrDefault(false, 0L)) + " stay");
    }
    if (List.of("input", "fixed").contains(role(profile.name()))) {
      ProtectedTraits.of(profile.column)
          .ifPresent(trait -> notes.add("looks like " + trait + ", but is not under 'protected'"));
    }
    if (profile.misfits() > 0) {
      String count = Words.number(profile.misfits());
      notes.add("not fitting: " + count + ", the first " + profile.firstMisfit());
    }
    if (source.fill().containsKey(profile.name())) {
      notes.add("filled with " + Texts.shown(source.fill().get(profile.name())));
    }
    return String.join("; ", notes);
  }

  /** A wide table is printed in several blocks of columns. */
  private void printRows(List<ColumnSample> profiles, List<Inspection.Row> rows) {
    if (rows.isEmpty()) {
      return;
    }
    List<List<String>> columns = new ArrayList<>();
    if (source.dated()) {
      columns.add(column("(when)", rows.stream().map(row -> (Object) row.typed().time()).toList()));
    }
    for (int i = 0; i < profiles.size(); i++) {
      int at = i;
      columns.add(column(profiles.get(i).name(), rows.stream().map(row -> row.value(at)).toList()));
    }
    int from = 0;
    while (from < columns.size()) {
      int to = from + 1;
      int width = widthOf(columns.get(from));
      while (to < columns.size() && width + 2 + widthOf(columns.get(to)) <= WIDEST_LINE) {
        width += 2 + widthOf(columns.get(to++));
      }
      print(transposed(columns.subList(from, to)));
      from = to;
    }
  }

  private List<String> column(String heading, List<Object> values) {
    List<String> cells = new ArrayList<>(List.of(Texts.oneLine(heading, WIDEST_CELL)));
    for (Object value : values) {
      String text =
          value instanceof Instant time
              ? DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(time.atZone(pipeline.timezone()))
              : ColumnSample.text(value);
      cells.add(value == null ? "·" : Texts.oneLine(text, WIDEST_CELL));
    }
    return cells;
  }

  private void print(List<List<String>> table) {
    List<Integer> widths = transposed(table).stream().map(SourceReport::widthOf).toList();
    out.println();
    for (List<String> row : table) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < row.size(); i++) {
        line.append("  ").append(StringUtils.rightPad(row.get(i), widths.get(i)));
      }
      out.println(line.toString().stripTrailing());
    }
  }

  private static List<List<String>> transposed(List<List<String>> table) {
    return IntStream.range(0, table.get(0).size())
        .mapToObj(i -> table.stream().map(row -> row.get(i)).toList())
        .toList();
  }

  private static int widthOf(List<String> cells) {
    return cells.stream().mapToInt(String::length).max().orElse(0);
  }
}
