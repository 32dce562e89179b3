package io.churnline.job.quality;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.count_if;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.max;
import static org.apache.spark.sql.functions.min;
import static org.apache.spark.sql.functions.not;

import io.churnline.job.JobContext;
import io.churnline.job.JobResult;
import io.churnline.job.LakeView;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.QualitySpec;
import io.churnline.support.Fingerprint;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** A source whose ids match nearly nobody would give every customer features of zero. */
public final class IdsGate {
  static final String NAME = "ids";

  // A first look takes the newest slices, so that a day's run need not read all history.
  private static final int SLICES_AT_FIRST = 28;
  private static final long ROWS_AT_FIRST = 200_000;

  private final Pipeline pipeline;
  private final String source;
  private final String main;
  private final Snapshot<Stamps.Checked> table;
  private final Snapshot<Stamps.Cleaned> own;
  private final Snapshot<Stamps.Cleaned> customers;
  private final String rules;
  private final Optional<Stamps.Matched> stored;
  private final NavigableMap<LocalDate, Stamps.MatchedDay> days;

  private IdsGate(LakeView view, String source, String main) {
    this.pipeline = view.pipeline();
    this.source = source;
    this.main = main;
    this.table = view.of(view.lake().checks(source));
    this.own = view.of(view.lake().clean(source));
    this.customers = view.of(view.lake().clean(main));
    this.rules =
        Fingerprint.of(
            Fingerprints.cleaning(pipeline, source), main, Fingerprints.cleaning(pipeline, main));
    this.stored = table.note(Stamps.Matched.class).filter(last -> last.rules().equals(rules));
    this.days = DailyIds.byDate(storedDays());
  }

  /** Empty for a source that is not judged, or while either has no rows. */
  static Optional<IdsGate> of(LakeView view, String source) {
    return IdOverlap.mainSourceFor(view.pipeline(), source)
        .map(main -> new IdsGate(view, source, main))
        .filter(gate -> gate.own.rows() > 0 && gate.customers.rows() > 0);
  }

  /** Compares the ids of each source whose clean rows, or the main source's, have changed. */
  public static JobResult measure(JobContext context) {
    // A view for each source, in which its output is the first table to be looked at.
    List<IdsGate> behind =
        context.pipeline().sources().keySet().stream()
            .flatMap(source -> of(context.lookingAgain().view(), source).stream())
            .filter(IdsGate::isStale)
            .toList();
    behind.forEach(gate -> gate.measure(context.spark()));
    return behind.isEmpty() ? JobResult.NOTHING : JobResult.of("matched_sources", behind.size());
  }

  public static boolean isBehind(JobContext context) {
    return context.pipeline().sources().keySet().stream()
        .flatMap(source -> of(context.view(), source).stream())
        .anyMatch(IdsGate::isStale);
  }

  private boolean isStale() {
    return stored.filter(last -> last.days() != null && last.digest().equals(digest())).isEmpty();
  }

  Optional<GateResult> verdict(Verdicts verdicts) {
    return stored.flatMap(
        matched -> {
          IdOverlap overlap = new IdOverlap(matched.ids(), matched.known(), matched.customers());
          String subject = matched.whole() ? "all records" : "the newest records";
          return verdicts.of(
              NAME,
              new Verdicts.Subject(subject, null, null),
              overlap.matches(),
              overlap.action(pipeline, source),
              overlap.describe(source, main));
        });
  }

  /** The breaks that touch these days, as they were known on the last. */
  List<GateResult> breaksBetween(LocalDate from, LocalDate to, Verdicts verdicts) {
    List<GateResult> results = new ArrayList<>();
    QualitySpec.Action action = IdOverlap.onUnknownIds(pipeline, source);
    for (IdBreak found : IdBreak.in(days.headMap(to, true), pipeline.quality().accept())) {
      LocalDate last = found.ongoing() ? to : found.last();
      Verdicts.Subject subject = new Verdicts.Subject("from " + found.first(), found.first(), last);
      verdicts
          .of(NAME, subject, false, action, found.describe(source, main))
          .filter(result -> result.concerns(from, to))
          .ifPresent(results::add);
    }
    return results;
  }

  private Map<String, Stamps.MatchedDay> storedDays() {
    return stored.map(Stamps.Matched::days).orElse(Map.of());
  }

  private String digest() {
    return Fingerprint.of(
        Stream.of(own, customers)
            .map(clean -> clean.stamps().values().stream().map(Stamps.Cleaned::digest).toList())
            .toList());
  }

  private void measure(SparkSession spark) {
    List<String> some = newest(own, withRows(own));
    List<String> someOfMain = newest(customers, withRows(customers));
    IdOverlap overlap = overlap(own.read(spark, some), customers.read(spark, someOfMain));
    boolean whole = some.equals(withRows(own)) && someOfMain.equals(withRows(customers));
    if (!whole && !overlap.matches()) {
      overlap = overlap(own.read(spark), customers.read(spark));
      whole = true;
    }
    Change<Stamps.Checked> change = table.change("CLEAN");
    change.stage(Checks.COLUMNS);
    change.note(
        new Stamps.Matched(
            rules,
            digest(),
            overlap.ids(),
            overlap.known(),
            overlap.customers(),
            whole,
            new DailyIds(spark, own, customers, pipeline.role(main).customerSince())
                .update(storedDays(), pipeline.quality().accept())));
    change.commit();
  }

  static List<String> withRows(Snapshot<Stamps.Cleaned> clean) {
    return clean.stamps().descendingKeySet().stream()
        .filter(slice -> clean.rows(slice) > 0)
        .toList();
  }

  /** The first few of these slices, which come newest first. */
  static List<String> newest(Snapshot<Stamps.Cleaned> clean, List<String> slices) {
    int count = 0;
    for (long rows = 0;
        count < Math.min(slices.size(), SLICES_AT_FIRST) && rows < ROWS_AT_FIRST; ) {
      rows += clean.rows(slices.get(count++));
    }
    return slices.subList(0, count);
  }

  private static IdOverlap overlap(Dataset<Row> own, Dataset<Row> main) {
    Column id = col(LakeColumns.CLEAN_ID);
    Row counts =
        own.select(id, lit(true).as("own"))
            .union(main.select(id, lit(false)))
            .groupBy(id)
            .agg(max("own").as("own"), not(min("own")).as("main"))
            .agg(count_if(col("own")), count_if(col("own").and(col("main"))), count_if(col("main")))
            .first();
    return new IdOverlap(counts.getLong(0), counts.getLong(1), counts.getLong(2));
  }
}
