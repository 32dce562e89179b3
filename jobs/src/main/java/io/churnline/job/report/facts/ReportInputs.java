package io.churnline.job.report.facts;

import io.churnline.job.CleanSnapshot;
import io.churnline.job.JobContext;
import io.churnline.job.LakeView;
import io.churnline.job.Readiness;
import io.churnline.job.campaign.CampaignHistory;
import io.churnline.job.monitor.Monitoring;
import io.churnline.job.monitor.StoredLists;
import io.churnline.job.periods.PeriodMeasure;
import io.churnline.job.periods.ValueAtRisk;
import io.churnline.job.quality.GateResult;
import io.churnline.job.quality.Gates;
import io.churnline.lake.FeatureCatalog;
import io.churnline.lake.RegistryEntry;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.ErasedIds;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.pipeline.time.Timing;
import io.churnline.support.Fingerprint;
import io.churnline.support.Suggestions;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What the lake's commits tell of one date and those before it. Needs no Spark. */
public final class ReportInputs {
  private final Pipeline pipeline;
  private final LocalDate date;
  private final ErasedIds forgotten;
  private final Monitoring monitoring;
  private final CampaignHistory campaign;
  private final List<SourceCounts> sources;
  private final List<GateResult> gates;
  private final Optional<FeatureInfo> valueFeature;

  private final Optional<LocalDate> labelledDate;
  final LakeView view;
  final CleanSnapshot clean;
  final Snapshot<Stamps.Scored> scores;
  final Snapshot<Stamps.Built> features;
  final Snapshot<Stamps.Built> labels;
  final Snapshot<Stamps.Built> examples;

  public ReportInputs(JobContext context) {
    this.view = context.view();
    this.pipeline = context.pipeline();
    this.date = context.dates().to();
    this.forgotten = view.forgotten();
    this.scores = view.scores();
    this.features = view.features();
    this.labels = view.labels();
    this.examples = view.examples();
    this.clean = Readiness.requireClean(context);
    this.monitoring = Monitoring.asOf(date, view);
    this.campaign = new CampaignHistory(date, view);
    Gates verdicts = Gates.of(view);
    this.gates =
        Stream.concat(verdicts.failedBy(date).stream(), verdicts.on(date).stream())
            .distinct()
            .toList();
    this.labelledDate =
        verdicts.exampleDates(clean, date).descendingSet().stream()
            .filter(day -> labels.rows(day.toString()) > 0)
            .findFirst();

    this.valueFeature = declaredValue();
    this.sources =
        pipeline.sources().keySet().stream()
            .map(source -> SourceCounts.of(source, pipeline, clean, date))
            .toList();
  }

  public Pipeline pipeline() {
    return pipeline;
  }

  public LocalDate date() {
    return date;
  }

  public Timing timing() {
    return pipeline.target().timing();
  }

  /** What the latest training said, if no model is live. */
  public Optional<String> whyNoModel() {
    return view.history().trainings().stream()
        .filter(entry -> entry.action() != RegistryEntry.Action.ACCEPTED)
        .filter(entry -> !entry.asOfDate().isAfter(date))
        .reduce((earlier, later) -> later.asOfDate().isBefore(earlier.asOfDate()) ? earlier : later)
        .map(RegistryEntry::reason)
        .filter(why -> modelId().isEmpty());
  }

  /** The verdicts on the date's records, and every earlier failure. */
  public List<GateResult> gates() {
    return gates;
  }

  /** The feature that says what a customer is worth. */
  public Optional<FeatureInfo> valueFeature() {
    return valueFeature;
  }

  /** Whether that is what they pay a month, since the pipeline names no other. */
  public boolean valueIsMonthly() {
    return pipeline.report().value() == null && ValueAtRisk.isKnown(pipeline);
  }

  public ErasedIds forgotten() {
    return forgotten;
  }

  public Monitoring monitoring() {
    return monitoring;
  }

  public CampaignHistory campaign() {
    return campaign;
  }

  /** Whether the date's flags are a campaign's picks. */
  public boolean picked() {
    return published().map(Stamps.Scored::picked).isPresent();
  }

  /** What happened to the models that saw no later data. */
  public List<RegistryEntry> registry() {
    return view.history().entries().stream()
        .filter(entry -> entry.modelId() != null && !entry.asOfDate().isAfter(date))
        .toList();
  }

  /** The model behind the date's scores, or else the one that would score it. */
  public Optional<String> modelId() {
    return published()
        .map(Stamps.Scored::modelId)
        .or(() -> view.usableModels().liveOn(date, view.history()).map(RegistryEntry::modelId));
  }

  public List<SourceCounts> sources() {
    return sources;
  }

  public boolean scored() {
    return published().isPresent();
  }

  /** Whether the data or the settings have changed since the date was scored. */
  public boolean scoresAreStale() {
    return published()
        .filter(stamp -> !stamp.features().equals(clean.featuresFrom(date)))
        .isPresent();
  }

  public Optional<LocalDate> previousRun() {
    return Optional.ofNullable(scores.stamps().lowerKey(date.toString()))
        .map(LocalDate::parse)
        .filter(new StoredLists(view.lake(), scores).ofAnotherLabel(pipeline).negate());
  }

  /** The dates that each model has scored, in order. */
  public Map<String, List<LocalDate>> datesByModel() {
    return scores.stamps().headMap(date.toString(), true).keySet().stream()
        .map(LocalDate::parse)
        .collect(Collectors.groupingBy(day -> scores.stamps().get(day.toString()).modelId()));
  }

  /** The features that exist on a date. */
  public List<FeatureInfo> featuresOn(LocalDate day) {
    return catalog().entries().stream()
        .filter(entry -> entry.existsOn(day))
        .map(FeatureCatalog.Entry::feature)
        .toList();
  }

  public FeatureCatalog catalog() {
    return FeatureCatalog.of(features);
  }

  /** The newest as-of date whose cohort is labelled; none for a customer table. */
  Optional<LocalDate> labelledDate() {
    return labelledDate;
  }

  /** The slice of {@code examples} that holds a customer table's labelled rows. */
  Optional<String> examplesSlice() {
    return Optional.of(clean.examplesFrom(date)).filter(slice -> examples.rows(slice) > 0);
  }

  /** Changes when anything that the date's report shows may have. */
  public String fingerprint() {
    return Fingerprint.of(
        Fingerprints.shownInReport(pipeline),
        monitoring,
        registry(),
        modelId().orElse(null),
        whyNoModel().orElse(null),
        gates,
        sources,
        scores.rows(date.toString()),
        scores.stamps().headMap(date.toString(), true),
        clean.featuresFrom(date)
            + clean.exports().reach().map(reach -> reach.lastKnownOn(date).toString()).orElse(""),
        features.stamps().get(date.toString()),
        labelledDate().map(day -> labels.stamps().get(day.toString())).orElse(null),
        examplesSlice().orElse(null),
        pipeline.campaign(),
        campaign.results(Optional.empty()).orElse(null));
  }

  private Optional<Stamps.Scored> published() {
    return Optional.ofNullable(scores.stamps().get(date.toString()));
  }

  // Automatic features come from the data, so the name cannot be checked before they are built.
  private Optional<FeatureInfo> declaredValue() {
    String name =
        valueIsMonthly() ? PeriodMeasure.AMOUNT_IN_FORCE.featureName() : pipeline.report().value();
    if (name == null || catalog().entries().isEmpty()) {
      return Optional.empty();
    }
    List<String> numbers =
        catalog().entries().stream()
            .map(FeatureCatalog.Entry::feature)
            .filter(feature -> !feature.categorical())
            .map(FeatureInfo::name)
            .toList();
    if (!numbers.contains(name)) {
      throw new SettingException(
          "report.value",
          "there is no numeric feature '" + name + "'. " + Suggestions.forName(name, numbers));
    }
    return featuresOn(date).stream().filter(feature -> feature.name().equals(name)).findAny();
  }
}
