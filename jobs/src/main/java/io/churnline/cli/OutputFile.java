package io.churnline.cli;

import io.churnline.connector.Connectors;
import io.churnline.support.UsageException;
import io.churnline.support.UserFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.apache.commons.io.function.Uncheck;

/** The file that {@code --out} names. */
final class OutputFile {
  private OutputFile() {}

  /**
   * @throws UsageException unless it is a local file that the pipeline neither reads nor keeps
   */
  static Path of(String out, String pipelineFile, Workspace workspace) throws IOException {
    if (out.contains("://") || Files.isDirectory(Path.of(out))) {
      throw new UsageException("--out must name a local file, not " + out);
    }
    Path file = UserFile.behindLinks(Path.of(out));
    Connectors.sourceReading(out, workspace.pipeline())
        .map(source -> "input of the source " + source)
        .or(() -> within(file, pipelineFile).map(path -> "the pipeline file"))
        .or(
            () ->
                within(file, workspace.lake().toString())
                    .filter(lake -> workspace.lake().exists() && !lake.equals(file.getParent()))
                    .map(lake -> "a part of the lake"))
        .ifPresent(
            what -> {
              throw new UsageException(
                  "--out %s is %s, and is left as it is. Name another file.".formatted(out, what));
            });
    return file;
  }

  private static Optional<Path> within(Path file, String location) {
    return Optional.of(location)
        .filter(local -> !local.contains("://"))
        .map(local -> Uncheck.get(() -> UserFile.behindLinks(Path.of(local))))
        .filter(file::startsWith);
  }
}
