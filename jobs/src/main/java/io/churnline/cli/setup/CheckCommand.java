package io.churnline.cli.setup;

import io.churnline.connector.Connectors;
import io.churnline.connector.schema.SourceSchema;
import io.churnline.connector.spi.TableSource;
import io.churnline.job.quality.IdOverlap;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.source.SourceRole;
import io.churnline.pipeline.spec.PublishSpec;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.pipeline.spec.SettingFaults;
import io.churnline.pipeline.spec.UnknownColumnException;
import io.churnline.pipeline.yaml.PipelineFile;
import io.churnline.run.SettingsCheck;
import io.churnline.run.SparkSessions;
import io.churnline.support.DataException;
import io.churnline.support.Storage;
import io.churnline.support.Suggestions;
import io.churnline.support.Words;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.apache.commons.io.function.Uncheck;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code churnline check}: shows how the input is understood, and writes nothing. */
@Command(name = "check", description = "Show how a pipeline's input is understood. Writes nothing.")
public final class CheckCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "P.yaml", description = "The pipeline file.")
  private String location;

  @Option(names = "--rows", paramLabel = "N", description = "How many rows to show. Default: 5.")
  private int rows = 5;

  @Option(names = "--all", description = "Read every record, not only the start of some files.")
  private boolean all;

  @Override
  public Integer call() {
    PipelineFile file = PipelineFile.load(location);
    Pipeline pipeline = file.pipeline();
    Configuration conf = Storage.configuration();
    PrintWriter out = spec.commandLine().getOut();
    List<String> faults = new ArrayList<>();
    try {
      Map<String, Inspection> inspections = new LinkedHashMap<>();
      SettingFaults wrong = new SettingFaults();
      for (String source : pipeline.sources().keySet()) {
        inspections.put(source, inspect(pipeline, source, conf));
        wrong.check(() -> check(pipeline, source, inspections.get(source), out, faults));
      }
      // A file that cannot be read may hold the column that seems to be missing.
      if (inspections.values().stream().allMatch(each -> each.refusals().isEmpty())) {
        wrong.check(() -> checkSettings(pipeline, inspections, conf));
      }
      wrong.requireNone();
      if (faults.isEmpty()) {
        SharedIds ids = new SharedIds(pipeline, inspections, conf);
        for (String source : pipeline.sources().keySet()) {
          IdOverlap.mainSourceFor(pipeline, source)
              .ifPresent(main -> ids.check(source, main, out, faults));
        }
      }
      for (PublishSpec place : pipeline.publish()) {
        boolean there = Uncheck.get(Connectors.sink(place, pipeline.timezone(), conf)::exists);
        out.println(
            "The %s will %s %s."
                .formatted(
                    Words.lowerCase(place.what()),
                    there ? "replace those in" : "go to the new",
                    place.place()));
      }
    } catch (SettingException e) {
      throw file.locate(e);
    } finally {
      out.flush();
    }
    if (!faults.isEmpty()) {
      throw new DataException(String.join("\n", faults));
    }
    return 0;
  }

  private static void checkSettings(
      Pipeline pipeline, Map<String, Inspection> inspections, Configuration conf) {
    Optional<SparkSession> spark =
        Optional.of(pipeline).filter(SettingsCheck::needsSpark).map(SparkSessions::start);
    Map<String, SourceSchema> schemas = new LinkedHashMap<>();
    inspections.forEach((name, inspection) -> schemas.put(name, inspection.schema()));
    try {
      SettingsCheck.run(pipeline, schemas, List.of(), spark);
    } catch (SettingException e) {
      // As in a run, only a look at all records proves that a column has no value.
      inspections.forEach(
          (name, inspection) -> {
            if (SettingsCheck.unknownColumns(e).anyMatch(inspection::mayLack)) {
              schemas.put(
                  name, new Inspection(pipeline, name, conf, Inspection.Depth.WHOLE).schema());
            }
          });
      List<String> seen =
          inspections.values().stream().flatMap(each -> each.columnsSeen().stream()).toList();
      SettingsCheck.run(pipeline, schemas, seen, spark);
    }
  }

  private Inspection inspect(Pipeline pipeline, String name, Configuration conf) {
    Inspection inspection =
        pipeline.role(name).records() instanceof SourceRole.Periods && !all
            ? Inspection.wholeIfSmall(pipeline, name, conf)
            : new Inspection(
                pipeline, name, conf, all ? Inspection.Depth.WHOLE : Inspection.Depth.QUICK);
    UnknownColumnException missing = missingColumn(pipeline, name, inspection);
    boolean unsure = missing != null && inspection.mayLack(missing.column());
    return unsure ? new Inspection(pipeline, name, conf, Inspection.Depth.WHOLE) : inspection;
  }

  private void check(
      Pipeline pipeline, String name, Inspection inspection, PrintWriter out, List<String> faults) {
    SourceRole role = pipeline.role(name);
    if (role.whenUndelivered().isPresent() && inspection.holdsNoRecord()) {
      out.println("Source " + name + ": " + role.whenUndelivered().get() + ".");
      return;
    }
    inspection.emptyPaths().forEach(path -> faults.add("No file matches " + path + "."));
    inspection.refusals().forEach(refusal -> faults.add(refusal.getMessage()));
    SourceReport report = new SourceReport(pipeline, name, inspection, out);
    report.printFiles();
    if (inspection.columnsSeen().isEmpty()) {
      boolean table = inspection.input() instanceof TableSource;
      if (table && role.whenTableIsEmpty().isPresent()) {
        out.println("  " + role.whenTableIsEmpty().get());
      } else if (inspection.refusals().isEmpty() && inspection.emptyPaths().isEmpty()) {
        faults.add(
            (table
                    ? "The source %s has no rows."
                    : "The files of the source %s hold no records that can be read.")
                .formatted(name));
      }
      return;
    }
    SettingException missing = missingColumn(pipeline, name, inspection);
    if (missing != null) {
      if (inspection.refusals().isEmpty()) {
        throw missing;
      }
      return;
    }
    inspection.withoutKeyColumns().forEach(fault -> faults.add(fault.getMessage()));
    Outcomes outcomes = report.printRecords(rows);
    inspection.requireKeyForChanges();
    if (role.records() instanceof SourceRole.Periods) {
      new BillingSample(pipeline, inspection).notes().forEach(out::println);
    }
    if (pipeline.quality().unreadable() == null) {
      faults.addAll(outcomes.commonFaults());
    }
    if (outcomes.clean() == 0) {
      faults.add("The source " + name + " has no record that can be used.");
    }
  }

  private static UnknownColumnException missingColumn(
      Pipeline pipeline, String name, Inspection found) {
    for (Map.Entry<String, String> named : pipeline.namedColumns(name).entrySet()) {
      String column = named.getValue();
      if (found.spellingOf(column).isEmpty()) {
        return new UnknownColumnException(
            named.getKey(), column, Suggestions.forName(column, found.columnsSeen()));
      }
    }
    return null;
  }
}
