package io.churnline.connector.text;

import io.churnline.connector.spi.BadFileException;
import io.churnline.connector.spi.ColumnNames;
import io.churnline.connector.spi.FileLayout.Table;
import io.churnline.connector.spi.Limits;
import io.churnline.connector.spi.RawRecord;
import io.churnline.connector.spi.Records;
import io.churnline.connector.values.NumberParser;
import io.churnline.connector.values.Texts;
import io.churnline.connector.values.Times;
import io.churnline.pipeline.spec.FormatSpec;
import io.churnline.pipeline.spec.FormatSpec.DateOrder;
import io.churnline.pipeline.spec.FormatSpec.DecimalMark;
import io.churnline.pipeline.spec.SourceSpec;
import java.io.IOException;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** The first rows of a file under one separator, and where its header stands among them. */
public final class HeaderFinder {
  private static final int MOST_TITLE_ROWS = 50;
  private static final Times TIMES = new Times(ZoneOffset.UTC, null);

  private record Row(long line, long nextLine, String text, List<String> cells) {
    long filled() {
      return cells.stream().filter(cell -> !cell.isEmpty()).count();
    }

    /** The width without the empty cells at the end. */
    int reach() {
      int reach = cells.size();
      while (reach > 0 && cells.get(reach - 1).isEmpty()) {
        reach--;
      }
      return reach;
    }

    String cell(int column) {
      return column < cells.size() ? cells.get(column) : "";
    }
  }

  private final Table shape;
  private final FormatSpec format;
  private final Set<String> knownKeys;
  private final List<Row> rows = new ArrayList<>();
  private final int width;
  private final int top;

  /**
   * @param shape how to split a row; it has no columns yet
   */
  public HeaderFinder(List<RawRecord> lines, Table shape, SourceSpec source) throws IOException {
    this.shape = shape;
    this.format = source.format();
    this.knownKeys =
        Stream.of(source.id(), source.time())
            .filter(Objects::nonNull)
            .map(ColumnNames::key)
            .collect(Collectors.toSet());
    split(lines);
    this.width = commonestWidth(rows);
    this.top = findTop();
  }

  public int width() {
    return width;
  }

  /** The share of rows that have the usual width. */
  double evenness() {
    return rows.stream().filter(row -> row.cells().size() == width).count() / (double) rows.size();
  }

  /** The share of lines that end up in rows as wide as the header, or as format.columns. */
  double fit() {
    long fitting =
        rows.stream()
            .filter(row -> row.cells().size() == width)
            .mapToLong(row -> row.nextLine() - row.line())
            .sum();
    double share =
        fitting
            / (double)
                Math.max(1, rows.stream().mapToLong(row -> row.nextLine() - row.line()).sum());
    return format.columns() == null || hasDeclaredWidth() ? share : share / 2;
  }

  boolean hasDeclaredWidth() {
    return format.columns() != null && format.columns().size() == width;
  }

  /** How many cells of the last rows are numbers or times, as few are under a wrong separator. */
  long typedCells() {
    return rows.stream()
        .skip(Math.max(0, rows.size() - 5))
        .flatMap(row -> row.cells().stream().limit(100))
        .filter(HeaderFinder::isNumberOrTime)
        .count();
  }

  int topWidth() {
    return rows.isEmpty() ? 0 : rows.get(top).cells().size();
  }

  /** How many of the source's id and time the header names. */
  long knownColumns() {
    return rows.get(top).cells().stream().map(ColumnNames::key).filter(knownKeys::contains).count();
  }

  boolean hasCell(Predicate<String> test) {
    return rows.stream().skip(top).flatMap(row -> row.cells().stream()).anyMatch(test);
  }

  /** The line of the header, or of the first row when there is none. */
  long topLine() {
    return rows.get(top).line();
  }

  /** True if the header has as many cells as the rows, or one fewer. */
  boolean topFits() {
    int cells = rows.get(top).cells().size();
    return cells > 1 && (cells == width || cells == width - 1);
  }

  boolean namesKnownColumn() {
    return namesKnownColumn(rows.get(top));
  }

  /** Null when there are no rows. */
  public Table table() {
    if (rows.isEmpty()) {
      return null;
    }
    if (Math.max(width, rows.get(top).cells().size()) > Limits.COLUMNS) {
      throw Limits.tooManyColumns();
    }
    Integer declared = format.headerLine();
    if (declared != null && declared > 0 && topLine() != declared) {
      throw new BadFileException(
          "format.header_line is " + declared + ", but no row starts on that line");
    }
    Row first = rows.get(top);
    boolean headed =
        declared != null ? declared > 0 : format.columns() == null || namesDeclaredColumns(first);
    if (!headed) {
      // Without a header nothing is taken for a title, so every line is a record.
      return table(0, rows.get(0).line(), declaredNames(width, first.reach(), rows));
    }
    List<Row> data = rows.subList(top + 1, rows.size());
    if (declared == null && !namesKnownColumn(first) && looksLikeData(first, data)) {
      throw new MissingHeaderException(first.line(), width);
    }
    boolean renamed = format.columns() != null && declared != null;
    return table(
        first.line(),
        first.nextLine(),
        renamed ? declaredNames(first.cells().size(), first.reach(), data) : names(first, data));
  }

  private Table table(long headerLine, long firstLine, List<String> names) {
    return new Table(
        shape.separator(),
        shape.backslashEscapes(),
        headerLine > 0 && hasShortRows(names.size()),
        shape.spans(),
        headerLine,
        firstLine,
        unique(names),
        shape.longSeparator(),
        shape.quote(),
        shape.escaped());
  }

  /** Excel and hand-written exports do this to many rows. A few short ones are damaged. */
  private boolean hasShortRows(int columns) {
    List<Row> data = rows.subList(top + 1, rows.size());
    long lacking =
        data.stream()
            .filter(row -> row.cells().size() < columns && row.cells().size() * 2 > columns)
            .count();
    return shape.separator() != null
        && lacking >= 5
        && lacking * 5 >= data.size()
        && data.stream().anyMatch(row -> row.cells().size() == columns);
  }

  private void split(List<RawRecord> lines) throws IOException {
    Iterator<RawRecord> remaining = lines.iterator();
    Records sample = () -> remaining.hasNext() ? remaining.next() : null;
    Cells cells = new Cells(shape);
    Set<RawRecord> sampled = new HashSet<>(lines);
    try (TableRecords records = new TableRecords(sample, shape)) {
      for (RawRecord record = records.next(); record != null; record = records.next()) {
        String[] split = cells.split(record.text());
        // The line breaks in a cell of a workbook do not count as lines.
        long nextLine =
            record.line()
                + 1
                + (sampled.contains(record) ? 0 : StringUtils.countMatches(record.text(), '\n'));
        List<String> row = split == null ? List.of(record.text()) : Arrays.asList(split);
        rows.add(new Row(record.line(), nextLine, record.text(), row));
      }
    }
  }

  private static int commonestWidth(List<Row> rows) {
    Map<Integer, Long> counts =
        rows.stream()
            .collect(Collectors.groupingBy(row -> row.cells().size(), Collectors.counting()));
    // Titles are one cell wide, and may outnumber the rows of a short file.
    if (!rows.isEmpty() && rows.get(rows.size() - 1).cells().size() > 1 && rows.size() < 10) {
      counts.remove(1);
    }
    return counts.keySet().stream()
        .max(Comparator.<Integer, Long>comparing(counts::get).thenComparing(size -> size))
        .orElse(0);
  }

  private int findTop() {
    List<Row> candidates = rows.subList(0, Math.min(rows.size(), MOST_TITLE_ROWS));
    if (format.headerLine() != null) {
      return Math.max(0, rows.stream().map(Row::line).toList().indexOf((long) format.headerLine()));
    }
    long fullest =
        rows.stream()
            .filter(row -> row.cells().size() == width)
            .mapToLong(Row::filled)
            .max()
            .orElse(0);
    List<Row> wide =
        candidates.stream()
            .filter(row -> row.filled() * 2 > fullest || (row.filled() == 1 && row.reach() == 2))
            .toList();
    Stream<Row> named = wide.stream().filter(this::namesKnownColumn);
    Stream<Row> full = wide.stream().filter(row -> row.cells().size() >= width - 1);
    return Stream.concat(named, full.filter(row -> !isComment(row) && !groupsNames(row)))
        .findFirst()
        .map(rows::indexOf)
        .orElse(0);
  }

  /** True for a row such as "Customer,,Usage,Usage", above a complete row of names. */
  private boolean groupsNames(Row row) {
    int below = rows.indexOf(row) + 1;
    if (below + 1 >= rows.size()
        || row.cells().stream().skip(1).filter(cell -> !cell.isEmpty()).distinct().count()
            >= width - 1) {
      return false;
    }
    List<String> names = rows.get(below).cells();
    return names.stream().distinct().count() == width
        && names.stream().noneMatch(name -> name.isEmpty() || Texts.meansMissing(name))
        && names.stream().noneMatch(name -> Texts.isPlaceholder(name) || isNumberOrTime(name))
        && rows.get(below + 1).cells().stream().anyMatch(HeaderFinder::isNumberOrTime);
  }

  private boolean isComment(Row row) {
    return row.cell(0).startsWith("#") && row.cells().size() != width;
  }

  private boolean namesKnownColumn(Row row) {
    return row.cells().stream().anyMatch(cell -> knownKeys.contains(ColumnNames.key(cell)));
  }

  private boolean namesDeclaredColumns(Row row) {
    Set<String> keys = format.columns().stream().map(ColumnNames::key).collect(Collectors.toSet());
    return row.cells().stream().map(ColumnNames::key).filter(keys::contains).count() * 2
        > keys.size();
  }

  /** A header has words where the rows have numbers and dates. */
  private static boolean looksLikeData(Row first, List<Row> data) {
    int typedColumns = 0;
    int typedNames = 0;
    for (int column = 0; column < first.cells().size(); column++) {
      int at = column;
      String name = first.cell(at);
      boolean typed =
          data.isEmpty() || data.stream().limit(20).anyMatch(row -> isNumberOrTime(row.cell(at)));
      if (typed && !name.isEmpty()) {
        typedColumns++;
        typedNames += isNumberOrTime(name) ? 1 : 0;
      }
    }
    return typedNames > 0
        && typedNames * 2 >= typedColumns
        && first.cells().stream()
            .noneMatch(name -> name.length() > 2 && ColumnNames.looksLikeId(name))
        && !first.cell(0).equalsIgnoreCase("id");
  }

  static boolean isNumberOrTime(String cell) {
    return !Double.isNaN(NumberParser.parse(cell, DecimalMark.POINT))
        || !Double.isNaN(NumberParser.parse(cell, DecimalMark.COMMA))
        || Texts.trueOrFalse(cell) != null
        || TIMES.written(cell, DateOrder.DAY_FIRST) != null
        || TIMES.written(cell, DateOrder.MONTH_FIRST) != null;
  }

  private List<String> declaredNames(int found, int filled, List<Row> data) {
    if (format.columns() == null) {
      return Stream.generate(() -> "").limit(found).toList();
    }
    int declared = format.columns().size();
    // DMS starts its changes with an operation, and the rows of its full load with none.
    Stream<Row> whole = data.stream().filter(row -> row.cells().size() == found);
    boolean changes = ChangeLog.areOperations(whole.map(row -> row.cell(0)).toList());
    boolean declaresOperation = ChangeLog.isColumn(format.columns().get(0));
    if (found == declared + 1 && changes && !declaresOperation) {
      return Stream.concat(Stream.of(ChangeLog.COLUMN), format.columns().stream()).toList();
    }
    if (found == declared - 1 && !changes && declaresOperation) {
      return format.columns().subList(1, declared);
    }
    // Rows to score often come without the last column, the label.
    if (found == declared - 1) {
      return format.columns().subList(0, found);
    }
    if (found < declared || (found > declared && filled > declared)) {
      String fault =
          "its rows have %s fields, but format.columns names %s.".formatted(found, declared);
      throw new BadFileException(
          fault + " If values hold the separator, export them with quotes or escapes");
    }
    return format.columns();
  }

  private List<String> names(Row header, List<Row> data) {
    int reach = header.reach();
    while (reach < header.cells().size() && hasValues(data, reach, header.cells().size())) {
      reach++;
    }
    List<String> names = new ArrayList<>(header.cells().subList(0, reach));
    // R writes a row's name before its cells, and leaves the header one short.
    int named = reach;
    if (!data.isEmpty()
        && header.cells().size() == width - 1
        && data.stream().allMatch(row -> row.cells().size() == width)
        && data.stream().anyMatch(row -> row.reach() > named)) {
      if (!countsRows(data) && !namesRows(data)) {
        throw new BadFileException(
            "its header has %s names, but its rows have %s fields.".formatted(named, width)
                + " Mend the header (in R, write with row.names = FALSE), or set"
                + " format.header_line and format.columns");
      }
      names.add(0, "");
    }
    boolean unnamed = names.get(0).isEmpty() || names.get(0).equals("Unnamed: 0");
    if (unnamed
        && data.stream().filter(row -> StringUtils.isNumeric(row.cell(0))).count() * 2
            >= data.size()) {
      names.set(0, ColumnNames.ROW_INDEX);
    }
    if (names.stream().anyMatch(name -> name.length() > Limits.NAME_LENGTH)) {
      throw new BadFileException(
          "a name in its header is longer than the limit of " + Limits.NAME_LENGTH + " characters");
    }
    return names;
  }

  private static boolean hasValues(List<Row> data, int from, int to) {
    return data.stream().anyMatch(row -> row.cells().size() == to && row.reach() > from);
  }

  private static boolean countsRows(List<Row> data) {
    return IntStream.range(0, data.size())
        .allMatch(i -> data.get(i).cell(0).equals(Integer.toString(i + 1)));
  }

  /**
   * R quotes the names of rows, which a subset leaves with gaps. With any separator but R's space,
   * they must be quoted digits among cells that are not quoted.
   */
  private boolean namesRows(List<Row> data) {
    return data.stream().allMatch(row -> row.text().startsWith("\""))
        && data.stream().map(row -> row.cell(0)).distinct().count() == data.size()
        && (shape.separator() == null
            || (data.stream().allMatch(row -> StringUtils.isNumeric(row.cell(0)))
                && data.stream()
                    .anyMatch(
                        row -> StringUtils.countMatches(row.text(), '"') < 2 * row.filled())));
  }

  private static List<String> unique(List<String> names) {
    Set<String> given = names.stream().map(ColumnNames::key).collect(Collectors.toSet());
    Set<String> taken = new HashSet<>();
    Map<String, Integer> copies = new HashMap<>();
    List<String> unique = new ArrayList<>();
    for (String name : names) {
      String base = name.isBlank() ? "column_" + (unique.size() + 1) : ColumnNames.tidy(name);
      String free = base;
      while ((!free.equals(base) && given.contains(ColumnNames.key(free)))
          || !taken.add(ColumnNames.key(free))) {
        free = base + "_" + (copies.merge(ColumnNames.key(base), 1, Integer::sum) + 1);
      }
      unique.add(free);
    }
    return unique;
  }
}
