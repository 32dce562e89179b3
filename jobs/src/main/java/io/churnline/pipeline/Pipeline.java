package io.churnline.pipeline;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.churnline.pipeline.source.SourceRole;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.AmountSpec;
import io.churnline.pipeline.spec.CampaignSpec;
import io.churnline.pipeline.spec.ChurnSpec;
import io.churnline.pipeline.spec.CohortSpec;
import io.churnline.pipeline.spec.FeaturesSpec;
import io.churnline.pipeline.spec.MonitorSpec;
import io.churnline.pipeline.spec.PublishSpec;
import io.churnline.pipeline.spec.QualitySpec;
import io.churnline.pipeline.spec.ReportSpec;
import io.churnline.pipeline.spec.Settings;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.spec.TrainSpec;
import io.churnline.pipeline.spec.Window;
import io.churnline.pipeline.target.Experiment;
import io.churnline.pipeline.target.LabelColumn;
import io.churnline.pipeline.target.Target;
import io.churnline.pipeline.time.LabelWindow;
import io.churnline.pipeline.time.Timing;
import java.io.Serializable;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/** One pipeline file. {@code PipelineFile} reads it and checks how its parts fit together. */
public record Pipeline(
    String name,
    ZoneId timezone,
    String lake,
    Map<String, SourceSpec> sources,
    ChurnSpec churn,
    AmountSpec amount,
    CohortSpec cohort,
    FeaturesSpec features,
    TrainSpec train,
    QualitySpec quality,
    MonitorSpec monitor,
    ReportSpec report,
    CampaignSpec campaign,
    @JsonProperty("protected") List<String> protectedColumns,
    List<PublishSpec> publish)
    implements Serializable {

  // Names become folders in the lake and ids in Airflow.
  private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9_-]*");
  private static final String NAME_RULE = "must be made of letters, digits, '-' and '_'";

  public Pipeline {
    Settings.check(name != null, "name", "is required");
    Settings.check(NAME.matcher(name).matches(), "name", NAME_RULE);
    timezone = Objects.requireNonNullElse(timezone, ZoneId.of("UTC"));
    sources = Settings.map(sources, "sources");
    Settings.check(!sources.isEmpty(), "sources", "needs at least one source");
    for (String source : sources.keySet()) {
      Settings.check(NAME.matcher(source).matches(), "sources." + source, "the name " + NAME_RULE);
    }
    Settings.check(
        (churn == null) != (amount == null), "churn", "set exactly one of churn and amount");
    cohort = Objects.requireNonNullElse(cohort, CohortSpec.DEFAULT);
    features = Objects.requireNonNullElse(features, FeaturesSpec.AUTOMATIC);
    train = Objects.requireNonNullElse(train, TrainSpec.DEFAULT);
    quality = Objects.requireNonNullElse(quality, QualitySpec.DEFAULT);
    monitor = Objects.requireNonNullElse(monitor, MonitorSpec.DEFAULT);
    report = Objects.requireNonNullElse(report, ReportSpec.DEFAULT);
    // Null leaves the choice to Churnline, and an empty list protects nothing.
    protectedColumns =
        protectedColumns == null ? null : Settings.list(protectedColumns, "protected");
    publish = Settings.list(publish, "publish");
  }

  public Target target() {
    return Target.of(churn, amount);
  }

  public LabelWindow window() {
    return target().window();
  }

  /** The cohort's {@code active_within}, or its default. */
  public int activeWithin() {
    int horizon = window().days();
    int usual = horizon > 0 ? CohortSpec.usualActiveWithin(horizon) : Window.ALL.days();
    return Objects.requireNonNullElse(cohort.activeWithin(), usual);
  }

  public boolean hasLabelIn(String column) {
    return target().column().map(LabelColumn::name).filter(column::equals).isPresent();
  }

  /**
   * Whether the column is the label or the treatment: no feature, and not needed to score a row.
   */
  public boolean onlyTrainsOn(String column) {
    return hasLabelIn(column) || column.equals(target().experiment().column());
  }

  public Optional<Experiment> experiment() {
    return Optional.of(target().experiment()).filter(past -> past.column() != null);
  }

  /** Whether a campaign or a past experiment shows what contact does. */
  public boolean measuresEffect() {
    return campaign != null || experiment().isPresent();
  }

  /** SQL for the periods whose stopping gives no label. */
  public Optional<String> except() {
    return Optional.ofNullable(churn).map(ChurnSpec::except);
  }

  /** Where churn is read from periods that have one. Giving notice is then leaving. */
  public Optional<String> noticeColumn() {
    return Optional.ofNullable(source(customerSource()).notice());
  }

  private boolean tabular() {
    return target().timing() == Timing.NONE;
  }

  public SourceSpec source(String name) {
    return sources.get(name);
  }

  public SourceRole role(String name) {
    if (campaign != null && name.equals(campaign.sent())) {
      return new SourceRole.ContactLog(source(name));
    }
    if (cohort.blockList() != null && name.equals(cohort.blockList().source())) {
      return new SourceRole.BlockList(source(name));
    }
    return SourceRole.of(source(name));
  }

  /** By the key of its setting, each column of a source that the pipeline names. */
  public Map<String, String> namedColumns(String name) {
    SourceSpec source = source(name);
    String at = "sources." + name + ".";
    Map<String, String> named = new LinkedHashMap<>();
    named.put(at + "id", source.id());
    named.put(at + "time", source.time());
    target().column().ifPresent(label -> named.put(label.key(), label.name()));
    named.put("churn.treatment", target().experiment().column());
    source.types().keySet().forEach(column -> named.put(at + "types." + column, column));
    source.fill().keySet().forEach(column -> named.put(at + "fill." + column, column));
    BiConsumer<String, List<String>> listed =
        (key, all) -> all.forEach(column -> named.put(at + key + all.indexOf(column), column));
    listed.accept("ignore.", source.ignore());
    listed.accept("fixed.", Objects.requireNonNullElse(source.fixed(), List.of()));
    listed.accept("duplicates.key.", source.duplicates().key());
    source.periodDates().forEach((key, column) -> named.put(at + key, column));
    named.put(at + "amount", source.amount());
    if (source.key() != null
        && (role(name).versionKey().isPresent() || !source.comparedAtIngest())) {
      listed.accept("key.", source.key());
    }
    named.values().removeIf(Objects::isNull);
    return named;
  }

  /** The source's checks that are not ignored, in the order of the file. */
  public Map<String, QualitySpec.Check> checksOf(String source) {
    Map<String, QualitySpec.Check> checks = new LinkedHashMap<>(quality.checks());
    checks.values().removeIf(check -> check.action() == QualitySpec.Action.IGNORE);
    checks.values().removeIf(check -> !source.equals(sourceOrMain(check.source())));
    return checks;
  }

  /**
   * The checks that keep the rows that break them out of the source's clean table. None for a block
   * list, where a row that is left out would unblock its customer.
   */
  public Map<String, QualitySpec.Check> rejectingChecks(String source) {
    Map<String, QualitySpec.Check> checks = new TreeMap<>(checksOf(source));
    checks.values().removeIf(check -> check.action() != QualitySpec.Action.FAIL);
    return role(source).has(Trait.MUST_LOSE_NO_ROW) ? Map.of() : checks;
  }

  /** The sources whose records show a customer to be active: event logs, else per-day tables. */
  public List<String> activitySources() {
    boolean hasEvents =
        sources.keySet().stream()
            .anyMatch(key -> source(key).kind() == SourceSpec.Kind.EVENTS && mayBeActivity(key));
    SourceSpec.Kind usual = hasEvents ? SourceSpec.Kind.EVENTS : SourceSpec.Kind.DAILY;
    return sources.entrySet().stream()
        .filter(
            e -> Objects.requireNonNullElse(e.getValue().activity(), e.getValue().kind() == usual))
        .map(Map.Entry::getKey)
        .filter(this::mayBeActivity)
        .toList();
  }

  private boolean mayBeActivity(String source) {
    return role(source).has(Trait.GIVES_FEATURES);
  }

  /** Whether a day on which the source has no records is no fault. */
  public boolean mayBeQuiet(String name) {
    return source(name).missingDays() == SourceSpec.MissingDays.NORMAL
        || !activitySources().contains(name);
  }

  /** The source that a rule or feature reads when it names none. */
  public String mainSource() {
    return tabular()
        ? sources.keySet().iterator().next()
        : activitySources().stream().findFirst().orElseGet(() -> customerSources().get(0));
  }

  public String sourceOrMain(String named) {
    return Objects.requireNonNullElseGet(named, this::mainSource);
  }

  /** The sources whose ids are the customers: billing, or else those of activity. */
  public List<String> customerSources() {
    return target().membership().sources(activitySources());
  }

  /** The first of those, or the customer table. */
  public String customerSource() {
    return customerSources().stream().findFirst().orElseGet(this::mainSource);
  }

  /** The logs or the periods that labels are made from. A customer table has none. */
  public List<String> labelSources() {
    return target()
        .sql()
        .map(sql -> List.of(sourceOrMain(sql.source())))
        .orElseGet(this::customerSources);
  }

  /** Gives every source its kind, and makes paths absolute. */
  public Pipeline settled(UnaryOperator<String> resolvePath) {
    Map<String, SourceSpec> settled = new LinkedHashMap<>();
    sources.forEach(
        (key, source) -> settled.put(key, source.settled(usualKind(source), resolvePath)));
    String settledLake = lake == null ? null : resolvePath.apply(lake);
    return new Pipeline(
        name,
        timezone,
        settledLake,
        settled,
        churn,
        amount,
        cohort,
        features,
        train.orHistory(window().usualHistory()),
        quality,
        monitor,
        report,
        campaign,
        protectedColumns,
        publish.stream().map(sink -> sink.settled(resolvePath)).toList());
  }

  private SourceSpec.Kind usualKind(SourceSpec source) {
    if (tabular()) {
      return SourceSpec.Kind.TABLE;
    }
    if (source.start() != null) {
      return SourceSpec.Kind.PERIODS;
    }
    return source.time() != null ? SourceSpec.Kind.EVENTS : SourceSpec.Kind.ATTRIBUTES;
  }

  /** The last day that has ended. */
  public LocalDate yesterday() {
    return LocalDate.now(timezone).minusDays(1);
  }
}
