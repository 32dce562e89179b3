package io.churnline.connector.spi;

/**
 * Bounds that keep a damaged or absurd file within a 1 GB heap. docs/reference/input.md lists them.
 */
public final class Limits {
  public static final int MEGABYTE = 1 << 20;
  public static final int RECORD_BYTES = 8 * MEGABYTE;
  public static final int RECORD_LINES = 10_000;
  public static final int COLUMNS = 10_000;
  public static final int NAME_LENGTH = 1_000;
  public static final int NESTING = 64;
  public static final int WORKBOOK_TEXT_BYTES = 128 * MEGABYTE;

  /** Compressed data may grow this many times, beyond a first free allowance. */
  static final int EXPANSION = 500;

  static final int FREE_EXPANSION_BYTES = 64 * MEGABYTE;

  private Limits() {}

  public static BadFileException recordTooLong(long line) {
    return new BadFileException(
        "the record on line " + line + " is longer than the limit of " + megabytes(RECORD_BYTES));
  }

  public static RawRecord checked(long line, String text) {
    if (text.length() > RECORD_BYTES) {
      throw recordTooLong(line);
    }
    return new RawRecord(line, text);
  }

  public static void checkExpansion(long unpacked, long packed) {
    if (unpacked > FREE_EXPANSION_BYTES + EXPANSION * packed) {
      throw new BadFileException(
          "it unpacks to more than "
              + EXPANSION
              + " times its size, which is the limit. If it is sound, unpack it first");
    }
  }

  public static BadFileException tooManyColumns() {
    return new BadFileException(
        "it has more columns than the limit of "
            + COLUMNS
            + ". In JSON, each distinct path of a source is a column");
  }

  public static String megabytes(long bytes) {
    return bytes / MEGABYTE + " MB";
  }
}
