package io.churnline.job.features.plan;

import io.churnline.job.periods.PeriodMeasure;
import io.churnline.job.periods.PeriodTable;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.UserSql;
import io.churnline.pipeline.columns.ReasonWording;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.Aggregate;
import io.churnline.pipeline.spec.CohortSpec;
import io.churnline.pipeline.spec.SettingFaults;
import io.churnline.pipeline.spec.Settings;
import io.churnline.pipeline.spec.Window;
import io.churnline.pipeline.target.LabelSql;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Turns what the pipeline file declares into checked measures and rules. */
public final class Declarations {
  /** What a count is given in place of a condition. */
  public static final Set<String> ALL_RECORDS = Set.of("*", "true");

  private static final Map<String, Operation> THRESHOLDS =
      Map.of(
          "events",
          Operation.COUNT,
          "active_days",
          Operation.ACTIVE_DAYS,
          "run",
          Operation.LONGEST_RUN);
  // A last look around in the days after cancelling is not coming back.
  private static final int DAYS_TO_COME_BACK = 7;

  private final Pipeline pipeline;
  private final Map<String, Dataset<Row>> sources;
  private final SettingFaults faults;

  /**
   * @param sources by name, frames that have the columns of each source's clean table
   * @param faults takes each wrong expression. What is returned for one only lets the checks go on
   */
  Declarations(Pipeline pipeline, Map<String, Dataset<Row>> sources, SettingFaults faults) {
    this.faults = faults;
    this.pipeline = pipeline;
    this.sources = sources;
  }

  void addAggregates(FeatureList features) {
    Map<String, Aggregate> aggregates = pipeline.features().aggregates();
    aggregates.forEach((name, aggregate) -> addAggregate(name, aggregate, features));
  }

  /** How many records meet the condition. */
  public Measure counted(LabelSql condition) {
    return records(
        Operation.COUNT, condition.source(), condition.text(), Window.ALL, condition.key());
  }

  /** A measure of all records that show activity, such as their number. */
  public Measure activity(Operation operation) {
    return records(operation, null, null, Window.ALL, null);
  }

  /** The sum of a number over the records. */
  public Measure summed(LabelSql sum) {
    String from = pipeline.sourceOrMain(sum.source());
    RowExpression value =
        faults.attempt(() -> summand(sum, from)).orElse(new RowExpression.Field(sum.text()));
    return Measure.ofNumber(Operation.SUM, from, value, Window.ALL);
  }

  private RowExpression summand(LabelSql sum, String source) {
    boolean isLog = sources.containsKey(source) && pipeline.role(source).has(Trait.ADDS_UP);
    Settings.check(isLog, "amount.source", "must name a log among the sources");
    UserSql sql = UserSql.check(sum.text(), sources.get(source), sum.key());
    sql.requireNumber(sum.key());
    return RowExpression.of(sql);
  }

  /** 1 for a customer with a period in force for which no notice has been given, else 0. */
  public Measure subscribed() {
    String billing = pipeline.customerSource();
    faults.check(() -> PeriodTable.excepted(pipeline, sources.get(billing)));
    return Measure.ofPeriods(billing, PeriodMeasure.SUBSCRIBED);
  }

  /**
   * The cohort of those who have been seen lately.
   *
   * @param leaving the records after which a customer is out, until they come back
   */
  public List<CohortRule> activeCohort(Optional<Measure> leaving) {
    List<CohortRule> rules = new ArrayList<>(List.of(seenLately()));
    if (leaving.isPresent()) {
      Measure churned = leaving.get();
      Measure sinceLeaving =
          Measure.ofRecords(Operation.DAYS_SINCE, churned.sources(), churned.where(), Window.ALL);
      rules.add(
          CohortRule.backAfter(DAYS_TO_COME_BACK, sinceLeaving, activity(Operation.DAYS_SINCE)));
    }
    return withDeclared(rules, activity(Operation.DAYS_SINCE_FIRST));
  }

  /** The cohort of those who have a period in force. */
  public List<CohortRule> subscribedCohort() {
    List<CohortRule> rules = new ArrayList<>(List.of(CohortRule.atLeast(1, subscribed())));
    if (pipeline.cohort().activeWithin() != null) {
      rules.add(seenLately());
    }
    return withDeclared(rules, Measure.ofPeriods(pipeline.customerSource(), PeriodMeasure.TENURE));
  }

  private CohortRule seenLately() {
    return CohortRule.atMost(pipeline.activeWithin() - 1, activity(Operation.DAYS_SINCE));
  }

  private List<CohortRule> withDeclared(List<CohortRule> rules, Measure tenure) {
    CohortSpec cohort = pipeline.cohort();
    if (cohort.minTenure() != null) {
      rules.add(CohortRule.atLeast(cohort.minTenure(), tenure));
    }
    for (Map.Entry<String, CohortSpec.Threshold> each : cohort.thresholds().entrySet()) {
      CohortSpec.Threshold rule = each.getValue();
      Operation counting = THRESHOLDS.get(each.getKey());
      String key = "cohort." + each.getKey() + ".where";
      Measure measure = records(counting, rule.source(), rule.where(), rule.within(), key);
      rules.add(CohortRule.atLeast(rule.moreThan() + 1, measure));
    }
    for (int i = 0; i < cohort.used().size(); i++) {
      CohortSpec.Use use = cohort.used().get(i);
      String key = "cohort.used." + i + ".event";
      Measure uses = records(Operation.COUNT, use.source(), use.event(), use.within(), key);
      rules.add(CohortRule.atLeast(1, uses));
    }
    return rules;
  }

  // With neither a source nor a condition, every source of activity counts.
  private Measure records(
      Operation operation, String source, String condition, Window window, String key) {
    String from = pipeline.sourceOrMain(source);
    List<String> pooled =
        source == null && condition == null ? pipeline.activitySources() : List.of(from);
    return Measure.ofRecords(
        operation,
        pooled,
        condition(condition, from, key),
        Objects.requireNonNullElse(window, Window.ALL));
  }

  private RowExpression condition(String sql, String source, String key) {
    return sql == null
        ? null
        : faults
            .attempt(() -> RowExpression.of(UserSql.condition(sql, sources.get(source), key)))
            .orElse(new RowExpression.Field(sql));
  }

  private void addAggregate(String name, Aggregate aggregate, FeatureList features) {
    String key = "features.aggregates." + name;
    String operationKey = key + "." + aggregate.operation().getKey();
    String argument = aggregate.operation().getValue();
    Operation operation =
        Operation.valueOf(aggregate.operation().getKey().toUpperCase(Locale.ROOT));
    String source = pipeline.sourceOrMain(aggregate.source());
    RowExpression where = condition(aggregate.where(), source, key + ".where");
    RowExpression value = null;
    boolean text = false;
    if (operation.takesValue()) {
      Optional<UserSql> checked =
          faults.attempt(() -> UserSql.check(argument, sources.get(source), operationKey));
      if (checked.isEmpty()) {
        FeatureWindows.of(aggregate, pipeline)
            .forEach(window -> features.broken(Feature.windowed(name, window)));
        return;
      }
      UserSql sql = checked.get();
      text = operation == Operation.DISTINCT || (operation == Operation.LAST && !sql.numeric());
      if (!text) {
        faults.check(() -> sql.requireNumber(operationKey));
      }
      value = RowExpression.of(sql);
    } else if (!ALL_RECORDS.contains(argument)) {
      where = RowExpression.both(condition(argument, source, operationKey), where);
    }
    String description =
        Objects.requireNonNullElse(aggregate.description(), name.replace('_', ' '));
    for (Window window : FeatureWindows.of(aggregate, pipeline)) {
      Measure measure = new Measure(operation, List.of(source), value, where, text, window);
      ReasonWording wording = FeatureTopics.ofDeclared(measure, description, pipeline);
      features.declare(Feature.measured(name, description, measure).worded(wording), key);
    }
  }
}
