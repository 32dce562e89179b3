package io.churnline.lake;

import io.churnline.lake.table.AtomicFiles;
import io.churnline.support.Console;
import io.churnline.support.Fingerprint;
import io.churnline.support.Storage;
import java.io.IOException;
import java.time.LocalDate;
import org.apache.commons.io.function.IOConsumer;
import org.apache.hadoop.fs.Path;

/**
 * The backups that were made of a lake. A backup may be all that is left one day, so it must learn
 * of the customers who are erased after it, and of the lists that are withdrawn.
 */
public final class Backups {
  private final Lake lake;
  private final Folder folder;

  Backups(Lake lake) {
    this.lake = lake;
    this.folder = new Folder(lake, "backups");
  }

  public void add(Lake backup) {
    folder.create(Fingerprint.of(backup.toString()), backup.toString());
  }

  /** Gives each the marks that it lacks, whether or not it is whole yet. */
  public void markErased(Console console) {
    tellEach(
        console,
        place -> {
          lake.forgotten().writeBelow(rootOf(place), lake.configuration());
          console.say("  a restore will erase them from the backup " + place);
        });
  }

  public void markWithdrawn(LocalDate date, Console console) {
    String mark = Withdrawals.FOLDER + "/" + date;
    tellEach(
        console,
        place ->
            AtomicFiles.create(new Path(rootOf(place), mark), new byte[0], lake.configuration()));
  }

  /** Passes over those that have since been moved or deleted. */
  private void tellEach(Console console, IOConsumer<String> news) {
    for (String place :
        folder.names().stream().flatMap(name -> folder.read(name).stream()).sorted().toList()) {
      try {
        if (!Storage.list(rootOf(place), lake.configuration()).isEmpty()) {
          news.accept(place);
        }
      } catch (IOException e) {
        // A backup may be locked on purpose, and for years.
        console.warn(
            "The backup %s could not be told. If you restore it, run this command again. %s"
                .formatted(place, e.getMessage()));
      }
    }
  }

  private static Path rootOf(String place) {
    return Storage.isS3(place) ? new Path(place) : new Path("file", null, place);
  }
}
