package io.churnline.connector.text;

import io.churnline.connector.spi.FileLayout.Table;
import io.churnline.connector.spi.RawRecord;
import io.churnline.pipeline.spec.FormatSpec;
import io.churnline.pipeline.spec.SourceSpec;
import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;

/** Finds how a file's first lines quote and escape, given their separator. */
final class DialectDetector {
  private static final String DOUBLE = "\"";
  private static final String SINGLE = "'";
  private static final String UNQUOTED = "";
  private static final Pattern BACKSLASH_QUOTE =
      Pattern.compile("\\\\\"[^,;\t|\"]|\\\\\"\"([,;\t|]|$)");
  private static final Pattern DOUBLED_QUOTE = Pattern.compile("[^,;\t|\\\\\"]\"\"");

  private final List<RawRecord> lines;
  private final List<String> texts;
  private final String separator;
  private final SourceSpec source;
  private final String cellStart;
  private final boolean doubledQuotes;
  private final boolean escapedQuotes;

  DialectDetector(List<RawRecord> lines, String separator, SourceSpec source) {
    this.lines = lines;
    this.texts = lines.stream().map(RawRecord::text).toList();
    this.separator = separator;
    this.source = source;
    this.cellStart = "(?:^|" + Pattern.quote(separator) + ") *+";
    this.doubledQuotes = count(DOUBLE, DOUBLED_QUOTE) > 0 && opening(DOUBLE) > 0;
    this.escapedQuotes = !doubledQuotes && count(DOUBLE, BACKSLASH_QUOTE) > 0;
  }

  HeaderFinder grid() throws IOException {
    FormatSpec format = source.format();
    if (format.escape() != null) {
      return quoted(!format.escape().equals(FormatSpec.NONE));
    }
    Boolean escaped = doubledQuotes ? Boolean.FALSE : Escapes.shownBy(texts, separator.charAt(0));
    HeaderFinder grid = quoted(escaped);
    if (!Boolean.TRUE.equals(escaped)) {
      return grid;
    }
    // A value may also just end in a backslash.
    HeaderFinder plain = quoted(false);
    return plain.fit() > grid.fit() ? plain : grid;
  }

  private HeaderFinder quoted(Boolean escaped) throws IOException {
    String declared = source.format().quote();
    if (declared != null) {
      return grid(declared.equals(FormatSpec.NONE) ? UNQUOTED : declared, escaped);
    }
    HeaderFinder usual = grid(DOUBLE, escaped);
    if (!isHabit(DOUBLE) && opening(SINGLE) > 0) {
      HeaderFinder single = grid(SINGLE, escaped);
      if (single.fit() > usual.fit()
          || (single.fit() == usual.fit() && isHabit(SINGLE) && opening(DOUBLE) == 0)) {
        return single;
      }
    }
    // Between tabs or pipes, databases write a quote as they write any other character.
    boolean escapes = Boolean.TRUE.equals(escaped);
    if (",;".contains(separator) || isHabit(DOUBLE) || !(escapes || opening(DOUBLE) > 0)) {
      return usual;
    }
    HeaderFinder unquoted = grid(UNQUOTED, escaped);
    return unquoted.fit() > usual.fit() || (unquoted.fit() == usual.fit() && escapes)
        ? unquoted
        : usual;
  }

  private HeaderFinder grid(String quote, Boolean escaped) throws IOException {
    Table shape =
        Table.delimited(separator, quote.equals(DOUBLE) ? null : quote, escapedQuotes, escaped);
    return new HeaderFinder(lines, shape, source);
  }

  private boolean isHabit(String quote) {
    return enclosing(quote) * 2 > lines.size();
  }

  /** How many lines have a cell that starts with the quote. */
  private long opening(String quote) {
    return count(quote, Pattern.compile(cellStart + quote));
  }

  private long enclosing(String quote) {
    String cellEnd = " *+(?:$|" + Pattern.quote(separator) + ")";
    return count(
        quote, Pattern.compile(cellStart + quote + "[^" + quote + "]*+" + quote + cellEnd));
  }

  private long count(String quote, Pattern pattern) {
    return texts.stream()
        .filter(text -> text.contains(quote) && pattern.matcher(text).find())
        .count();
  }
}
