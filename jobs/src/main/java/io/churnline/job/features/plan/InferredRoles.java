package io.churnline.job.features.plan;

import io.churnline.job.CleanSnapshot;
import io.churnline.job.JobContext;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.RuleVersion;
import io.churnline.pipeline.source.SourceRole;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.FeaturesSpec;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.Fingerprint;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;

/**
 * What one source's columns are good for, and since when that is known. Kept with its daily table.
 *
 * <p>Which features exist must not depend on the future either. So the data is examined on fixed
 * occasions (its 1st, 7th, 28th, 112th... day), each seeing no later day, and what an occasion
 * finds counts from that day on. Roles are only ever added, so an older model's features remain.
 *
 * @param history null but for an attribute table that a time column alone dates
 */
public record InferredRoles(List<Occasion> occasions, AttributeHistory history) {
  public static final InferredRoles NONE = new InferredRoles(List.of(), null);

  private static final int DAYS_EXAMINED = 28;

  /**
   * @param from fingerprint of the settings and the clean rows that were examined
   */
  record Occasion(LocalDate day, String from, List<InferredRole> found) {}

  /** Examines the data for each occasion whose rows have changed, and keeps the others. */
  public InferredRoles refreshed(JobContext context, CleanSnapshot clean, String name) {
    SourceRole role = context.pipeline().role(name);
    SourceSpec source = role.spec();
    FeaturesSpec settings = context.pipeline().features();
    Snapshot<Stamps.Cleaned> table = clean.table(name);
    List<Map.Entry<LocalDate, String>> days = List.copyOf(clean.slicesByDay(name).entrySet());
    List<Occasion> current = new ArrayList<>();
    for (int nth = 1; nth <= days.size(); nth = nth == 1 ? 7 : nth * 4) {
      List<String> slices =
          days.subList(Math.max(0, nth - DAYS_EXAMINED), nth).stream()
              .map(Map.Entry::getValue)
              .toList();
      LocalDate day = days.get(nth - 1).getKey();
      String from =
          Fingerprint.of(
              day,
              Fingerprints.cleaning(context.pipeline(), name),
              source.ignore(),
              RuleVersion.FEATURES.mark(Fingerprint.of(settings.price(), settings.quantity())),
              slices.stream().map(slice -> table.stamps().get(slice).digest()).toList());
      Occasion occasion =
          occasions.stream().filter(o -> o.from().equals(from)).findFirst().orElse(null);
      if (occasion == null) {
        Dataset<Row> rows = table.read(context.spark(), slices);
        occasion = new Occasion(day, from, new ColumnRoles(role, settings).find(rows));
      }
      current.add(occasion);
    }
    boolean timed = role.has(Trait.KEEPS_VERSIONS) && !source.hasDatedUnits();
    return new InferredRoles(
        current, timed ? AttributeHistory.of(context, clean, name, history) : null);
  }

  /** Whether every as-of date would see the values of today in this source. */
  boolean showsOnlyToday(SourceSpec source) {
    return !source.dated() || (history != null && !history.shown());
  }

  /** Every role that these columns could give, but for kinds of event, which need the data. */
  public static InferredRoles conceivable(
      SourceRole role, FeaturesSpec settings, StructType columns) {
    List<InferredRole> all = new ColumnRoles(role, settings).conceivable(columns);
    return new InferredRoles(List.of(new Occasion(CleanSnapshot.ALWAYS, "", all)), null);
  }

  /** Each role with the day on which it was first found, in that order. */
  Map<InferredRole, LocalDate> sinceWhen() {
    Map<InferredRole, LocalDate> since = new LinkedHashMap<>();
    // The first word on whether a number is summed stands.
    Set<String> judged = new HashSet<>();
    for (Occasion occasion : occasions) {
      for (InferredRole inferred : occasion.found()) {
        boolean onSums =
            inferred.role() == InferredRole.Role.AMOUNT
                || inferred.role() == InferredRole.Role.SERIAL;
        if (!onSums || judged.add(inferred.column())) {
          since.putIfAbsent(inferred, occasion.day());
        }
      }
    }
    return since;
  }
}
