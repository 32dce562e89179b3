package io.churnline.cli;

import io.churnline.support.UsageException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Only the help: the launcher itself starts infra/airflow/local.py. */
@Command(
    name = "airflow",
    description =
        "Install and start Airflow and a local S3, with the demo pipeline. Ctrl-C stops them.")
final class AirflowCommand implements Runnable {
  @Option(
      names = "--dir",
      paramLabel = "FOLDER",
      description = "Where everything goes. Default: ./demo/airflow.")
  String folder;

  @Option(names = "--port", paramLabel = "N", description = "That of Airflow's UI. Default: 8080.")
  int port;

  @Override
  public void run() {
    throw new UsageException("Start this with the launcher: ./churnline airflow");
  }
}
