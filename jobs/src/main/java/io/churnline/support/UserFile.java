package io.churnline.support;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import org.apache.commons.io.function.IOFunction;

/**
 * A local file that belongs to the user. It is replaced in one step, and stays what it was: as
 * private, of the same group, and behind the same link.
 */
public final class UserFile {
  private static final String DRAFT = ".tmp";
  private static final int MOST_LINKS = 40;

  private UserFile() {}

  /** Fills the draft, and throws if it must not take the file's place. */
  public static <T> T replace(Path file, IOFunction<Path, T> write) throws IOException {
    Path target = behindLinks(file);
    if (Files.exists(target) && !Files.isRegularFile(target)) {
      throw new FileSystemException(target.toString(), null, "Not a regular file");
    }
    PosixFileAttributes old =
        Files.exists(target) ? Files.readAttributes(target, PosixFileAttributes.class) : null;
    return withDraft(
        target,
        draft -> {
          if (old == null) {
            Files.delete(draft); // A new file gets the mode that the user's umask gives.
          }
          T result = write.apply(draft);
          if (old != null) {
            keepAccess(old, Files.getFileAttributeView(draft, PosixFileAttributeView.class));
          }
          Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
          return result;
        });
  }

  /** Lends an empty file beside this one, which nobody else may read. */
  public static <T> T withDraft(Path file, IOFunction<Path, T> work) throws IOException {
    Path draft =
        Files.createTempFile(Files.createDirectories(file.getParent()), draftStart(file), DRAFT);
    try {
      return work.apply(draft);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /** Deletes the unfinished copies of the file that crashes have left. */
  public static void deleteDrafts(Path file) throws IOException {
    Path target = behindLinks(file);
    deleteDrafts(target.getParent(), draftStart(target));
    deleteDrafts(file.toAbsolutePath().getParent(), draftStart(file));
  }

  /** Where a path leads, through any links, whether or not a file is there yet. */
  public static Path behindLinks(Path file) throws IOException {
    Path path = file.toAbsolutePath();
    for (int links = 0; Files.isSymbolicLink(path); links++) {
      if (links == MOST_LINKS) {
        throw new FileSystemException(file.toString(), null, "Too many levels of symbolic links");
      }
      path = path.resolveSibling(Files.readSymbolicLink(path));
    }
    return Files.exists(path)
        ? path.toRealPath()
        : behindLinks(path.getParent()).resolve(path.getFileName()).normalize();
  }

  private static void deleteDrafts(Path folder, String start) throws IOException {
    if (Files.isDirectory(folder)) {
      try (DirectoryStream<Path> drafts = Files.newDirectoryStream(folder, start + "*" + DRAFT)) {
        for (Path draft : drafts) {
          Files.deleteIfExists(draft);
        }
      }
    }
  }

  private static void keepAccess(PosixFileAttributes old, PosixFileAttributeView draft)
      throws IOException {
    // Under another group, the same mode would let other people in.
    if (!draft.readAttributes().group().equals(old.group())) {
      draft.setGroup(old.group());
    }
    draft.setPermissions(old.permissions());
    try {
      draft.setOwner(old.owner());
    } catch (FileSystemException e) {
      // Only root may give a file away.
    }
  }

  private static String draftStart(Path file) {
    return "." + Fingerprint.of(file.toString()) + "-";
  }
}
