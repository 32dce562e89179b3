package io.churnline.cli;

import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** A command that works on one pipeline's lake. */
abstract class PipelineCommand implements Callable<Integer>, Workspace.Work {
  @Spec CommandSpec spec;

  @Parameters(
      index = "0",
      paramLabel = "P.yaml",
      description = "The pipeline file, local or on S3.")
  String pipelineFile;

  @Option(
      names = "--lake",
      paramLabel = "PATH",
      description =
          "A folder or s3a:// address. Default: the pipeline's lake, $CHURNLINE_LAKE, or ./lake.")
  String lake;

  @Override
  public final Integer call() throws IOException {
    try (Terminal terminal = new Terminal(spec.commandLine())) {
      Workspace.use(pipelineFile, lake, terminal, this);
    }
    return 0;
  }
}
