package io.churnline.lake;

import io.churnline.lake.table.ConcurrentChangeException;
import io.churnline.lake.table.ErasedIds;
import io.churnline.support.Storage;
import io.churnline.support.UserFile;
import java.io.IOException;
import java.nio.file.Files;
import java.time.LocalDate;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.text.StringEscapeUtils;

/** The stored reports: one HTML file for each date. */
public final class Reports {
  private static final String FOLDER = "reports";

  private final Lake lake;
  private final Folder folder;

  Reports(Lake lake) {
    this.lake = lake;
    this.folder = new Folder(lake, FOLDER);
  }

  public Optional<String> read(LocalDate date) {
    return folder.read(name(date));
  }

  /** A reader sees the old report or the new one, and never part of either. */
  public void write(LocalDate date, String html) {
    lake.prepareForWriting();
    folder.replace(name(date), html);
  }

  public void delete(LocalDate date) {
    folder.delete(name(date));
  }

  /** Copies the date's report to a local file, which appears whole or not at all. */
  public void copy(LocalDate date, java.nio.file.Path target) throws IOException {
    byte[] report = Storage.read(lake.path(FOLDER + "/" + name(date)), lake.configuration());
    UserFile.replace(target, draft -> Files.write(draft, report));
  }

  /**
   * Deletes the reports whose content passes this test, and returns how many. The test is given the
   * content unescaped, and without the scripts and styles.
   */
  public int deleteMentioning(Predicate<String> mentions) {
    List<String> names =
        folder.names().stream()
            .filter(name -> name.endsWith(".html"))
            .filter(name -> folder.read(name).map(Reports::content).filter(mentions).isPresent())
            .toList();
    names.forEach(folder::delete);
    return names.size();
  }

  /**
   * For after a write, since forgetting may have searched the reports before the new one was there.
   *
   * @throws ConcurrentChangeException if so, having deleted the reports that name a forgotten
   *     customer
   */
  public void requireNoOneForgottenSince(ErasedIds before) {
    ErasedIds now = lake.forgotten();
    if (!now.equals(before)) {
      deleteMentioning(now.mentions());
      throw new ConcurrentChangeException("the list of forgotten customers");
    }
  }

  private static String content(String html) {
    return StringEscapeUtils.unescapeHtml4(
        Objects.requireNonNullElse(StringUtils.substringBetween(html, "<main>", "</main>"), html));
  }

  /** Where the date's report is, as a user would write it. */
  public String location(LocalDate date) {
    return lake + "/" + FOLDER + "/" + name(date);
  }

  private static String name(LocalDate date) {
    return date + ".html";
  }
}
