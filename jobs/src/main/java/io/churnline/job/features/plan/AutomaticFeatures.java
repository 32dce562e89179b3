package io.churnline.job.features.plan;

import static io.churnline.connector.spi.ColumnNames.slug;
import static io.churnline.job.features.plan.Feature.during;

import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.columns.ReasonWording;
import io.churnline.pipeline.columns.ReasonWording.Unit;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.Window;
import io.churnline.support.Fingerprint;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;

/** The features of a pipeline that declares none. */
final class AutomaticFeatures {
  private static final String SEASON = " in the coming season a year ago";
  private static final int SHORTEST_SEASON = 32;
  private static final int WEEKS_52 = 364;
  // With more amounts than this, each gets only its sums, mean and trend.
  private static final int FEW_AMOUNTS = 20;
  private static final ReasonWording DAYS_ACTIVE = ofActivity(Unit.DAYS);
  private static final ReasonWording EVENTS = ofActivity(Unit.EVENTS);
  private static final ReasonWording SHARE = ofActivity(Unit.SHARE);

  private final Pipeline pipeline;
  private final FeatureList features;
  private final Map<String, Dataset<Row>> sources;
  private final List<Window> windows;
  // For a long horizon, whole years beside the usual windows.
  private final List<Window> years;
  private final Window shortest;
  private final Window middle;
  private List<Object> predicted = List.of();
  private final Set<String> stems = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);

  /**
   * @param sources by name, frames that have the columns of each source's clean table
   */
  AutomaticFeatures(Pipeline pipeline, FeatureList features, Map<String, Dataset<Row>> sources) {
    this.sources = sources;
    this.pipeline = pipeline;
    this.features = features;
    this.windows = FeatureWindows.of(pipeline);
    this.years = FeatureWindows.years(pipeline.features().windows(), pipeline.window().days());
    this.shortest = windows.get(0);
    this.middle = windows.get(Math.min(1, windows.size() - 1));
  }

  /** Recency, tenure, frequency, gaps and trends: these need no look at the data. */
  void addActivity() {
    String last = "days_since_last_event";
    String first = "days_since_first_event";
    offer(
        activity(last, "days since the last event", Operation.DAYS_SINCE, Window.ALL),
        ReasonWording.of(ReasonWording.RECENCY, Unit.DAYS).around("", " since the last event"));
    offerOver(
        activity(first, "days since the first event", Operation.DAYS_SINCE_FIRST, Window.ALL),
        ReasonWording.of(ReasonWording.TENURE, Unit.DAYS).around("", " since the first event"));
    for (Window window : withAllHistory()) {
      offerOver(
          activity("events", "events", Operation.COUNT, window),
          EVENTS.around("", inAllOr(window)));
      offerOver(
          activity("active_days", "active days", Operation.ACTIVE_DAYS, window),
          DAYS_ACTIVE.around("active on ", inAllOr(window)));
    }
    addGaps();
    offer(
        ratio("overdue", "days silent over the usual gap", last, "mean_gap", 0),
        ReasonWording.of(ReasonWording.RECENCY, Unit.NUMBER)
            .around("silent for ", " times their average gap between visits")
            .asLastResort());
    offer(
        ratio("active_share", "share of days active", "active_days", first, 1),
        SHARE.around("active on ", " of days since the first event"));
    offer(
        ratio("events_per_day", "events per day since the first", "events", first, 1),
        EVENTS.around("", " a day on average"));
    for (Window window : new LinkedHashSet<>(List.of(shortest, Window.ALL))) {
      offer(
          ratioIn(window, "events_per_visit", "events per active day", "events", "active_days"),
          EVENTS.around("", " per active day" + during(window)).ofActivityIn(window.days()));
    }
    for (String name : List.of("events", "active_days")) {
      for (int i = 0; i + 1 < windows.size(); i++) {
        Window recent = windows.get(i);
        Feature trend = trend(name, name.replace('_', ' '), recent, windows.get(i + 1));
        offer(trend, ofTrend(ReasonWording.ACTIVITY, trend).ofActivityIn(recent.days()));
      }
    }
    addRhythm();
    aYearBefore(
        "active_days",
        "active days",
        Measure.ofRecords(Operation.ACTIVE_DAYS, pipeline.activitySources(), null, Window.ALL),
        ReasonWording.of("(season)", Unit.DAYS).around("active on ", SEASON));
  }

  /**
   * What the buy-till-you-die models know: a silence means more where visits were many and regular.
   */
  private void addRhythm() {
    ReasonWording silence = ReasonWording.of(ReasonWording.RECENCY, Unit.NUMBER).asLastResort();
    String spread = "spread of days between visits, over their average";
    offer(
        ratio("irregularity", spread, "gap_spread", "mean_gap", 0),
        SHARE.around("gaps between visits vary by ", " of their average").asLastResort());
    offer(
        activity(
            "visits_missed",
            "visits missed at the usual rate",
            Operation.VISITS_MISSED,
            Window.ALL),
        silence.around("silent for as long as ", " of their visits would take"));
    offer(
        activity(
            "chance_alive",
            "chance of being active, by the rhythm of visits",
            Operation.ALIVE,
            Window.ALL),
        ReasonWording.of(ReasonWording.RECENCY, Unit.SHARE)
            .around("by their rhythm, ", " likely to be still active")
            .asLastResort());
  }

  /**
   * The label's own days, 52 weeks earlier. A short horizon goes without: it would cost a year of
   * days in each run.
   */
  private void aYearBefore(String name, String description, Measure of, ReasonWording wording) {
    int horizon = pipeline.window().days();
    if (horizon >= SHORTEST_SEASON && horizon <= WEEKS_52 / 2) {
      Measure season =
          new Measure(of.operation(), of.sources(), of.value(), null, false, new Window(horizon))
              .lagged(WEEKS_52 - horizon);
      FeatureInfo info = new FeatureInfo(name + "_year_before", description + SEASON, false);
      offer(Feature.of(info, season), wording);
    }
  }

  private void addGaps() {
    offerOver(
        activity("longest_run", "longest run of active days", Operation.LONGEST_RUN, middle),
        DAYS_ACTIVE.around("active for at most ", " in a row" + during(middle)).asLastResort());
    offer(
        activity("mean_gap", "average days between visits", Operation.MEAN_GAP, Window.ALL),
        DAYS_ACTIVE.around("", " between visits on average"));
    offer(
        activity("longest_gap", "most days between visits", Operation.LONGEST_GAP, Window.ALL),
        DAYS_ACTIVE.around("longest gap between visits is ", ""));
    offer(
        activity("gap_spread", "spread of days between visits", Operation.GAP_SPREAD, Window.ALL),
        DAYS_ACTIVE.around("gaps between visits vary by ", "").asLastResort());
  }

  /**
   * The features that one finding gives. Findings must come in the order of their dates.
   *
   * @param known the source's findings up to that date, this one included
   * @param mayBeRewritten whether the column describes customers as they are today, on every date
   */
  void add(
      String source,
      InferredRole inferred,
      LocalDate since,
      List<InferredRole> known,
      boolean mayBeRewritten) {
    String name = inferred.column();
    RowExpression.Field column = new RowExpression.Field(name);
    String subject = subjectOf(source, name);
    boolean attributes = !pipeline.role(source).has(Trait.ADDS_UP);
    ReasonWording spend = ReasonWording.of(FeatureTopics.topicOf(source, "(spend)"), Unit.NUMBER);
    ReasonWording own = ReasonWording.of(FeatureTopics.topicOf(source, name), Unit.NUMBER);
    Consumer<Feature> describing =
        mayBeRewritten ? feature -> features.offerIfNamed(feature, source, name) : features::offer;
    switch (inferred.role()) {
      case KIND -> {
        RowExpression.Is kind = new RowExpression.Is(column, inferred.detail());
        // Of two kinds, the share of one says all about the other.
        boolean pair = known.stream().filter(other -> other.countsKindOf(name)).count() <= 2;
        // In a side log, such as one of payments, it also says all that its count of records does.
        String both = pipeline.activitySources().contains(source) ? own.topic() : source;
        String topic = pair ? both : FeatureTopics.topicOf(source, kind);
        addKind(
            source, kind, FeatureTopics.isHttpMethod(kind) ? ReasonWording.ACTIVITY : topic, since);
      }
      case AMOUNT -> {
        if (predicted.equals(List.of(source, column))) {
          return;
        }
        boolean ofSpend = known.stream().anyMatch(other -> other.spendsFrom(name));
        addSums(source, column, subject, ofSpend ? spend.asLastResort() : own, since);
        if (!ofSpend
            && known.stream().filter(other -> other.role() == InferredRole.Role.AMOUNT).count()
                <= FEW_AMOUNTS) {
          addExtremes(source, column, subject, own, since);
        }
      }
      case SERIAL -> {
        // A sum of counters or codes means nothing. Lakes of 0.2.0 may hold one, so its names
        // stay taken: a later column of the same slug keeps the suffix that it had.
        stems.add(slug(subject + " sum"));
        stems.add(slug(subject + " mean"));
      }
      case SPEND -> {
        RowExpression.Field other = new RowExpression.Field(inferred.detail());
        RowExpression product = new RowExpression.Product(column, other);
        addSums(source, product, "spend", spend, since);
        addExtremes(source, product, "spend", spend, since);
      }
      case CATEGORY, LEVEL -> {
        Operation operation = attributes ? Operation.CURRENT : Operation.LAST;
        boolean text = inferred.role() == InferredRole.Role.CATEGORY;
        Measure measure = new Measure(operation, List.of(source), column, null, text, Window.ALL);
        String stem = stem(attributes ? name : subject + " last", source);
        DataType type = typeOf(source, name);
        describing.accept(
            Feature.measured(stem, attributes ? name : "latest " + subject, measure)
                .from(since)
                .worded(
                    text && type instanceof NumericType
                        ? ReasonWording.of(own.topic(), Unit.CODE)
                        : FeatureTopics.ofColumn(own.topic(), name, type)));
      }
      case DATE -> {
        Measure measure = Measure.ofNumber(Operation.AGE, source, inferred.day(), Window.ALL);
        String date = attributes ? name : subject;
        String words = "days since " + date;
        describing.accept(
            Feature.measured(stem(words, source), words, measure)
                .from(since)
                .worded(FeatureTopics.ofAge(source, name, date)));
      }
    }
  }

  /** Whether a later look at a log may give a feature of this name, as a new kind of event does. */
  boolean mayYetName(String feature, String source) {
    return pipeline.role(source).has(Trait.ADDS_UP)
        && Stream.of(sources.get(source).columns())
            .map(column -> slug(subjectOf(source, column)) + "_")
            .anyMatch(feature::startsWith);
  }

  private String subjectOf(String source, String column) {
    return (source.equals(pipeline.mainSource()) ? "" : source + " ") + column;
  }

  /** Where a sum is predicted: the same sum over the past, and over one horizon of it. */
  void addPastOf(Measure label) {
    String source = label.sources().get(0);
    predicted = List.of(source, label.value());
    ReasonWording spend = ReasonWording.of(FeatureTopics.topicOf(source, "(spend)"), Unit.NUMBER);
    addSums(source, label.value(), "spend", spend, null);
    addExtremes(source, label.value(), "spend", spend, null);
    aYearBefore("spend", "total spend", label, spend.around("total spend of ", SEASON));
    Window horizon = new Window(pipeline.window().days());
    Measure sum = Measure.ofNumber(Operation.SUM, source, label.value(), horizon);
    offerOver(
        Feature.measured("spend_sum", "total spend", sum),
        spend.around("total spend of ", during(horizon)));
    String perDay = "spend per day since the first event";
    offer(
        ratio("spend_per_day", perDay, "spend_sum", "days_since_first_event", 1),
        spend.around("spends ", " a day on average"));
  }

  /** For a source beside the main one: how often the customer appears in it. */
  void addPresence(String source) {
    for (Window window : windows) {
      Measure measure = Measure.ofRecords(Operation.COUNT, List.of(source), null, window);
      offerOver(
          Feature.measured(slug(source + " records"), source + " records", measure),
          ReasonWording.of(source, Unit.TIMES).around("seen in " + source + " ", inAllOr(window)));
    }
    if (pipeline.target().membership().outlastsSilence()) {
      Measure silence = Measure.ofRecords(Operation.DAYS_SINCE, List.of(source), null, Window.ALL);
      String words = "days since the last " + source + " record";
      offer(
          Feature.measured(slug("days since " + source), words, silence),
          ReasonWording.of(source, Unit.DAYS).around("last seen in " + source + " ", " ago"));
    }
  }

  private void addKind(String source, RowExpression.Is kind, String topic, LocalDate since) {
    String subject = subjectOf(source, kind.left().field());
    String name = stem(subject + " " + kind.text().replaceFirst("^(-?\\d+)\\.0$", "$1"), kind);
    String what = FeatureTopics.nameOf(kind, subject);
    ReasonWording plain = ReasonWording.of(topic, Unit.TIMES);
    ReasonWording times =
        FeatureTopics.isTechnical(kind.left().field()) ? plain.asLastResort() : plain;
    for (Window window : new LinkedHashSet<>(List.of(shortest, middle))) {
      Measure measure = Measure.ofRecords(Operation.COUNT, List.of(source), kind, window);
      offerOver(
          Feature.measured(name, "events with " + what, measure).from(since),
          times.around(what + " ", inAllOr(window)));
      if (pipeline.activitySources().contains(source)) {
        ReasonWording share = times.in(Unit.SHARE).ofActivityIn(window.days());
        offer(
            ratioIn(window, name + "_share", "share of events with " + what, name, "events")
                .from(since),
            share.around(what + " on ", " of events" + during(window)));
      }
    }
  }

  private void addSums(
      String source, RowExpression amount, String subject, ReasonWording about, LocalDate since) {
    String name = stem(subject + " sum", List.of(source, amount));
    String meanName = stem(subject + " mean", List.of(source, amount));
    for (Window window : Stream.concat(windows.stream(), years.stream()).toList()) {
      Measure sum = Measure.ofNumber(Operation.SUM, source, amount, window);
      String when = window.coversAll() ? " so far" : during(window);
      offerOver(
          Feature.measured(name, "total " + subject, sum).from(since),
          about.around("total " + subject + " of ", when));
    }
    Measure mean = Measure.ofNumber(Operation.MEAN, source, amount, Window.ALL);
    offerOver(
        Feature.measured(meanName, "average " + subject, mean).from(since),
        about.around("average " + subject + " of ", " per record"));
    if (!shortest.equals(middle)) {
      Feature trend = trend(name, subject, shortest, middle).from(since);
      offer(trend, FeatureTopics.over(ofTrend(about.topic(), trend), source, shortest, pipeline));
    }
  }

  private void addExtremes(
      String source, RowExpression amount, String subject, ReasonWording about, LocalDate since) {
    for (Operation operation : List.of(Operation.MAX, Operation.LAST)) {
      String word = operation == Operation.MAX ? "largest" : "latest";
      String name = stem(subject + " " + word, List.of(source, amount));
      Measure measure = Measure.ofNumber(operation, source, amount, Window.ALL);
      offerOver(
          Feature.measured(name, word + " " + subject, measure).from(since),
          about.around(word + " " + subject + " of ", ""));
    }
  }

  private DataType typeOf(String source, String column) {
    return Arrays.stream(sources.get(source).schema().fields())
        .filter(field -> field.name().equalsIgnoreCase(column))
        .map(StructField::dataType)
        .findFirst()
        .orElse(DataTypes.StringType);
  }

  private void offer(Feature feature, ReasonWording wording) {
    features.offer(feature.worded(wording));
  }

  /** For a measure that silence would leave empty, so that its wording notes the window. */
  private void offerOver(Feature feature, ReasonWording wording) {
    Measure measure = feature.measure();
    offer(
        feature, FeatureTopics.over(wording, measure.sources().get(0), measure.window(), pipeline));
  }

  private Feature activity(String name, String description, Operation operation, Window window) {
    Measure measure = Measure.ofRecords(operation, pipeline.activitySources(), null, window);
    return Feature.measured(name, description, measure);
  }

  private static Feature trend(String name, String subject, Window recent, Window longer) {
    String whole = longer.coversAll() ? "all " + subject : Feature.span(longer) + "' " + subject;
    return ratio(
        Feature.windowed(name + "_trend", recent),
        "share of " + whole + during(recent),
        Feature.windowed(name, recent),
        Feature.windowed(name, longer),
        0);
  }

  private static ReasonWording ofTrend(String topic, Feature trend) {
    String after = trend.info().description().substring("share".length());
    return ReasonWording.of(topic, Unit.SHARE).around("", after).asLastResort();
  }

  private static Feature ratio(
      String name, String description, String dividend, String divisor, int plus) {
    return Feature.of(
        new FeatureInfo(name, description, false),
        new RowExpression.Ratio(dividend, divisor, plus));
  }

  /** Of two features that are both measured over this window. */
  private static Feature ratioIn(
      Window window, String name, String description, String dividend, String divisor) {
    return ratio(
        Feature.windowed(name, window),
        description + during(window),
        Feature.windowed(dividend, window),
        Feature.windowed(divisor, window),
        0);
  }

  private static ReasonWording ofActivity(Unit unit) {
    return ReasonWording.of(ReasonWording.ACTIVITY, unit).ofActivityIn(Window.ALL.days());
  }

  private static String inAllOr(Window window) {
    return window.coversAll() ? " in all" : during(window);
  }

  private Set<Window> withAllHistory() {
    Set<Window> all = new LinkedHashSet<>(windows);
    all.addAll(years);
    all.add(Window.ALL);
    return all;
  }

  // "A+" and "A-" have one slug; the later of them gets a suffix made from what it stands for.
  private String stem(String words, Object identity) {
    String slug = slug(words);
    return stems.add(slug) && !features.has(slug)
        ? slug
        : slug + "_" + Fingerprint.of(words, identity).substring(0, 4);
  }
}
