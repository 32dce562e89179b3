package io.churnline.connector.text;

import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.FileLayout.Table;
import io.churnline.connector.spi.RawRecord;
import io.churnline.pipeline.spec.FormatSpec;
import io.churnline.pipeline.spec.SourceSpec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** Finds the separator under which the first lines of a file make the best table. */
public final class TableDetector {
  private static final List<String> SEPARATORS = List.of(",", ";", "\t", "|", "\1");
  private static final Pattern RARE_SEPARATOR =
      Pattern.compile(
          "[|~^:;,#@!\\x01-\\x1f]{2,"
              + FormatSpec.LONGEST_SEPARATOR
              + "}|[~^§¦\\x02-\\x08\\x1c-\\x1f]");
  private static final Pattern SEPARATOR_LINE = Pattern.compile("(?i)\"?sep=(.)\"?[,;\\s]*");
  private static final Pattern QUOTED_CELL = Pattern.compile("\"(?:[^\"]++|\"\")++\"");
  private static final Pattern ROW_NUMBER = Pattern.compile("\"\\d+\" ");
  private static final double FAIRLY_EVEN = 0.6;
  private static final double VERY_EVEN = 0.9;

  private final List<RawRecord> lines;
  private final SourceSpec source;
  private String separator;

  public TableDetector(List<RawRecord> sample, SourceSpec source) {
    this.source = source;
    this.separator = source.format().separator();
    Matcher hint = SEPARATOR_LINE.matcher(sample.isEmpty() ? "" : sample.get(0).text());
    if (hint.matches()) {
      separator = hint.group(1);
    }
    this.lines = unwrapped(hint.matches() ? sample.subList(1, sample.size()) : sample);
  }

  /** Null when the lines hold nothing. */
  public Table detect() throws IOException {
    if (lines.isEmpty()) {
      return null;
    }
    if (separator != null) {
      return (separator.equals(FormatSpec.ALIGNED) ? aligned() : delimited(separator)).table();
    }
    HeaderFinder rare = rarelyDelimited();
    if (rare != null) {
      return rare.table();
    }
    HeaderFinder best = bestDelimited();
    if (best != null
        && best.topLine() == lines.get(0).line()
        && (best.evenness() >= FAIRLY_EVEN || best.knownColumns() > 1)) {
      return best.table();
    }
    HeaderFinder aligned = aligned();
    boolean plausible =
        aligned.width() > 1 && aligned.evenness() >= FAIRLY_EVEN && aligned.topFits();
    if (plausible
        && (best == null
            || best.evenness() < FAIRLY_EVEN
            || (Alignment.spans(lines) != null && aligned.topLine() < best.topLine()))) {
      return aligned.table();
    }
    return (best == null ? delimited(",") : best).table();
  }

  /** If most rows were saved as one quoted cell, the rows that those cells hold. */
  private static List<RawRecord> unwrapped(List<RawRecord> lines) {
    if (lines.stream().filter(TableDetector::isOneQuotedCell).count() * 10 < lines.size() * 9L) {
      return lines;
    }
    return lines.stream().map(line -> isOneQuotedCell(line) ? unquoted(line) : line).toList();
  }

  private static RawRecord unquoted(RawRecord line) {
    return new RawRecord(line.line(), StringUtils.unwrap(line.text(), '"').replace("\"\"", "\""));
  }

  private static boolean isOneQuotedCell(RawRecord line) {
    return QUOTED_CELL.matcher(line.text()).matches();
  }

  /** Null if no separator gives more than one column. */
  private HeaderFinder bestDelimited() throws IOException {
    List<HeaderFinder> grids = new ArrayList<>();
    for (String candidate : SEPARATORS) {
      if (lines.stream().anyMatch(line -> line.text().contains(candidate))) {
        grids.add(delimited(candidate));
      }
    }
    grids.removeIf(grid -> grid.width() < 2);
    // A decimal comma divides the rows evenly too, but not the header above them.
    long top = grids.stream().mapToLong(HeaderFinder::topLine).min().orElse(0);
    return grids.stream()
        .max(
            Comparator.comparing(HeaderFinder::namesKnownColumn)
                .thenComparing(HeaderFinder::hasDeclaredWidth)
                .thenComparingDouble(grid -> grid.evenness() + (grid.topLine() == top ? 0.5 : 0))
                .thenComparingLong(HeaderFinder::typedCells)
                .thenComparingInt(HeaderFinder::width))
        .orElse(null);
  }

  /** A separator such as ~ or ||, if the rows agree and no other is more likely; else null. */
  private HeaderFinder rarelyDelimited() throws IOException {
    String first = lines.get(0).text();
    Stream<String> marks = RARE_SEPARATOR.matcher(first).results().map(MatchResult::group);
    String candidate = marks.min(Comparator.comparingInt(String::length)).orElse(null);
    if (candidate == null) {
      return null;
    }
    HeaderFinder grid = delimited(candidate);
    boolean alone = SEPARATORS.stream().noneMatch(first.replace(candidate, "")::contains);
    boolean even = grid.width() > 1 && grid.fit() >= VERY_EVEN && grid.topFits();
    return even && (alone || grid.hasDeclaredWidth()) ? grid : null;
  }

  /** Where every line has a word for each column, places count only if they make better cells. */
  private HeaderFinder aligned() throws IOException {
    HeaderFinder words = words();
    List<FileLayout.Span> spans = Alignment.spans(lines);
    if (spans == null) {
      return words;
    }
    HeaderFinder placed = new HeaderFinder(lines, Table.aligned(spans, 0), source);
    if (words.evenness() < VERY_EVEN || words.topWidth() != words.width() || words.width() < 2) {
      return placed;
    }
    boolean misplaced =
        placed.topLine() > words.topLine()
            || placed.topWidth() != placed.width()
            || (words.hasDeclaredWidth() && !placed.hasDeclaredWidth())
            || placed.evenness() < words.evenness()
            || placed.knownColumns() < words.knownColumns()
            || placed.hasCell(Alignment::holdsTwoValues)
            || (words.evenness() == 1 && placed.hasCell(String::isEmpty));
    return misplaced ? words : placed;
  }

  /** A date and its time are one cell where the rows would else have more cells than names. */
  private HeaderFinder words() throws IOException {
    HeaderFinder words = new HeaderFinder(lines, Table.aligned(null, 0), source);
    List<String> declared = source.format().columns();
    int names =
        declared != null ? declared.size() : Alignment.split(lines.get(0).text(), null, 0).length;
    if (words.width() <= names
        || (words.width() == names + 1
            && ROW_NUMBER.matcher(lines.get(lines.size() - 1).text()).lookingAt())) {
      return words;
    }
    HeaderFinder timed = new HeaderFinder(lines, Table.aligned(null, names), source);
    return timed.width() >= names && timed.width() <= names + 1 ? timed : words;
  }

  private HeaderFinder delimited(String candidate) throws IOException {
    return new DialectDetector(lines, candidate, source).grid();
  }
}
