package io.churnline.lake;

import io.churnline.lake.table.AtomicFiles;
import io.churnline.support.Fingerprint;
import io.churnline.support.Storage;
import java.io.IOException;
import java.time.LocalDate;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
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

  /** The pipeline's folder in each, also in those that have since been moved or deleted. */
  public List<String> places() {
    return folder.names().stream().flatMap(name -> folder.read(name).stream()).sorted().toList();
  }

  /**
   * Gives one of the {@link #places} the marks that it lacks, whether or not it is whole yet.
   * Returns false if nothing is there.
   */
  public boolean mark(String place) throws IOException {
    Configuration conf = lake.configuration();
    Path root = rootOf(place);
    if (Storage.list(root, conf).isEmpty()) {
      return false;
    }
    lake.forgotten().writeBelow(root, conf);
    return true;
  }

  /** Tells one of the {@link #places} that a date is withdrawn, unless nothing is there. */
  public void markWithdrawn(String place, LocalDate date) throws IOException {
    Configuration conf = lake.configuration();
    if (!Storage.list(rootOf(place), conf).isEmpty()) {
      AtomicFiles.create(
          new Path(rootOf(place), Withdrawals.FOLDER + "/" + date), new byte[0], conf);
    }
  }

  private static Path rootOf(String place) {
    return Storage.isS3(place) ? new Path(place) : new Path("file", null, place);
  }
}
