package io.churnline.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;

/**
 * The public data sets. A test that asks for one is skipped where they are absent, but fails in CI.
 */
public final class PublicData {
  private PublicData() {}

  public static Path path(String relative) {
    String folder = System.getenv("CHURNLINE_DATA");
    boolean present = folder != null && Files.isDirectory(Path.of(folder));
    if (System.getenv("CI") != null) {
      assertThat(present).as("In CI, CHURNLINE_DATA must name the public data's folder").isTrue();
    }
    assumeTrue(present, "CHURNLINE_DATA names no folder");
    return Path.of(folder).resolve(relative);
  }
}
