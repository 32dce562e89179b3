package io.churnline.job.publish;

import io.churnline.connector.spi.ListHead;
import io.churnline.lake.Lake;
import io.churnline.support.Storage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Predicate;

/** Whether what a place holds is this lake's to replace. */
final class Ownership {
  private Ownership() {}

  /**
   * Empty if it is. A list counts as this lake's wherever it is found, so a place may be moved.
   *
   * @param note the name of the place's own note
   */
  static Optional<String> whyNot(Lake lake, String note, ListHead head) {
    if (head.rows().isEmpty()) {
      return Optional.empty();
    }
    // After the head: a job of this lake notes its list before that shows.
    Optional<PublishNote> own = PublishNote.read(lake, note);
    if (head.date() == null) {
      return own.isPresent()
          ? Optional.empty()
          : Optional.of("holds rows that are no list of Churnline's");
    }
    Predicate<PublishNote> vouches = each -> each.vouchesFor(head, lake.registry());
    Optional<PublishNote> proof =
        own.filter(vouches)
            .or(() -> PublishNote.all(lake).values().stream().filter(vouches).findFirst());
    if (proof.isEmpty()) {
      return Optional.of("holds a list of " + head.date() + " that another lake put there");
    }
    return proof
        .map(PublishNote::lake)
        .filter(original -> isCopyOf(original, lake, note))
        .map(original -> "belongs to the lake " + original + ", of which this one is a copy");
  }

  /** A lake that was moved or restored has no original beside it that publishes to the place. */
  private static boolean isCopyOf(String original, Lake lake, String note) {
    if (original.equals(lake.toString())) {
      return false;
    }
    String theirs = original + "/published/" + note;
    try {
      if (Storage.isS3(original)) {
        org.apache.hadoop.fs.Path file = new org.apache.hadoop.fs.Path(theirs);
        return file.getFileSystem(lake.configuration()).exists(file);
      }
      return Files.exists(Path.of(theirs))
          && (Storage.isS3(lake.toString())
              || !Files.isSameFile(Path.of(original), Path.of(lake.toString())));
    } catch (IOException e) {
      return true; // A trial may well have no keys to the live lake.
    }
  }
}
