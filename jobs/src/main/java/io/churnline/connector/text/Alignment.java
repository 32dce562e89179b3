package io.churnline.connector.text;

import io.churnline.connector.spi.FileLayout.Span;
import io.churnline.connector.spi.Limits;
import io.churnline.connector.spi.RawRecord;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Columns that are set apart by spaces, whose values may hold spaces too, or be blank. */
final class Alignment {
  private static final Pattern WIDE_GAP = Pattern.compile("\\s{2,}|\t");
  private static final Pattern WORD =
      Pattern.compile("\"(?:[^\"\\\\]++|\\\\\"(?!\\s*+$)|\\\\|\"\")*+\"(?=\\s|$)|\\S++");
  // R quotes text, but not the time that it writes with a space in it.
  private static final Pattern TIME_OR_WORD =
      Pattern.compile("\\d++[-/.]\\d\\d?[-/.]\\d++ \\d\\d?:\\d\\d\\S*+|" + WORD.pattern());
  private static final Pattern TWO_NUMBERS =
      Pattern.compile("-?[\\d.,]++ (?!\\d{3}\\b)-?[\\d.,]++");

  private Alignment() {}

  /**
   * Where the columns lie, from the places that every line leaves blank; null if there are none.
   */
  static List<Span> spans(List<RawRecord> sample) {
    // Titles and footers are prose, which has no wide gaps.
    List<String> lines =
        sample.stream()
            .map(RawRecord::text)
            .filter(
                line -> WIDE_GAP.matcher(WORD.matcher(line.stripTrailing()).replaceAll("w")).find())
            .filter(line -> !TableRecords.isEmptyRow(line, ' '))
            .toList();
    if (lines.size() < 2) {
      return null;
    }
    BitSet header = occupied(lines.subList(0, 1));
    BitSet data = occupied(lines.subList(1, lines.size()));
    List<Span> spans = runs(occupied(lines));
    Predicate<Integer> inBoth = place -> header.get(place) && data.get(place);
    long ends = spans.stream().map(span -> span.end() - 1).filter(inBoth).count();
    boolean rightAligned = ends > spans.stream().map(Span::start).filter(inBoth).count();
    // A run with only a name or only values, one space from another run, is a word of that one.
    int at = 0;
    while (at < spans.size()) {
      Span span = spans.get(at);
      boolean left = at > 0 && span.start() - spans.get(at - 1).end() == 1;
      boolean right = at + 1 < spans.size() && spans.get(at + 1).start() - span.end() == 1;
      if ((touches(header, span) && touches(data, span)) || !(left || right)) {
        at++;
        continue;
      }
      at -= right && (rightAligned || !left) ? 0 : 1;
      spans.set(at, new Span(spans.get(at).start(), spans.remove(at + 1).end()));
    }
    // Wide gaps may divide every line alike, though not at the same places.
    List<Integer> widths =
        lines.stream().map(line -> WIDE_GAP.split(line.strip(), -1).length).distinct().toList();
    if (widths.size() == 1 && widths.get(0) > spans.size()) {
      return Collections.nCopies(widths.get(0), new Span(0, 0));
    }
    return spans.size() < 2 ? null : spans;
  }

  /**
   * Splits at wide gaps if that gives every column a value, and else by where the words stand.
   *
   * @param spans null where single spaces separate, and values with spaces are quoted
   * @param columns how many there are; 0 if that is not known yet
   */
  static String[] split(String row, List<Span> spans, int columns) {
    String[] apart = spans == null ? null : WIDE_GAP.split(row.strip(), -1);
    if (apart != null && apart.length == spans.size()) {
      return unquoted(apart);
    }
    List<MatchResult> words = words(row, WORD);
    if (spans == null && columns > 0 && words.size() > columns) {
      words = words(row, TIME_OR_WORD);
    }
    String[] placed = spans == null ? null : placed(row, words, spans);
    if (placed == null && (spans == null || words.size() == spans.size())) {
      return unquoted(words.stream().map(MatchResult::group).toArray(String[]::new));
    }
    return unquoted(placed != null ? placed : apart);
  }

  /** True for a cell in which two columns seem to have run together. */
  static boolean holdsTwoValues(String cell) {
    return WIDE_GAP.matcher(cell).find() || TWO_NUMBERS.matcher(cell).matches();
  }

  private static List<MatchResult> words(String row, Pattern word) {
    return word.matcher(row).results().limit(Limits.COLUMNS + 1).toList();
  }

  /** Null if a word lies in no column or in two. */
  private static String[] placed(String row, List<MatchResult> words, List<Span> spans) {
    String[] cells = new String[spans.size()];
    int column = 0;
    int cellStart = 0;
    for (MatchResult word : words) {
      while (column + 1 < spans.size() && word.end() > spans.get(column + 1).start()) {
        column++;
      }
      boolean straddles = column > 0 && word.start() < spans.get(column - 1).end();
      if (straddles || (cells[column] == null && word.start() >= spans.get(column).end())) {
        return null;
      }
      cellStart = cells[column] == null ? word.start() : cellStart;
      cells[column] = row.substring(cellStart, word.end());
    }
    return cells;
  }

  private static String[] unquoted(String[] cells) {
    for (int i = 0; i < cells.length; i++) {
      String cell = cells[i];
      if (cell != null && cell.length() > 1 && cell.startsWith("\"") && cell.endsWith("\"")) {
        cells[i] = cell.substring(1, cell.length() - 1).replace("\\\"", "\"").replace("\"\"", "\"");
      }
    }
    return cells;
  }

  private static BitSet occupied(List<String> lines) {
    BitSet places = new BitSet();
    for (String line : lines) {
      for (int i = 0; i < line.length(); i++) {
        if (line.charAt(i) > ' ') {
          places.set(i);
        }
      }
    }
    return places;
  }

  private static List<Span> runs(BitSet places) {
    List<Span> runs = new ArrayList<>();
    int start = places.nextSetBit(0);
    while (start >= 0 && runs.size() <= Limits.COLUMNS) {
      int end = places.nextClearBit(start);
      runs.add(new Span(start, end));
      start = places.nextSetBit(end);
    }
    return runs;
  }

  private static boolean touches(BitSet places, Span span) {
    int next = places.nextSetBit(span.start());
    return next >= 0 && next < span.end();
  }
}
