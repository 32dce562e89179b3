package io.churnline.input;

import io.churnline.input.FileLayout.Table;
import io.churnline.pipeline.Format;
import io.churnline.pipeline.Source;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/** Finds the separator under which the first lines of a file make the best table. */
final class TableDetector {
  private static final List<Character> SEPARATORS = List.of(',', ';', '\t', '|', (char) 1);
  private static final Pattern SEPARATOR_LINE = Pattern.compile("(?i)\"?sep=(.)\"?[,;\\s]*");
  private static final Pattern BACKSLASH_QUOTE =
      Pattern.compile("\\\\\"[^,;\t|\"]|\\\\\"\"([,;\t|]|$)");
  private static final Pattern DOUBLED_QUOTE = Pattern.compile("[^,;\t|\\\\\"]\"\"");

  private static final Pattern QUOTED_CELL = Pattern.compile("\"(?:[^\"]++|\"\")++\"");
  private static final double FAIRLY_EVEN = 0.6;

  private final List<RawRecord> lines;
  private final Source source;
  private String separator;

  TableDetector(List<RawRecord> sample, Source source) {
    this.source = source;
    this.separator = source.format().separator();
    Matcher hint = SEPARATOR_LINE.matcher(sample.isEmpty() ? "" : sample.get(0).text());
    if (hint.matches()) {
      separator = hint.group(1);
    }
    this.lines = unwrapped(hint.matches() ? sample.subList(1, sample.size()) : sample);
  }

  /** Null when the lines hold nothing. */
  Table detect() throws IOException {
    if (lines.isEmpty()) {
      return null;
    }
    if (separator != null) {
      return (separator.equals(Format.ALIGNED) ? aligned() : delimited(separator.charAt(0)))
          .table();
    }
    Grid best = bestDelimited();
    if (best != null && best.evenness() >= FAIRLY_EVEN && best.topLine() == lines.get(0).line()) {
      return best.table();
    }
    Grid aligned = aligned();
    boolean plausible =
        aligned.width() > 1 && aligned.evenness() >= FAIRLY_EVEN && aligned.topFits();
    if (plausible
        && (best == null
            || best.evenness() < FAIRLY_EVEN
            || (aligned.hasSpans() && aligned.topLine() < best.topLine()))) {
      return aligned.table();
    }
    return (best == null ? delimited(',') : best).table();
  }

  /** If most rows were saved as one quoted cell, the rows that those cells hold. */
  private static List<RawRecord> unwrapped(List<RawRecord> lines) {
    if (lines.stream().filter(TableDetector::isOneQuotedCell).count() * 10 < lines.size() * 9L) {
      return lines;
    }
    return lines.stream()
        .map(
            line ->
                isOneQuotedCell(line)
                    ? new RawRecord(
                        line.line(), StringUtils.unwrap(line.text(), '"').replace("\"\"", "\""))
                    : line)
        .toList();
  }

  private static boolean isOneQuotedCell(RawRecord line) {
    return QUOTED_CELL.matcher(line.text()).matches();
  }

  /** Null if no separator gives more than one column. */
  private Grid bestDelimited() throws IOException {
    List<Grid> grids = new ArrayList<>();
    for (char candidate : SEPARATORS) {
      if (lines.stream().anyMatch(line -> line.text().indexOf(candidate) >= 0)) {
        grids.add(delimited(candidate));
      }
    }
    grids.removeIf(grid -> grid.width() < 2);
    // A decimal comma divides the rows evenly too, but not the header above them.
    long top = grids.stream().mapToLong(Grid::topLine).min().orElse(0);
    return grids.stream()
        .max(
            Comparator.comparing(Grid::namesKnownColumn)
                .thenComparingDouble(grid -> grid.evenness() + (grid.topLine() == top ? 0.5 : 0))
                .thenComparingInt(Grid::width))
        .orElse(null);
  }

  private Grid aligned() throws IOException {
    return new Grid(lines, Table.unnamed(null, false, Alignment.spans(lines)), source);
  }

  private Grid delimited(char candidate) throws IOException {
    boolean backslashes = found(BACKSLASH_QUOTE) && !found(DOUBLED_QUOTE);
    return new Grid(lines, Table.unnamed(candidate, backslashes, null), source);
  }

  private boolean found(Pattern pattern) {
    return lines.stream()
        .anyMatch(line -> line.text().indexOf('"') >= 0 && pattern.matcher(line.text()).find());
  }
}
