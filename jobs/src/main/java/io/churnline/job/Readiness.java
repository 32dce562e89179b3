package io.churnline.job;

import io.churnline.lake.CleanSchema;
import io.churnline.lake.CleanSlices;
import io.churnline.lake.FeatureCatalog;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.RuleVersion;
import java.time.LocalDate;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Whether the tables that a job reads are up to date with theirs, judged from commits alone. */
public final class Readiness {
  private Readiness() {}

  public static void requireIngested(
      JobContext context, String source, Snapshot<Stamps.RawFile> raw) {
    if (!raw.exists()) {
      throw new NotReadyException(
          "Nothing of the source '" + source + "' has been ingested.",
          Stage.INGEST,
          context.dates());
    }
  }

  /** The clean tables, if they hold every ingested file of these dates under today's rules. */
  public static CleanSnapshot requireClean(JobContext context) {
    for (String source : context.pipeline().sources().keySet()) {
      requireIngested(context, source, context.view().raw(source));
      if (!isCurrent(context, source)) {
        throw new NotReadyException(
            "The clean table of '" + source + "' is behind its input or its rules.",
            Stage.CLEAN,
            context.dates());
      }
    }
    return context.view().clean();
  }

  /** Whether {@link #requireClean} would pass. */
  public static boolean isClean(JobContext context) {
    return context.pipeline().sources().keySet().stream()
        .allMatch(source -> !context.view().raw(source).exists() || isCurrent(context, source));
  }

  public static void requireBuilt(
      JobContext context, Snapshot<Stamps.Built> table, LocalDate asOfDate, String from) {
    if (!new Stamps.Built(from).equals(table.stamps().get(asOfDate.toString()))) {
      throw featuresBehind(context, asOfDate);
    }
  }

  public static NotReadyException featuresBehind(JobContext context, LocalDate asOfDate) {
    return new NotReadyException(
        "The features or labels of " + asOfDate + " are missing or out of date.",
        Stage.FEATURES,
        context.dates());
  }

  private static boolean isCurrent(JobContext context, String source) {
    Snapshot<Stamps.Cleaned> clean = context.view().clean().table(source);
    Snapshot<Stamps.RawFile> raw = context.view().raw(source);
    String rules = Fingerprints.cleaning(context.pipeline(), source);
    Set<String> cleanedFiles = new HashSet<>();
    for (Map.Entry<String, Stamps.Cleaned> slice : clean.stamps().entrySet()) {
      if (!slice.getValue().rules().equals(rules)) {
        return false;
      }
      LocalDate day = CleanSlices.day(slice.getKey()).orElse(null);
      for (Map.Entry<String, String> cleaned : slice.getValue().files().entrySet()) {
        Stamps.RawFile file = raw.stamps().get(cleaned.getKey());
        if (file == null
            || (!file.digest().equals(cleaned.getValue())
                && (isDue(day, context) || isDue(file.date(), context)))) {
          return false;
        }
        cleanedFiles.add(cleaned.getKey() + cleaned.getValue());
      }
    }

    return clean.exists()
        && raw.stamps().entrySet().stream()
            .filter(file -> raw.rows(file.getKey()) > 0)
            .filter(file -> isDue(file.getValue().date(), context))
            .allMatch(file -> cleanedFiles.contains(file.getKey() + file.getValue().digest()));
  }

  /**
   * Whether an earlier Churnline made the clean rows or the features, under rules since corrected.
   */
  public static boolean awaitsUpgrade(JobContext context) {
    return cleaningRules(context.view()).anyMatch(rules -> !RuleVersion.CLEANING.isIn(rules))
        || context
            .view()
            .features()
            .note(FeatureCatalog.class)
            .filter(catalog -> !RuleVersion.FEATURES.isIn(catalog.settings()))
            .isPresent();
  }

  /** The fingerprint of the rules that each source was last cleaned by. */
  public static Stream<String> cleaningRules(LakeView view) {
    return view.pipeline().sources().keySet().stream()
        .flatMap(source -> view.of(view.lake().clean(source)).note(CleanSchema.class).stream())
        .map(CleanSchema::rules);
  }

  // A later day's file may be on its way through a run of its own; this one need not wait.
  private static boolean isDue(LocalDate day, JobContext context) {
    return day == null || !day.isAfter(context.dates().to());
  }
}
