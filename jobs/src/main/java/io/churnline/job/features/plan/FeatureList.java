package io.churnline.job.features.plan;

import io.churnline.connector.spi.ColumnNames;
import io.churnline.lake.FeatureCatalog;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.UserSql;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.columns.ReasonWording;
import io.churnline.pipeline.spec.FeaturesSpec;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.pipeline.spec.SettingFaults;
import io.churnline.pipeline.spec.UnknownColumnException;
import io.churnline.support.Suggestions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** Collects features in order, keeps their names apart, and adds the user's formulas to them. */
public final class FeatureList {
  private final Pipeline pipeline;
  private final FeaturesSpec settings;
  private final List<Feature> features = new ArrayList<>();
  private final SettingFaults faults;
  private final List<String> protectedColumns;
  private final Map<String, Set<String>> notFixed = new TreeMap<>();
  private final Set<String> forReportOnly = new HashSet<>();
  // The features whose own setting is wrong. What uses one is not at fault for that.
  private final Set<String> broken = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
  // Spark and Delta take names that differ only in case for one.
  private final Set<String> names = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);

  FeatureList(Pipeline pipeline, List<String> protectedColumns, SettingFaults faults) {
    this.faults = faults;
    this.protectedColumns = new ArrayList<>(protectedColumns);
    this.pipeline = pipeline;
    this.settings = pipeline.features();
    names.addAll(List.of(Columns.ENTITY_ID, Columns.AS_OF_DATE, Columns.LABEL));
  }

  /** Adds a feature that the setting {@code key} asks for. */
  void declare(Feature feature, String key) {
    Optional<String> barred = protectedInput(feature);
    if (barred.isPresent()) {
      String problem = "reads '" + barred.get() + "', which is protected and so part of no feature";
      faults.add(key, problem + howToKeep(feature.name()));
      broken(feature.name());
    } else if (names.add(feature.name())) {
      features.add(feature);
    } else {
      faults.add(key, "the name '" + feature.name() + "' is taken by another column or feature");
    }
  }

  /** Notes a feature that could not be declared. */
  void broken(String name) {
    broken.add(name);
  }

  private String howToKeep(String feature) {
    return pipeline.protectedColumns() != null
        ? ""
        : ". It looks like a customer's sex, ethnicity, religion or health. To learn from it, add %s to train.keep, or set 'protected: []'"
            .formatted(feature);
  }

  /** Adds an automatic feature, unless the user has taken its name or protected its column. */
  void offer(Feature feature) {
    boolean derivedByUser =
        settings.derived().keySet().stream().anyMatch(feature.name()::equalsIgnoreCase);
    boolean lacksParts =
        feature.formula() instanceof RowExpression.Ratio ratio
            && !(has(ratio.dividend()) && has(ratio.divisor()));
    if (!derivedByUser
        && !lacksParts
        && protectedInput(feature).isEmpty()
        && names.add(feature.name())) {
      features.add(feature);
    }
  }

  /**
   * Offers the feature of a column that may have been rewritten since an as-of date. It is taken
   * only where the pipeline names it.
   */
  void offerIfNamed(Feature feature, String source, String column) {
    if (isNamedForModels(feature.name())) {
      offer(feature);
    } else if (feature.name().equalsIgnoreCase(pipeline.report().value())) {
      offer(feature);
      forReportOnly.add(feature.name());
    } else if (!isProtected(column)) {
      notFixed.computeIfAbsent(source, key -> new LinkedHashSet<>()).add(column);
    }
  }

  private boolean isNamedForModels(String name) {
    return Stream.of(
            settings.use().stream(),
            pipeline.train().keep().stream(),
            settings.derived().values().stream().flatMap(sql -> UserSql.namesIn(sql).stream()))
        .flatMap(Function.identity())
        .anyMatch(name::equalsIgnoreCase);
  }

  boolean isProtected(String column) {
    return ColumnNames.isAmong(column, protectedColumns);
  }

  // A feature under train.keep overrules a guess, but not the pipeline's own list.
  private Optional<String> protectedInput(Feature feature) {
    List<String> inputs = FeatureInputs.of(List.of(feature)).get(feature.name());
    if (pipeline.protectedColumns() == null && pipeline.train().keep().contains(feature.name())) {
      protectedColumns.removeIf(column -> ColumnNames.isAmong(column, inputs));
    }
    return inputs.stream().filter(this::isProtected).findFirst();
  }

  boolean has(String name) {
    return names.contains(name);
  }

  /**
   * The features so far, then {@code features.derived}, then the protected groups.
   *
   * @param inputs columns that formulas may use although they are not features
   * @param mayBeFound true for a name that more data may yet give a feature
   * @param groups makes the columns that are stored with the features, but that no formula or model
   *     sees
   * @throws SettingException with every fault that was found on the way
   */
  FeatureSet finish(
      SparkSession spark,
      StructType inputs,
      Predicate<String> mayBeFound,
      Function<List<String>, List<Feature>> groups) {
    for (Map.Entry<String, String> formula : settings.derived().entrySet()) {
      try {
        derive(formula.getKey(), formula.getValue(), spark, inputs);
      } catch (SettingException e) {
        noteFault(e);
        broken(formula.getKey());
      }
    }
    for (String name : settings.use()) {
      requireFeature(name, "features.use." + settings.use().indexOf(name));
    }
    pipeline.train().keep().stream()
        .filter(mayBeFound.negate())
        .forEach(name -> requireFeature(name, "train.keep"));
    Stream.ofNullable(pipeline.report().value())
        .filter(mayBeFound.negate())
        .forEach(name -> requireFeature(name, "report.value"));
    faults.requireNone();
    Map<String, List<String>> withheld = new TreeMap<>();
    notFixed.forEach((source, columns) -> withheld.put(source, List.copyOf(columns)));
    return new FeatureSet(
        Stream.concat(features.stream(), groups.apply(protectedColumns).stream()).toList(),
        Set.copyOf(forReportOnly),
        new FeatureCatalog.LeftOut(
            pipeline.protectedColumns() == null ? List.copyOf(protectedColumns) : List.of(),
            withheld));
  }

  private void noteFault(SettingException fault) {
    String missing = fault instanceof UnknownColumnException unknown ? unknown.column() : null;
    if (missing != null && broken.contains(missing)) {
      return;
    }
    if (missing != null && isProtected(missing)) {
      faults.add(fault.key(), whyProtected(missing));
    } else {
      faults.add(fault);
    }
  }

  private void requireFeature(String name, String key) {
    List<String> declared = features.stream().map(Feature::name).toList();
    if (!declared.contains(name) && !broken.contains(name)) {
      String unknown = "there is no feature '" + name + "'. " + Suggestions.forName(name, declared);
      faults.add(key, isProtected(name) ? whyProtected(name) : unknown);
    }
  }

  private String whyProtected(String name) {
    return "'" + name + "' is protected, and so no feature" + howToKeep(name);
  }

  private void derive(String name, String text, SparkSession spark, StructType inputs) {
    String key = "features.derived." + name;
    StructType visible = inputs;
    for (Feature feature : features) {
      if (visible.getFieldIndex(feature.name()).isEmpty()) {
        visible = visible.add(feature.name(), feature.type());
      }
    }
    UserSql sql = UserSql.check(text, spark.createDataFrame(List.<Row>of(), visible), key);
    if (!sql.numeric() && !sql.type().equals(DataTypes.StringType)) {
      throw new SettingException(
          key, "must be a number, a condition or text, not " + sql.type().simpleString());
    }
    FeatureInfo info = new FeatureInfo(name, name.replace('_', ' '), !sql.numeric());
    // A formula is about what its first term is about, as "plays_7d / plays_28d" is about plays.
    String topic =
        UserSql.namesIn(text).stream()
            .flatMap(part -> features.stream().filter(other -> other.name().equalsIgnoreCase(part)))
            .map(part -> part.info().topic())
            .findFirst()
            .orElse(name);
    ReasonWording wording = FeatureTopics.ofColumn(topic, name, sql.type());
    declare(Feature.of(info.worded(wording), RowExpression.of(sql)), key);
  }

  /** Whether the table has one of these features under another type. */
  public static boolean retypes(List<Feature> features, Dataset<Row> table) {
    Map<String, DataType> stored = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    Arrays.stream(table.schema().fields())
        .forEach(field -> stored.put(field.name(), field.dataType()));
    return features.stream()
        .anyMatch(
            feature -> !stored.getOrDefault(feature.name(), feature.type()).equals(feature.type()));
  }

  /** Adds the columns of the SQL formulas to rows that hold their inputs. */
  public static Dataset<Row> applyFormulas(Dataset<Row> rows, List<Feature> features) {
    Dataset<Row> result = rows;
    for (Feature feature : features) {
      if (Ratios.needsSql(feature)) {
        result = result.withColumn(feature.name(), feature.formula().column().cast(feature.type()));
      }
    }
    return result;
  }
}
