package io.churnline.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;

/** The public data sets. A test that asks for one is skipped where they are absent. */
public final class PublicData {
  private PublicData() {}

  public static Path path(String relative) {
    String folder = System.getenv("CHURNLINE_DATA");
    assumeTrue(
        folder != null && Files.isDirectory(Path.of(folder)), "CHURNLINE_DATA names no folder");
    return Path.of(folder).resolve(relative);
  }
}
