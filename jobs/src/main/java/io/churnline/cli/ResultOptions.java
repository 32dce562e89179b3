package io.churnline.cli;

import io.churnline.lake.Lake;
import io.churnline.run.result.RunResult;
import io.churnline.support.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** Where a command leaves its typed result for the DAGs. Not part of the public command line. */
final class ResultOptions {
  private static final Logger LOG = LoggerFactory.getLogger(ResultOptions.class);

  /** Its name in the lake, where a task finds it whichever machine the driver was on. */
  @Option(names = "--result", hidden = true, converter = Name.class)
  String name;

  /** A local copy, which can also tell of a lake that could not be opened. */
  @Option(names = "--result-file", hidden = true)
  Path file;

  static final class Name implements CommandLine.ITypeConverter<String> {
    @Override
    public String convert(String name) {
      if (!name.matches("[\\w-]+")) {
        throw new CommandLine.TypeConversionException("it must be made of letters and digits");
      }
      return name + ".json";
    }
  }

  /**
   * @param lake null if it was not opened, or does not answer
   */
  void keep(RunResult result, Lake lake) throws IOException {
    try {
      if (name != null && lake != null) {
        lake.results().replace(name, Json.write(result));
      }
    } catch (UncheckedIOException e) {
      // A task that finds no result tries again, and the command's own error must not be hidden.
      LOG.warn("The result could not be stored", e);
    }
    // The task's folder is missing where Spark's own settings have put the driver on a cluster.
    if (file != null && Files.isDirectory(file.toAbsolutePath().getParent())) {
      Files.writeString(file, Json.write(result));
    }
  }
}
