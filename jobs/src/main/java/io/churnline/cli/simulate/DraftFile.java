package io.churnline.cli.simulate;

import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;

/** A text file that appears whole, and is left untouched if it already has the same content. */
final class DraftFile extends BufferedWriter {
  private final Path file;

  DraftFile(Path file) throws IOException {
    super(Files.newBufferedWriter(draftOf(file), StandardCharsets.UTF_8));
    this.file = file;
  }

  @Override
  public void close() throws IOException {
    super.close();

    Path draft = draftOf(file);
    if (Files.exists(file) && Files.mismatch(draft, file) == -1) {
      Files.delete(draft);
    } else {
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    }
  }

  private static Path draftOf(Path file) throws IOException {
    return Files.createDirectories(file.toAbsolutePath().getParent())
        .resolve("." + file.getFileName() + ".tmp");
  }
}
