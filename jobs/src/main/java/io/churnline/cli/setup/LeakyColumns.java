package io.churnline.cli.setup;

import io.churnline.connector.spi.ColumnNames;
import io.churnline.job.periods.Period;
import io.churnline.model.data.Stats;
import io.churnline.model.metrics.ScoreCounts;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Tells the columns of an export that were written after a period began, and so show how it ended.
 * One export cannot prove that a column is fixed, so this goes by names, and by the traces that
 * rewriting leaves.
 */
final class LeakyColumns {
  private static final Pattern LATER =
      Pattern.compile(
          "\\b(current|next|last|latest|recent|updated?|modified|synced|cancel\\w*|churn\\w*|end|ends|ended|ending|expir\\w*|terminat\\w*"
              + "|lapse\\w*|reason|cause|paused?|resume|dunning|delinquent|due|overdue|balance|remaining|renew\\w*|active|deleted|scheduled"
              + "|invoices|payments|refund\\w*|paid|ltv|lifetime|tenure|duration|version|to date)\\b|^(subscription )?status$");
  private static final Pattern STATES =
      Pattern.compile(
          "(?i)active|inactive|cancell?ed|churned|ended|expired|lapsed|terminated|paused|past.due|non.renewing|unpaid|void|in.force");
  private static final int BANDS = 10;
  private static final int FEWEST = 20;
  private static final double TELLING_AUC = 0.9;
  private static final double PURE = 0.995;
  // As a logarithm: a group this pure comes by chance less than once in three million times.
  private static final double BEYOND_CHANCE = 15;
  private static final double GROWING = 0.4;

  /** Something that happened to these periods after their start. */
  private record Fate(
      String words, List<BillingSample.Row> rows, Predicate<BillingSample.Row> met) {}

  private final List<BillingSample.Row> rows;
  private final Map<String, Integer> lastStops = new HashMap<>();
  private final List<Fate> fates = new ArrayList<>();
  private final int today;
  private final boolean terms;

  /**
   * Where a log stands in for billing: a customer is there from their first record, and has left
   * once they have been silent for a horizon.
   *
   * @param activeDays by customer, counted from 1970
   */
  static LeakyColumns ofLog(Map<String, IntSummaryStatistics> activeDays, int horizon) {
    int today = activeDays.values().stream().mapToInt(IntSummaryStatistics::getMax).max().orElse(0);
    List<BillingSample.Row> rows = new ArrayList<>();
    activeDays.forEach(
        (customer, days) -> {
          int end = today - days.getMax() >= horizon ? days.getMax() + 1 : Period.NEVER;
          rows.add(
              new BillingSample.Row(
                  customer, days.getMin(), end, Period.NEVER, Period.NEVER, List.of()));
        });
    return new LeakyColumns(rows, today, false);
  }

  LeakyColumns(BillingSample sample) {
    this(sample.rows(), sample.lastChange(), sample.inspection().source().expires() != null);
  }

  private LeakyColumns(List<BillingSample.Row> rows, int today, boolean terms) {
    this.rows = rows;
    this.today = today;
    this.terms = terms;
    rows.forEach(row -> lastStops.merge(row.customer(), row.stop(), Math::max));
    if (!rows.stream().allMatch(row -> row.values().isEmpty())) {
      fates.add(new Fate("which periods have ended", rows, row -> row.end() <= today));
    }

    fates.add(new Fate("who has left", rows, row -> lastStops.get(row.customer()) <= today));
    fates.add(
        new Fate(
            "which periods were followed by no other",
            rows.stream().filter(row -> row.stop() <= today).toList(),
            row -> lastStops.get(row.customer()) == row.stop()));
    fates.add(
        new Fate(
            "who has given notice",
            rows.stream().filter(row -> row.stop() > today).toList(),
            row -> row.notice() <= today));
  }

  /** For a table that has only these customers. */
  LeakyColumns among(Set<String> customers) {
    return new LeakyColumns(
        rows.stream().filter(row -> customers.contains(row.customer())).toList(), today, terms);
  }

  /** Why the column may tell the future; empty if nothing suggests that. */
  Optional<String> why(ColumnSample column, Function<BillingSample.Row, Object> value) {
    for (Fate fate : fates) {
      if (tells(fate, value)) {
        return Optional.of("it tells " + fate.words());
      }
    }
    if (grows(value)) {
      return Optional.of("it grows with the time that a customer stayed");
    }
    if (RoleGuesses.holdsDates(column)
        && rows.stream()
            .anyMatch(
                row ->
                    !(value.apply(row) == null
                        || (value.apply(row) instanceof Instant time
                            && time.getEpochSecond() / 86_400 <= row.start() + 1L)))) {
      return Optional.of("its dates can lie after the start");
    }
    if (column.values().size() <= FEWEST
        && column.values().stream().anyMatch(STATES.asMatchPredicate())) {
      return Optional.of("it is the state on the day of the export");
    }
    return LATER.matcher(ColumnNames.spaced(column.name())).find()
        ? Optional.of("by its name, it changes after the start")
        : Optional.empty();
  }

  // Older periods have had longer to end, so a column counts only for what it adds to the start.
  private static boolean tells(Fate fate, Function<BillingSample.Row, Object> value) {
    double[] met = fate.rows().stream().mapToDouble(row -> fate.met().test(row) ? 1 : 0).toArray();
    double total = StatUtils.sum(met);
    if (Math.min(total, met.length - total) < BANDS) {
      return false;
    }
    List<Object> groups = groups(fate.rows(), value);
    double[] byStart = sharesOfOthers(groups(fate.rows(), BillingSample.Row::start), met);
    double auc = ScoreCounts.of(sharesOfOthers(groups, met), met).rocAuc();
    if (auc >= TELLING_AUC && 2 * (1 - auc) < 1 - ScoreCounts.of(byStart, met).rocAuc()) {
      return true;
    }
    return places(groups).values().stream()
        .anyMatch(
            group ->
                isPure(group, i -> met[i], i -> byStart[i])
                    || isPure(group, i -> 1 - met[i], i -> 1 - byStart[i]));
  }

  /** As with a reason for leaving that only some give. */
  private static boolean isPure(
      List<Integer> group, ToDoubleFunction<Integer> met, ToDoubleFunction<Integer> expected) {
    double usual = group.stream().mapToDouble(expected).average().orElseThrow();
    return group.stream().mapToDouble(met).average().orElseThrow() >= PURE
        && usual < TELLING_AUC
        && -group.size() * Math.log(usual) > BEYOND_CHANCE;
  }

  /** As a count of invoices does, among those who began at the same time and have left. */
  private boolean grows(Function<BillingSample.Row, Object> value) {
    ToIntFunction<BillingSample.Row> stop =
        row -> terms ? lastStops.get(row.customer()) : row.stop();
    List<BillingSample.Row> over =
        rows.stream()
            .filter(row -> stop.applyAsInt(row) <= today && value.apply(row) instanceof Number)
            .toList();
    double[] values =
        Stats.ranks(
            over.stream().mapToDouble(row -> ((Number) value.apply(row)).doubleValue()).toArray());
    double[] stayed =
        Stats.ranks(over.stream().mapToDouble(row -> stop.applyAsInt(row) - row.start()).toArray());
    double[] starts = Stats.ranks(over.stream().mapToDouble(BillingSample.Row::start).toArray());
    double a = Stats.correlation(values, starts);
    double b = Stats.correlation(stayed, starts);
    double partial =
        Math.abs(Stats.correlation(values, stayed) - a * b) / Math.sqrt((1 - a * a) * (1 - b * b));
    return over.size() >= FEWEST && partial >= Math.max(GROWING, 3 / Math.sqrt(over.size()));
  }

  /** A category, a number that many have, or else the number's tenth. No value is a group too. */
  private static List<Object> groups(
      List<BillingSample.Row> rows, Function<BillingSample.Row, Object> value) {
    List<Object> values =
        rows.stream()
            .map(value)
            .map(each -> each instanceof Instant time ? (Object) time.getEpochSecond() : each)
            .toList();
    Map<Object, List<Integer>> places = places(values);
    double[] ranks =
        Stats.ranks(
            values.stream()
                .mapToDouble(
                    each -> each instanceof Number number ? number.doubleValue() : Double.NaN)
                .toArray());
    List<Object> groups = new ArrayList<>();
    for (int i = 0; i < ranks.length; i++) {
      int owners = places.get(values.get(i)).size();
      if (Double.isNaN(ranks[i])) {
        groups.add(values.get(i) == null || owners >= BANDS ? values.get(i) : List.of("rare"));
      } else {
        groups.add(
            owners * 2 * BANDS >= ranks.length ? values.get(i) : List.of((int) (BANDS * ranks[i])));
      }
    }
    return groups;
  }

  private static Map<Object, List<Integer>> places(List<Object> groups) {
    Map<Object, List<Integer>> places = new HashMap<>();
    for (int i = 0; i < groups.size(); i++) {
      places.computeIfAbsent(groups.get(i), group -> new ArrayList<>()).add(i);
    }
    return places;
  }

  /**
   * For each row, the share of the rest of its group. Its own would make small groups look perfect.
   */
  private static double[] sharesOfOthers(List<Object> groups, double[] met) {
    double[] shares = new double[met.length];
    double overall = StatUtils.mean(met);
    for (List<Integer> group : places(groups).values()) {
      double sum = group.stream().mapToDouble(i -> met[i]).sum();
      group.forEach(i -> shares[i] = (sum - met[i] + overall) / group.size());
    }
    return shares;
  }
}
