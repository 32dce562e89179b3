package io.churnline.run;

import io.churnline.lake.Lake;
import io.churnline.support.Json;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/**
 * One run that did work or failed, as {@code status} lists it.
 *
 * @param outcome "done", or what kind of failure ended it. No message is kept, since one may quote
 *     a record
 */
public record RunRecord(
    String command,
    LocalDate from,
    LocalDate to,
    Instant started,
    double seconds,
    String outcome,
    List<Job> jobs) {
  private static final DateTimeFormatter NAME =
      DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmssSSS'Z'").withZone(ZoneOffset.UTC);

  /** One job of the run. */
  public record Job(String job, double seconds, Map<String, Long> counts) {}

  /** Newest first. */
  public static List<RunRecord> recent(Lake lake, int most) {
    return lake.runs().names().stream()
        .sorted(Comparator.reverseOrder())
        .limit(most)
        .flatMap(name -> lake.runs().read(name).stream())
        .map(json -> Json.read(json, RunRecord.class))
        .toList();
  }

  void store(Lake lake) {
    lake.runs().create(NAME.format(started) + "-" + UUID.randomUUID() + ".json", Json.write(this));
  }
}
