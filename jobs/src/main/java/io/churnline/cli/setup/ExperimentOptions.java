package io.churnline.cli.setup;

import io.churnline.connector.values.Texts;
import io.churnline.job.campaign.Treatments;
import io.churnline.support.Storage;
import io.churnline.support.Suggestions;
import io.churnline.support.UsageException;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine.Option;

/** The flags of {@code init} for a past experiment. */
final class ExperimentOptions {

  @Option(
      names = "--treatment",
      paramLabel = "COL",
      description = "With --label: what a past experiment gave each customer.")
  private String treatment;

  @Option(
      names = "--control",
      paramLabel = "VALUE",
      description = "The treatment's value for those who were left alone.")
  private String control;

  /** Holds the flags against the input, and puts them into the draft. Returns what it has found. */
  List<String> addTo(PipelineDraft draft, InputProbe probe) {
    if (treatment == null && control == null) {
      return List.of();
    }
    InitCommand.require(treatment != null, "--control needs --treatment.");
    InitCommand.require(draft.label != null, "--treatment needs --label.");
    String column = probe.find(treatment);
    if (column == null) {
      throw new UsageException(
          "--treatment: there is no column %s. %s"
              .formatted(
                  Texts.shown(treatment),
                  Suggestions.forName(treatment, probe.inspection().columnsSeen())));
    }
    if (column.equals(draft.label) || column.equals(draft.id)) {
      throw new UsageException("--treatment: it cannot also be the label or the id.");
    }
    draft.churnKeys.put(
        "treatment", new PipelineDraft.Setting(column, "what the experiment gave them"));
    draft.churnKeys.put(
        "control",
        new PipelineDraft.Setting(
            Objects.requireNonNullElse(control, ""), "the value for those left alone"));
    return List.of(checkGroups(draft, column));
  }

  // Read again, since the draft now makes the column text: beside 10 and 20, "none" was no value.
  private String checkGroups(PipelineDraft draft, String column) {
    Inspection inspection =
        new Inspection(
            draft.pipeline("pipeline.yaml"),
            draft.sourceName(),
            Storage.configuration(),
            Inspection.Depth.QUICK);
    ColumnSample given = ColumnSample.named("--treatment", column, ColumnSample.of(inspection));
    String holds = column + " holds " + given.listed() + ".";
    if (control == null) {
      throw new UsageException(
          "--treatment: " + holds + " Say which means left alone with --control VALUE.");
    }
    boolean found =
        (given.missing() > 0 && Treatments.contacted(null, control) != null)
            || given.values().stream().anyMatch(value -> !Treatments.contacted(value, control));
    if (!found && inspection.complete()) {
      throw new UsageException("--control: no row has " + Texts.shown(control) + ". " + holds);
    }
    return holds + " All but " + Texts.shown(control) + " are taken to mean contacted.";
  }
}
