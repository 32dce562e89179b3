package io.churnline.cli.simulate;

import io.churnline.support.S3Access;
import io.churnline.support.Storage;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;

/** Copies simulated files to S3. */
public final class Upload {
  private Upload() {}

  /**
   * Files that are there with the same size are left, so that ingest does not take them for
   * changed.
   */
  public static void folder(Path local, String target) throws IOException {
    Configuration conf = Storage.configuration();
    S3Access.require(target, conf);
    org.apache.hadoop.fs.Path root = new org.apache.hadoop.fs.Path(target);
    Set<String> present =
        Storage.filesBelow(root, conf).stream()
            .map(file -> file.getPath().toUri().getPath() + " " + file.getLen())
            .collect(Collectors.toSet());
    try (Stream<Path> files = Files.walk(local)) {
      for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
        org.apache.hadoop.fs.Path copy =
            new org.apache.hadoop.fs.Path(root, local.relativize(file).toString());
        if (!present.contains(copy.toUri().getPath() + " " + Files.size(file))) {
          try (OutputStream out = copy.getFileSystem(conf).create(copy, true)) {
            Files.copy(file, out);
          }
        }
      }
    }
  }
}
