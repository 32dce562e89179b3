package io.churnline.connector.text;

import io.churnline.connector.spi.Limits;
import io.churnline.connector.spi.RawRecord;
import io.churnline.connector.spi.Records;
import io.churnline.connector.values.Texts;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/** The numbered lines of a text, which may end in LF, CRLF, CR or CR CR LF. */
public final class Lines implements Records {
  private static final char BYTE_ORDER_MARK = 0xfeff;
  private static final char DOS_END_OF_FILE = 0x1a;
  private static final int LONGEST_BREAK = 3;

  private final InputStream in;
  private final String encoding;
  private byte[] buffer = new byte[64 * 1024];
  private int start;
  private int end;
  private boolean drained;
  private long line;

  public Lines(InputStream in, String encoding, long firstLine) throws IOException {
    this.in = Encodings.asUtf8(in, encoding);
    this.encoding = encoding;
    this.line = firstLine;
  }

  @Override
  public RawRecord next() throws IOException {
    int length = 0;
    while (true) {
      length = breakFrom(start + length) - start;
      if (length > Limits.RECORD_BYTES) {
        throw Limits.recordTooLong(line);
      }
      if (drained || start + length + LONGEST_BREAK <= end) {
        break;
      }
      fill();
    }
    if (start == end) {
      return null;
    }
    String text = Encodings.decode(buffer, start, length, encoding);
    start += length;
    if (isEscapedCrlf()) {
      text = text.endsWith("\\") ? text : text + "\\";
      start += LONGEST_BREAK;
    } else {
      start += breakLength();
    }
    return new RawRecord(line++, withoutMarks(text));
  }

  public long nextLine() {
    return line;
  }

  /** The next line that holds more than spaces, or null. */
  public RawRecord nextFilled() throws IOException {
    RawRecord next = next();
    while (next != null && Texts.strip(next.text()).isEmpty()) {
      next = next();
    }
    return next;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }

  private int breakFrom(int from) {
    int at = from;
    while (at < end && buffer[at] != '\n' && buffer[at] != '\r') {
      at++;
    }
    return at;
  }

  /** MySQL writes a CRLF in a value as CR \ LF, and Redshift as \ CR \ LF. It is one break. */
  private boolean isEscapedCrlf() {
    return start + LONGEST_BREAK <= end
        && buffer[start] == '\r'
        && buffer[start + 1] == '\\'
        && buffer[start + 2] == '\n';
  }

  private int breakLength() {
    for (int i = start; i < Math.min(end, start + LONGEST_BREAK); i++) {
      if (buffer[i] == '\n') {
        return i - start + 1;
      }
      if (buffer[i] != '\r') {
        break;
      }
    }
    return Math.min(1, end - start);
  }

  private void fill() throws IOException {
    System.arraycopy(buffer, start, buffer, 0, end - start);
    end -= start;
    start = 0;
    if (end == buffer.length) {
      buffer = Arrays.copyOf(buffer, buffer.length * 2);
    }
    int count = in.read(buffer, end, buffer.length - end);
    drained = count < 0;
    end += Math.max(count, 0);
  }

  /** Files that were joined have a byte-order mark at the start of any line. */
  private static String withoutMarks(String text) {
    int from = 0;
    while (from < text.length() && text.charAt(from) == BYTE_ORDER_MARK) {
      from++;
    }
    boolean dos = text.length() > from && text.charAt(text.length() - 1) == DOS_END_OF_FILE;
    return text.substring(from, text.length() - (dos ? 1 : 0));
  }
}
