package io.churnline.cli;

import io.churnline.pipeline.time.Dates;
import io.churnline.support.UsageException;
import java.time.LocalDate;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The flags that choose as-of dates. */
final class DateOptions {
  @Option(names = "--date", paramLabel = "D", description = "One date, as 2025-03-01.")
  LocalDate date;

  @Option(names = "--from", paramLabel = "A", description = "The first date of a range.")
  LocalDate from;

  @Option(names = "--to", paramLabel = "B", description = "The last date of the range.")
  LocalDate to;

  Optional<Dates> chosen() {
    if ((from == null) != (to == null) || (date != null && from != null)) {
      throw new UsageException("Give either --date, or both --from and --to.");
    }
    if (from != null && from.isAfter(to)) {
      throw new UsageException("--from " + from + " is after --to " + to + ".");
    }
    return from != null
        ? Optional.of(new Dates(from, to))
        : Optional.ofNullable(date).map(Dates::of);
  }
}
