package io.churnline.connector.spi;

import io.churnline.support.Words;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Many records that fail in one way are not damaged, but written in a form that was not seen. */
public final class CommonFault {
  private static final double MOST = 0.1;
  private static final long FEWEST = 10;

  private CommonFault() {}

  /**
   * The cause and the settings for it, if there are that many.
   *
   * @param rejected counts by the kind of reason
   */
  public static Optional<String> among(Map<String, Long> rejected, long records) {
    return Stream.of(
            Map.entry(
                RejectReason.UNREADABLE.text,
                "cannot be divided into fields. Set format.separator, quote, escape or encoding, or"
                    + " export values that hold a separator or a line break with quotes"),
            Map.entry(
                RejectReason.BAD_TIME.text,
                "have a time in an unknown form. Set format.time_pattern or time_unit. If a text such as"
                    + " '-', 'None' or 'Active' stands for no date, list it in format.missing"))
        .filter(kind -> isCommon(rejected.getOrDefault(kind.getKey(), 0L), records))
        .map(kind -> describe(rejected.get(kind.getKey()), records, kind.getValue()))
        .findFirst();
  }

  private static String describe(long count, long records, String fault) {
    return "%s of %s %s. quality.unreadable.max goes on without these records"
        .formatted(Words.number(count), Words.counted(records, "record"), fault);
  }

  private static boolean isCommon(long count, long records) {
    return count >= FEWEST && count > MOST * records;
  }
}
