package io.churnline.job;

import io.churnline.lake.CleanData;
import io.churnline.lake.Snapshot;
import io.churnline.lake.Stamps;
import io.churnline.pipeline.Fingerprints;
import java.time.LocalDate;
import java.util.HashSet;
import java.util.Set;

/** Whether the tables that a job reads are up to date with theirs, judged from commits alone. */
public final class Readiness {
  private Readiness() {}

  public static void requireIngested(
      JobContext context, String source, Snapshot<Stamps.RawFile> raw) {
    if (!raw.exists()) {
      throw new NotReady(
          "Nothing of the source '" + source + "' has been ingested.", "ingest", context.dates());
    }
  }

  /** The clean tables, if they hold every ingested file of these dates under today's rules. */
  public static CleanData requireClean(JobContext context) {
    CleanData clean = new CleanData(context.lake(), context.pipeline());
    for (String source : context.pipeline().sources().keySet()) {
      Snapshot<Stamps.RawFile> raw = context.lake().raw(source).snapshot();
      requireIngested(context, source, raw);
      if (!isCurrent(context, source, clean.table(source), raw)) {
        throw new NotReady(
            "The clean table of '" + source + "' is behind its input or its rules.",
            "clean",
            context.dates());
      }
    }
    return clean;
  }

  /** Whether {@link #requireClean} would pass with these tables. */
  public static boolean isClean(JobContext context, CleanData clean) {
    return context.pipeline().sources().keySet().stream()
        .allMatch(
            source -> {
              Snapshot<Stamps.RawFile> raw = context.lake().raw(source).snapshot();
              return !raw.exists() || isCurrent(context, source, clean.table(source), raw);
            });
  }

  public static void requireBuilt(
      JobContext context, Snapshot<Stamps.Built> table, LocalDate asOfDate, String from) {
    if (!new Stamps.Built(from).equals(table.stamps().get(asOfDate.toString()))) {
      throw featuresBehind(context, asOfDate);
    }
  }

  public static NotReady featuresBehind(JobContext context, LocalDate asOfDate) {
    return new NotReady(
        "The features or labels of " + asOfDate + " are missing or out of date.",
        "features",
        context.dates());
  }

  private static boolean isCurrent(
      JobContext context,
      String source,
      Snapshot<Stamps.Cleaned> clean,
      Snapshot<Stamps.RawFile> raw) {
    String rules = Fingerprints.cleaning(context.pipeline(), source);
    Set<String> cleanedFiles = new HashSet<>();
    for (Stamps.Cleaned slice : clean.stamps().values()) {
      if (!slice.rules().equals(rules)
          || !raw.stamps().keySet().containsAll(slice.files().keySet())) {
        return false;
      }
      slice.files().forEach((id, digest) -> cleanedFiles.add(id + digest));
    }
    // A later day's file may be on its way through a run of its own; this one need not wait.
    return clean.exists()
        && raw.stamps().entrySet().stream()
            .filter(file -> raw.rows(file.getKey()) > 0)
            .filter(
                file ->
                    file.getValue().date() == null
                        || !file.getValue().date().isAfter(context.dates().to()))
            .allMatch(file -> cleanedFiles.contains(file.getKey() + file.getValue().digest()));
  }
}
