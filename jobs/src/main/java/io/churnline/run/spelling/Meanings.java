package io.churnline.run.spelling;

import io.churnline.connector.schema.NamedZone;
import io.churnline.connector.spi.ColumnNames;
import io.churnline.connector.values.Texts;
import io.churnline.job.features.plan.Declarations;
import io.churnline.job.features.plan.FeatureWindows;
import io.churnline.job.features.plan.Operation;
import io.churnline.model.Problem;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.SqlSyntax;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.spec.Aggregate;
import io.churnline.pipeline.spec.CohortSpec;
import io.churnline.pipeline.spec.FeaturesSpec;
import io.churnline.pipeline.spec.ModelSpec;
import io.churnline.pipeline.spec.Parameter;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.spec.TrainSpec;
import io.churnline.pipeline.spec.Window;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.ObjectUtils;
import org.apache.commons.lang3.math.NumberUtils;

/**
 * What values mean in one pipeline. Each method gives equal results for two values only if either
 * could stand there with no effect on any row, model or list.
 *
 * @param inClean the columns of a source's clean table
 */
record Meanings(Pipeline pipeline, Function<String, List<String>> inClean) {
  // Databases differ in how these begin or end a text, a name or a comment.
  private static final Pattern OF_A_DIALECT = Pattern.compile("[\\\\$#\\[]|--|//|/\\*|(?i)q'");
  // A word with any quoted parts, a comparison, or another mark.
  private static final Pattern QUERY_PART =
      Pattern.compile("(?:'[^']*+'|\"[^\"]*+\"|`[^`]*+`|[\\p{L}\\p{N}_.@])++|[<>=!~|&:]++|\\S");
  private static final Set<String> RESERVED =
      ColumnNames.setOf(
          "select distinct from where and or not in is null like between as on join left right"
              + " inner outer group order by having union all case when then else");

  /** UTC is Etc/UTC, and Asia/Calcutta is Asia/Kolkata. */
  static Object zone(ZoneId zone) {
    return zone.normalized().getRules();
  }

  /**
   * @param declared the source's {@code format.timezone}, or null
   */
  Object zoneOf(SourceSpec source, ZoneId declared) {
    if (declared != null) {
      return zone(declared);
    }
    boolean named = source.time() != null && NamedZone.isIn(source.time());
    return named ? source.time() : zone(pipeline.timezone());
  }

  static boolean sameLabel(String one, String other) {
    // A control such as NA also stands for a blank.
    return one != null
        && other != null
        && Texts.sameLabel(one, other)
        && Texts.meansMissing(one) == Texts.meansMissing(other);
  }

  /** A database's query, but for its spacing and the case of its commonest keywords. */
  static Object query(String query) {
    if (OF_A_DIALECT.matcher(query).find()) {
      return query.strip();
    }
    return QUERY_PART
        .matcher(query)
        .results()
        .map(MatchResult::group)
        .map(
            word ->
                RESERVED.contains(word.toLowerCase(Locale.ROOT))
                    ? word.toLowerCase(Locale.ROOT)
                    : word)
        .toList();
  }

  /** With a column called km/h, that text is the column, and "km / h" is a division. */
  Object sql(String text, String source) {
    boolean column = inClean.apply(pipeline.sourceOrMain(source)).contains(text);
    return SqlSyntax.of(column ? Columns.quoted(text) : text);
  }

  Object formula(String text) {
    return isDeclared(text) ? SqlSyntax.of(Columns.quoted(text)) : sql(text, null);
  }

  /** Whether the pipeline gives a feature this name. */
  boolean isDeclared(String feature) {
    FeaturesSpec features = pipeline.features();
    return Stream.concat(
            features.derived().keySet().stream(), features.aggregates().keySet().stream())
        .anyMatch(name -> feature.matches("(?iu)" + Pattern.quote(name) + "(_\\d+d)?"));
  }

  Object windows(List<Window> declared) {
    int horizon = pipeline.window().days();
    return List.of(
        FeatureWindows.of(declared, horizon),
        pipeline.features().auto() ? FeatureWindows.years(declared, horizon) : List.of());
  }

  Object aggregate(String name, Aggregate aggregate) {
    String operation = aggregate.operation().getKey();
    String argument = aggregate.operation().getValue();
    boolean ofValue = Operation.valueOf(operation.toUpperCase(Locale.ROOT)).takesValue();
    boolean selects = !ofValue && !Declarations.ALL_RECORDS.contains(argument);
    return List.of(
        operation,
        ofValue ? sql(argument, aggregate.source()) : "",
        Stream.of(selects ? argument : null, aggregate.where())
            .filter(Objects::nonNull)
            .map(condition -> sql(condition, aggregate.source()))
            .collect(Collectors.toSet()),
        Set.copyOf(FeatureWindows.of(aggregate, pipeline)),
        pipeline.sourceOrMain(aggregate.source()),
        Objects.requireNonNullElse(aggregate.description(), name.replace('_', ' ')));
  }

  Object threshold(CohortSpec.Threshold rule) {
    return List.of(rule.moreThan(), counted(rule.where(), rule.within(), rule.source()));
  }

  Object use(CohortSpec.Use use) {
    return counted(use.event(), use.within(), use.source());
  }

  // With neither a source nor a condition, every source of activity counts.
  private Object counted(String condition, Window within, String source) {
    return List.of(
        condition == null ? "" : sql(condition, source),
        Objects.requireNonNullElse(within, Window.ALL),
        source == null && condition == null
            ? pipeline.activitySources()
            : List.of(pipeline.sourceOrMain(source)));
  }

  Object model(ModelSpec model) {
    TrainSpec train = pipeline.train();
    Map<Parameter, List<?>> grid = new EnumMap<>(Parameter.class);
    for (Parameter parameter : Parameter.values()) {
      List<String> usual = parameter.usualFor(model.family()).stream().toList();
      List<String> values = model.grid().getOrDefault(parameter.key(), usual);
      grid.put(parameter, values.stream().map(Meanings::gridValue).toList());
    }
    return Arrays.asList(
        model.family(),
        grid,
        model.folds() != null ? model.folds() : train.folds(),
        ObjectUtils.firstNonNull(
            model.metric(), train.metric(), new Problem(pipeline).labels().usualMetric()));
  }

  private static Object gridValue(String value) {
    double number = NumberUtils.toDouble(value, Double.NaN);
    return Double.isNaN(number) ? value : number;
  }
}
