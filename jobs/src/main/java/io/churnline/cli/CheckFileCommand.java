package io.churnline.cli;

import io.churnline.pipeline.yaml.PipelineFile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/**
 * Only loads a pipeline file, for the check of the DAGs' files, where there is neither input nor a
 * lake. Not part of the public command line.
 */
@Command(name = "check-file", hidden = true)
final class CheckFileCommand implements Runnable {
  @Parameters(index = "0")
  String pipelineFile;

  @Override
  public void run() {
    PipelineFile.load(pipelineFile);
  }
}
