package io.churnline.cli;

import io.churnline.connector.Connectors;
import io.churnline.job.CleanSnapshot;
import io.churnline.job.lists.Lists;
import io.churnline.job.publish.ExportedTable;
import io.churnline.lake.Lake;
import io.churnline.lake.Stamps;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.time.Dates;
import io.churnline.support.StoreFaults;
import io.churnline.support.UsageException;
import io.churnline.support.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "export", description = "Write the ranked list, or another table, to one CSV file.")
final class ExportCommand extends PipelineCommand {
  @Option(
      names = "--out",
      required = true,
      paramLabel = "F.csv",
      description = "The local file to write.")
  String out;

  @Option(
      names = "--table",
      paramLabel = "T",
      description =
          "scores (the default), predictions (two columns, such as id,loss), features, labels,"
              + " leaving or contacts, of the newest date; clean or rejects, of all dates.")
  ExportedTable table = ExportedTable.SCORES;

  @Option(
      names = "--source",
      paramLabel = "NAME",
      description = "Whose clean or rejected rows to write.")
  String source;

  @Option(
      names = "--raw",
      description = "Do not put a ' before text that a spreadsheet would run as a formula.")
  boolean raw;

  @Mixin DateOptions dateOptions;

  @Override
  public void run(Workspace workspace) throws IOException {
    Path file = OutputFile.of(out, pipelineFile, workspace);
    workspace.console().progress("Exporting");
    Dates dates = dateOptions.chosen().orElse(null);
    Pipeline pipeline = workspace.pipeline();
    Lake lake = workspace.lake();
    Optional<LocalDate> today = dates == null ? table.newestList(pipeline, lake) : Optional.empty();
    if (dates == null && today.isEmpty() && table.isList()) {
      // It names a lake or a campaign that is missing.
      table.rows(pipeline, lake, null, source, workspace::spark);
      throw new UsageException(
          "No list has %s to act on. --date gives those that the lake keeps."
              .formatted(Words.lowerCase(table)));
    }
    Dataset<Row> rows =
        today
            .map(date -> table.toActOn(pipeline, lake, date, workspace::spark))
            .orElseGet(() -> table.rows(pipeline, lake, dates, source, workspace::spark));
    if (table == ExportedTable.FEATURES) {
      warnOfStaleFeatures(workspace);
    }
    Optional<Dates> shown = today.map(Dates::of).or(() -> Optional.ofNullable(dates));
    long written;
    try {
      written =
          Connectors.sink(file, pipeline.timezone(), raw)
              .replace(rows, head -> shown.ifPresent(days -> keepPicks(days, workspace)));
    } catch (IOException e) {
      throw StoreFaults.failure("Cannot write " + out, e);
    }
    workspace.say("Wrote " + Words.counted(written, "row") + " to " + out);
  }

  /** While a place is down, people may act on an export in its stead. */
  private void keepPicks(Dates shown, Workspace workspace) {
    if (table.isList()) {
      Lists lists = Lists.of(workspace.view());
      lists
          .unseenPicks()
          .filter(date -> shown.contains(date) && lists.isScored(date))
          .ifPresent(lists.ledger()::markDelivered);
    }
  }

  private void warnOfStaleFeatures(Workspace workspace) {
    CleanSnapshot clean = workspace.view().clean();
    NavigableMap<String, Stamps.Built> built = workspace.lake().features().snapshot().stamps();
    List<LocalDate> stale =
        dateOptions.chosen().orElse(Dates.of(LocalDate.parse(built.lastKey()))).each().stream()
            .filter(date -> built.containsKey(date.toString()))
            .filter(date -> !built.get(date.toString()).from().equals(clean.featuresFrom(date)))
            .toList();
    if (!stale.isEmpty()) {
      String flags = new Dates(stale.get(0), stale.get(stale.size() - 1)).asFlags();
      String warning =
          "The input or the rules have changed since the features of %s were built. 'churnline features' with %s builds them anew."
              .formatted(Words.dates(stale), flags);
      workspace.console().warn(warning);
    }
  }
}
