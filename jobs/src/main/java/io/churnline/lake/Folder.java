package io.churnline.lake;

import io.churnline.lake.table.AtomicFiles;
import io.churnline.support.Storage;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import org.apache.commons.io.function.Uncheck;
import org.apache.hadoop.fs.Path;

/** A folder of small files in the lake, each written whole. */
public final class Folder {
  private final Lake lake;
  private final Path root;

  Folder(Lake lake, String name) {
    this.lake = lake;
    this.root = lake.path(name);
  }

  /** In order. Drafts of files that are still being written are left out. */
  public List<String> names() {
    return Uncheck.get(() -> Storage.list(root, lake.configuration())).stream()
        .map(file -> file.getPath().getName())
        .filter(name -> !name.startsWith("."))
        .toList();
  }

  public Optional<String> read(String name) {
    return Storage.textIfAny(new Path(root, name), lake.configuration());
  }

  /** Does nothing if there is a file of this name. */
  public void create(String name, String text) {
    lake.prepareForWriting();
    byte[] content = text.getBytes(StandardCharsets.UTF_8);
    Uncheck.run(() -> AtomicFiles.create(new Path(root, name), content, lake.configuration()));
  }

  /** Only for reports, results, what is published and erasure. */
  public void replace(String name, String text) {
    byte[] content = text.getBytes(StandardCharsets.UTF_8);
    Uncheck.run(() -> AtomicFiles.replace(new Path(root, name), content, lake.configuration()));
  }

  public void delete(String name) {
    Uncheck.run(() -> AtomicFiles.delete(new Path(root, name), lake.configuration()));
  }
}
