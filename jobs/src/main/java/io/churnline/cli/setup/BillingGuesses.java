package io.churnline.cli.setup;

import io.churnline.connector.schema.SecondStart;
import io.churnline.connector.spi.ColumnNames;
import io.churnline.connector.values.Times;
import io.churnline.model.data.Stats;
import io.churnline.support.Counts;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * The flags for an input that looks like a billing export.
 *
 * <p>Stripe has ended_at for the stop and canceled_at for the request. Chargebee's cancelled_at is
 * the stop, and cancel_schedule_created_at the request. Recurly's expires_at is blank until someone
 * cancels, so it is an end, and its canceled_at is the request. In all three, the columns of the
 * current period are rewritten at each renewal.
 */
final class BillingGuesses {
  private static final Pattern REWRITTEN =
      words("current|next|trial|modified|updated|paused?|resume|anchor");
  private static final List<Pattern> STARTS =
      List.of(
          words("start(ed|s)?|begin|began|from|inception|effective|issued?"),
          words("activated|subscribed"),
          words("created|signup|joined"));
  private static final List<Pattern> ENDS =
      List.of(
          words("ended|terminat\\w+|churn\\w*|lapsed?|stop(ped)?"),
          words("ends?|expir\\w+|until|thr(u|ough)|to|last day"),
          words("cancell?(ed|ation)"),
          words("cancel"));
  private static final Pattern NOTICE = words("notice|request\\w*|schedule\\w*");
  private static final Pattern TRADE =
      words("subscri\\w+|plan|mrr|term|policy|membership|contract");
  private static final int USUAL_LENGTHS = 8;

  private final List<ColumnSample> columns;
  private final RoleGuesses roles;
  private final List<Object[]> rows = new ArrayList<>();
  private final Times times = new Times(ZoneOffset.UTC, null);

  BillingGuesses(Inspection inspection, List<ColumnSample> columns) {
    this.columns = columns;
    this.roles = new RoleGuesses(columns);
    inspection.forEachRow(row -> rows.add(row.typed().values()));
  }

  /** By flag, its column; empty if the input holds no periods. */
  Map<String, String> flags() {
    List<ColumnSample> dates =
        columns.stream()
            .filter(RoleGuesses::holdsDates)
            .filter(column -> !says(column, REWRITTEN))
            .toList();
    boolean ofTheTrade = columns.stream().anyMatch(column -> says(column, TRADE));
    ColumnSample named =
        first(
            dates.stream()
                // While no row has moved, only the name tells Stripe's start_date from its start.
                .sorted(Comparator.comparing(column -> !says(column, words("start date"))))
                .filter(column -> column.filled() > column.missing() && !says(column, NOTICE))
                .toList(),
            ofTheTrade ? STARTS : STARTS.subList(0, 2));
    if (named == null) {
      return Map.of();
    }
    ColumnSample start =
        dates.stream()
            .filter(column -> SecondStart.areNamesakes(named.name(), column.name()))
            .filter(
                column ->
                    lengths(named, column).anyMatch(days -> days > 1)
                        && lengths(named, column).noneMatch(days -> days < -1))
            .findFirst()
            .orElse(named);
    List<ColumnSample> later =
        dates.stream()
            .filter(column -> !column.equals(start) && comesDaysAfter(column, start))
            .toList();
    ColumnSample expires =
        first(
            later.stream().filter(column -> endsTerms(column, start)).toList(), ENDS.subList(1, 2));
    ColumnSample end =
        first(
            later.stream()
                .filter(column -> !column.equals(expires) && !says(column, NOTICE))
                .sorted(Comparator.comparing(column -> column.missing() == 0))
                .filter(column -> column.missing() > 0 || expires == null)
                .toList(),
            endsByName(later));
    if (end == null && expires == null) {
      return Map.of();
    }
    ColumnSample notice =
        first(
            later.stream()
                .filter(column -> !column.equals(end) && !column.equals(expires))
                .toList(),
            List.of(NOTICE, ENDS.get(2)));
    Map<String, String> flags = new LinkedHashMap<>();
    String id =
        Stream.concat(roles.customerIds().stream(), roles.rowIds().stream())
            .findFirst()
            .orElse("COLUMN");
    flags.put("--id", id);
    BiConsumer<String, ColumnSample> add =
        (flag, column) ->
            Optional.ofNullable(column).ifPresent(found -> flags.put(flag, found.name()));
    add.accept("--start", start);
    add.accept("--end", end);
    add.accept("--expires", expires);
    add.accept("--notice", notice);
    columns.stream()
        .filter(column -> !column.name().equals(id) && isKey(column))
        .findFirst()
        .ifPresent(key -> flags.put("--key", key.name()));
    // Beside a billing interval, a plain amount is not that of a month.
    boolean intervals =
        columns.stream()
            .anyMatch(column -> says(column, words("interval|frequency|billing period")));
    add.accept(
        "--amount",
        first(
            columns.stream().filter(ColumnSample::holdsNumbers).toList(),
            List.of(words(intervals ? "mrr|monthly" : "mrr|monthly|^amount$|^price$"))));
    return flags;
  }

  private static boolean isKey(ColumnSample column) {
    long repeated = column.counts().values().stream().filter(count -> count > 1).count();
    return column.tellsRowsApart()
        && repeated * 100 <= column.counts().size()
        && (ColumnNames.looksLikeId(column.name())
            || ColumnNames.key(column.name()).matches("subscription|invoice|policy"));
  }

  // A date that every row has, such as paid_until, is the end only if no other column is.
  private static List<Pattern> endsByName(List<ColumnSample> later) {
    boolean paidUntil =
        later.stream()
            .filter(column -> says(column, ENDS.get(1)))
            .allMatch(column -> column.missing() == 0);
    return paidUntil ? List.of(ENDS.get(0), ENDS.get(2), ENDS.get(3), ENDS.get(1)) : ENDS;
  }

  /** Terms come in a few lengths. A date that is pushed on at each renewal comes in all. */
  boolean endsTerms(ColumnSample column, ColumnSample start) {
    Map<Long, Long> byMonths =
        lengths(column, start)
            .boxed()
            .collect(Collectors.groupingBy(days -> Math.round(days / 30.4), Collectors.counting()));
    long usual =
        byMonths.values().stream()
            .sorted(Comparator.reverseOrder())
            .limit(USUAL_LENGTHS)
            .mapToLong(count -> count)
            .sum();
    return column.missing() * 50 <= column.filled() && usual * 10 >= Counts.total(byMonths) * 9;
  }

  // The end of a session or a call comes within hours.
  private boolean comesDaysAfter(ColumnSample column, ColumnSample start) {
    double[] days = lengths(column, start).toArray();
    return Arrays.stream(days).filter(each -> each < -1).count() * 10 <= days.length
        && Stats.median(days) >= 2;
  }

  private DoubleStream lengths(ColumnSample column, ColumnSample start) {
    return rows.stream()
        .mapToDouble(row -> day(row, column) - day(row, start))
        .filter(Double::isFinite);
  }

  private double day(Object[] row, ColumnSample column) {
    Object value = row[columns.indexOf(column)];
    Instant time = value == null ? null : times.parse(ColumnSample.text(value), null);
    return time == null ? Double.NaN : time.getEpochSecond() / 86_400.0;
  }

  /** The column that the earliest of these patterns names, or null. */
  private static ColumnSample first(List<ColumnSample> among, List<Pattern> patterns) {
    return patterns.stream()
        .flatMap(pattern -> among.stream().filter(column -> says(column, pattern)))
        .findFirst()
        .orElse(null);
  }

  private static boolean says(ColumnSample column, Pattern words) {
    return words.matcher(ColumnNames.spaced(column.name())).find();
  }

  private static Pattern words(String choices) {
    return Pattern.compile("\\b(" + choices + ")\\b");
  }
}
