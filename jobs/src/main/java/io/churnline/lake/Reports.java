package io.churnline.lake;

import io.churnline.support.Storage;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.util.Optional;
import org.apache.hadoop.fs.Path;

/** The stored reports: one HTML file for each date. */
public final class Reports {
  private final Lake lake;

  Reports(Lake lake) {
    this.lake = lake;
  }

  public Optional<String> read(LocalDate date) {
    try {
      return Optional.of(
          new String(Storage.read(file(date), lake.configuration()), StandardCharsets.UTF_8));
    } catch (FileNotFoundException e) {
      return Optional.empty();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A reader sees the old report or the new one, and never part of either. */
  public void write(LocalDate date, String html) {
    lake.prepareForWriting();
    try {
      AtomicFiles.replace(file(date), html.getBytes(StandardCharsets.UTF_8), lake.configuration());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Where the date's report is, as a user would write it. */
  public String location(LocalDate date) {
    return lake + "/" + name(date);
  }

  private Path file(LocalDate date) {
    return lake.path(name(date));
  }

  private static String name(LocalDate date) {
    return "reports/" + date + ".html";
  }
}
