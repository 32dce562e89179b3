package io.churnline.job.features.plan;

import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.spec.Window;
import io.churnline.support.Fingerprint;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;

/** The features of a pipeline that declares none. */
final class AutomaticFeatures {
  private final Pipeline pipeline;
  private final FeatureList features;
  private final List<Window> windows;
  private final Window shortest;
  private final Window middle;
  private final Set<String> stems = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);

  AutomaticFeatures(Pipeline pipeline, FeatureList features) {
    this.pipeline = pipeline;
    this.features = features;
    this.windows = Declarations.windows(pipeline);
    this.shortest = windows.get(0);
    this.middle = windows.get(Math.min(1, windows.size() - 1));
  }

  /** Recency, tenure, frequency, gaps and trends: these need no look at the data. */
  void addActivity() {
    String last = "days_since_last_event";
    String first = "days_since_first_event";
    activity(last, "days since the last event", Operation.DAYS_SINCE, Window.ALL);
    activity(first, "days since the first event", Operation.DAYS_SINCE_FIRST, Window.ALL);
    for (Window window : withAllHistory()) {
      activity("events", "events", Operation.COUNT, window);
      activity("active_days", "active days", Operation.ACTIVE_DAYS, window);
    }
    activity("longest_run", "longest run of active days", Operation.LONGEST_RUN, middle);
    activity("mean_gap", "average days between visits", Operation.MEAN_GAP, Window.ALL);
    activity("longest_gap", "most days between visits", Operation.LONGEST_GAP, Window.ALL);
    activity("gap_spread", "spread of days between visits", Operation.GAP_SPREAD, Window.ALL);
    ratio("overdue", "days silent over the usual gap", last, "mean_gap", 0, null);
    ratio("active_share", "share of days active", "active_days", first, 1, null);
    ratio("events_per_day", "events per day since the first", "events", first, 1, null);
    for (Window window : new LinkedHashSet<>(List.of(shortest, Window.ALL))) {
      ratio(
          Feature.windowed("events_per_visit", window),
          "events per active day" + during(window),
          Feature.windowed("events", window),
          Feature.windowed("active_days", window),
          0,
          null);
    }
    trends("events", "events", null);
    trends("active_days", "active days", null);
  }

  /** The features that one finding gives. Findings must come in the order of their dates. */
  void add(String source, InferredRole finding, LocalDate since) {
    RowExpression.Field column = new RowExpression.Field(finding.column());
    String subject = (source.equals(pipeline.mainSource()) ? "" : source + " ") + finding.column();
    boolean attributes = pipeline.source(source).kind() == SourceSpec.Kind.ATTRIBUTES;
    switch (finding.role()) {
      case KIND -> addKind(source, new RowExpression.Is(column, finding.detail()), subject, since);
      case AMOUNT -> addAmount(source, column, subject, since);
      case SPEND -> {
        RowExpression.Field other = new RowExpression.Field(finding.detail());
        addAmount(source, new RowExpression.Product(column, other), "spend", since);
      }
      case CATEGORY, LEVEL -> {
        Operation operation = attributes ? Operation.CURRENT : Operation.LAST;
        boolean text = finding.role() == InferredRole.Role.CATEGORY;
        Measure measure = new Measure(operation, List.of(source), column, null, text, Window.ALL);
        String name = stem(attributes ? finding.column() : subject + " last", source);
        features.offer(
            Feature.measured(
                name, attributes ? finding.column() : "latest " + subject, measure, since));
      }
      case DATE -> {
        Measure measure = Measure.ofNumber(Operation.AGE, source, finding.day(), Window.ALL);
        String words = "days since " + (attributes ? finding.column() : subject);
        features.offer(Feature.measured(stem(words, source), words, measure, since));
      }
    }
  }

  /** For a source beside the main one: how often the customer appears in it. */
  void addPresence(String source) {
    for (Window window : windows) {
      Measure measure = Measure.ofRecords(Operation.COUNT, List.of(source), null, window);
      features.offer(
          Feature.measured(slug(source + " records"), source + " records", measure, null));
    }
  }

  private void addKind(String source, RowExpression.Is kind, String subject, LocalDate since) {
    String value = kind.text().replaceFirst("^(-?\\d+)\\.0$", "$1");
    String name = stem(subject + " " + value, kind);
    String description = subject + " '" + value + "'";
    for (Window window : new LinkedHashSet<>(List.of(shortest, middle))) {
      Measure measure = Measure.ofRecords(Operation.COUNT, List.of(source), kind, window);
      features.offer(Feature.measured(name, "events with " + description, measure, since));
      if (pipeline.activitySources().contains(source)) {
        ratio(
            Feature.windowed(name + "_share", window),
            "share of events with " + description + during(window),
            Feature.windowed(name, window),
            Feature.windowed("events", window),
            0,
            since);
      }
    }
  }

  private void addAmount(String source, RowExpression amount, String subject, LocalDate since) {
    String name = stem(subject + " sum", List.of(source, amount));
    for (Window window : windows) {
      Measure sum = Measure.ofNumber(Operation.SUM, source, amount, window);
      features.offer(Feature.measured(name, "total " + subject, sum, since));
    }
    Measure mean = Measure.ofNumber(Operation.MEAN, source, amount, Window.ALL);
    String meanName = stem(subject + " mean", List.of(source, amount));
    features.offer(Feature.measured(meanName, "average " + subject, mean, since));
    trend(name, subject, shortest, middle, since);
  }

  private void activity(String name, String description, Operation operation, Window window) {
    Measure measure = Measure.ofRecords(operation, pipeline.activitySources(), null, window);
    features.offer(Feature.measured(name, description, measure, null));
  }

  private void trends(String name, String subject, LocalDate since) {
    for (int i = 0; i + 1 < windows.size(); i++) {
      trend(name, subject, windows.get(i), windows.get(i + 1), since);
    }
  }

  private void trend(String name, String subject, Window recent, Window longer, LocalDate since) {
    if (!recent.equals(longer)) {
      String whole = longer.coversAll() ? "all " + subject : longer.days() + " days' " + subject;
      ratio(
          Feature.windowed(name + "_trend", recent),
          "share of " + whole + during(recent),
          Feature.windowed(name, recent),
          Feature.windowed(name, longer),
          0,
          since);
    }
  }

  private void ratio(
      String name, String description, String dividend, String divisor, int plus, LocalDate since) {
    features.offer(
        Feature.ratio(name, description, new RowExpression.Ratio(dividend, divisor, plus), since));
  }

  private Set<Window> withAllHistory() {
    Set<Window> all = new LinkedHashSet<>(windows);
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

  private static String slug(String words) {
    return words
        .toLowerCase(Locale.ROOT)
        .replaceAll("[^\\p{L}\\p{N}]+", "_")
        .replaceAll("^_|_$", "");
  }

  private static String during(Window window) {
    return window.coversAll() ? "" : " in the last " + Words.counted(window.days(), "day");
  }
}
