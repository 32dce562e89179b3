package io.churnline.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UserFileTest {
  @TempDir Path folder;

  private static void replace(Path file, String text) throws IOException {
    UserFile.replace(file, draft -> Files.writeString(draft, text));
  }

  private static String modeOf(Path file) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(file));
  }

  @ParameterizedTest
  @ValueSource(strings = {"rw-------", "rw-rw----", "r--r--r--"})
  void aFileKeepsItsModeAndItsDraftIsPrivate(String mode) throws IOException {
    Path file = Files.writeString(folder.resolve("list.csv"), "old");
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString(mode));

    String ofDraft = UserFile.replace(file, draft -> modeOf(Files.writeString(draft, "new")));

    assertThat(ofDraft).isEqualTo("rw-------");
    assertThat(modeOf(file)).isEqualTo(mode);
    assertThat(file).hasContent("new");
  }

  @Test
  void aFileKeepsItsOwnerAndGroup() throws IOException {
    assumeTrue(System.getProperty("user.name").equals("root"), "only root may give a file away");
    Path file = Files.writeString(folder.resolve("list.csv"), "old");
    Files.setAttribute(file, "unix:uid", 1234);
    Files.setAttribute(file, "unix:gid", 5678);

    replace(file, "new");

    assertThat(Files.readAttributes(file, "unix:uid,gid"))
        .isEqualTo(Map.of("uid", 1234, "gid", 5678));
  }

  @Test
  void aNewFileHasTheUsualMode() throws IOException {
    replace(folder.resolve("new/list.csv"), "new");

    assertThat(modeOf(folder.resolve("new/list.csv")))
        .isEqualTo(modeOf(Files.createFile(folder.resolve("usual"))));
  }

  @Test
  void aLinkStaysAndItsTargetIsWrittenEvenIfItIsNotThereYet() throws IOException {
    Path link = Files.createSymbolicLink(folder.resolve("list.csv"), Path.of("shared/real.csv"));

    replace(link, "first");
    replace(link, "second");

    assertThat(link).isSymbolicLink();
    assertThat(folder.resolve("shared/real.csv")).hasContent("second");
  }

  @Test
  void whatIsNoRegularFileIsLeftAlone() throws IOException {
    Path link =
        Files.createSymbolicLink(
            folder.resolve("list.csv"), Files.createDirectory(folder.resolve("other")));

    assertThatThrownBy(() -> replace(link, "new")).hasMessageContaining("Not a regular file");
  }
}
