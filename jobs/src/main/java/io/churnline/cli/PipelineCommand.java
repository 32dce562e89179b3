package io.churnline.cli;

import io.churnline.lake.Lake;
import io.churnline.run.result.Journal;
import io.churnline.run.result.Lineage;
import io.churnline.support.StoreFaults;
import java.io.IOException;
import java.util.concurrent.Callable;
import org.apache.hadoop.fs.FSError;
import picocli.CommandLine.Mixin;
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

  @Mixin ResultOptions results;

  Journal journal;
  private Lake opened;

  @Override
  public final Integer call() throws IOException {
    try (Terminal terminal = new Terminal(spec.commandLine())) {
      journal = new Journal(spec.name(), terminal);
      try {
        Workspace.use(
            pipelineFile,
            lake,
            journal,
            workspace -> {
              opened = workspace.lake();
              if (results.name != null) {
                journal.note(Lineage.byJob(workspace.pipeline(), opened));
              }
              run(workspace);
            });
      } catch (Exception | VirtualMachineError | LinkageError | FSError e) {
        journal.stop(Failures.stopOf(e));
        results.keep(journal.result(), StoreFaults.isOutage(e) ? null : opened);
        throw e;
      }
      results.keep(journal.result(), opened);
    }
    return 0;
  }
}
