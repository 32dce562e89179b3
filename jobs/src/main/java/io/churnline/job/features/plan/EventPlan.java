package io.churnline.job.features.plan;

import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.source.SourceRole;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.SettingFaults;
import io.churnline.pipeline.spec.SourceSpec;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;

/**
 * All that is computed for a pipeline over events.
 *
 * @param labelRecords the records whose presence decides the label
 * @param periods null unless churn is read from them
 */
public record EventPlan(
    FeatureSet columns, List<CohortRule> cohort, Measure labelRecords, PeriodFeatures periods)
    implements Serializable {

  /**
   * @param sources by name, frames that have the columns of each source's clean table
   * @param inferred by source, for those that {@link #examines} names
   * @throws SettingException with every fault of the features, the cohort and the label
   */
  public static EventPlan of(
      Pipeline pipeline,
      Labeller labeller,
      Map<String, Dataset<Row>> sources,
      Map<String, InferredRoles> inferred,
      List<String> protectedColumns) {
    SettingFaults faults = new SettingFaults();
    Declarations declared = new Declarations(pipeline, sources, faults);
    FeatureList features = new FeatureList(pipeline, protectedColumns, faults);
    Optional<PeriodFeatures> periods = PeriodFeatures.of(pipeline);
    periods.ifPresent(billing -> billing.addTo(features, sources.get(billing.name()).schema()));
    declared.addAggregates(features);
    AutomaticFeatures automatic = new AutomaticFeatures(pipeline, features, sources);
    Measure labelRecords = labeller.records(declared);
    if (pipeline.features().auto()) {
      if (!pipeline.activitySources().isEmpty()) {
        automatic.addActivity();
      }
      if (labelRecords.operation() == Operation.SUM) {
        automatic.addPastOf(labelRecords);
      }
      inferred.keySet().stream()
          .filter(name -> pipeline.role(name).has(Trait.COUNTED))
          .filter(name -> !pipeline.activitySources().equals(List.of(name)))
          .forEach(automatic::addPresence);
    }
    record Found(String source, InferredRole role, LocalDate since) {}
    List<Found> found = new ArrayList<>();
    for (String source : inferred.keySet()) {
      Map<InferredRole, LocalDate> roles = inferred.get(source).sinceWhen();
      roles.forEach((role, since) -> found.add(new Found(source, role, since)));
    }
    // In order of discovery, so that a later finding never takes an earlier one's name or place.
    found.sort(Comparator.comparing(Found::since).thenComparing(Found::source));
    for (Found each : found) {
      List<InferredRole> known =
          found.stream()
              .filter(other -> other.source().equals(each.source()))
              .filter(other -> !other.since().isAfter(each.since()))
              .map(Found::role)
              .toList();
      SourceSpec source = pipeline.source(each.source());
      boolean mayBeRewritten =
          inferred.get(each.source()).showsOnlyToday(source)
              && !source.holdsFixed(each.role().column());
      automatic.add(each.source(), each.role(), each.since(), known, mayBeRewritten);
    }
    List<CohortRule> cohort = labeller.cohort(declared, labelRecords);

    FeatureSet columns =
        features.finish(
            sources.get(pipeline.mainSource()).sparkSession(),
            new StructType(),
            name ->
                inferred.keySet().stream().anyMatch(source -> automatic.mayYetName(name, source)),
            groups -> Groups.ofEvents(groups, pipeline, sources));
    return new EventPlan(columns, cohort, labelRecords, periods.orElse(null));
  }

  /** Whether features are derived from what the source holds. Attributes are always joined. */
  public static boolean examines(Pipeline pipeline, String source) {
    SourceRole role = pipeline.role(source);
    return role.has(Trait.GIVES_FEATURES)
        && !role.has(Trait.HIDES_THE_PAST)
        && (pipeline.features().auto() || !role.has(Trait.ADDS_UP));
  }

  public List<Feature> features() {
    return columns.all();
  }

  public List<Feature> measured() {
    return features().stream().filter(feature -> feature.measure() != null).toList();
  }

  /** The columns of all daily tables. */
  public List<PartialAggregate> partials() {
    return Stream.of(
            measured().stream().map(Feature::measure),
            cohort.stream().flatMap(rule -> rule.measures().stream()),
            Stream.of(labelRecords))
        .flatMap(Function.identity())
        .flatMap(measure -> measure.partials().stream())
        .distinct()
        .sorted(
            Comparator.comparing(PartialAggregate::source)
                .thenComparing(PartialAggregate::columnName))
        .toList();
  }

  public List<PartialAggregate> partialsOf(String source) {
    return partials().stream().filter(partial -> partial.source().equals(source)).toList();
  }
}
