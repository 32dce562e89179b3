package io.churnline.cli.setup;

import io.churnline.connector.spi.ColumnNames;
import io.churnline.connector.values.Texts;
import io.churnline.connector.values.Times;
import io.churnline.pipeline.spec.ColumnType;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Which columns could be the id, the time, the label or the amount; the likeliest first. */
final class RoleGuesses {
  private static final int MOST = 3;
  private static final List<String> CUSTOMERS =
      List.of("cust", "user", "client", "member", "subscriber", "account", "player", "kunde");
  private static final List<String> PEOPLE =
      List.of("household", "buyer", "shopper", "visitor", "student", "patient", "donor", "person");
  private static final Set<String> TIME_WORDS =
      Set.of("ts", "time", "timestamp", "date", "datetime", "day", "at");
  private static final List<String> OTHER_TIMES =
      List.of(
          "updat", "modif", "paid", "ship", "deliver", "fulfil", "cancel", "signup", "regist",
          "birth", "load", "sync");
  private static final List<String> LABELS =
      List.of("churn", "label", "exited", "attrition", "target", "cancel", "left", "status");
  private static final List<String> AMOUNTS =
      List.of("loss", "claim", "severity", "amount", "cost", "target", "paid");

  private final List<ColumnSample> columns;

  RoleGuesses(List<ColumnSample> columns) {
    this.columns = columns;
  }

  /** Columns of a table that are named like an id and differ from row to row. */
  List<String> rowIds() {
    return best(
        columns.stream()
            .filter(column -> ColumnNames.looksLikeId(column.name()) || namesCustomer(column))
            .filter(ColumnSample::tellsRowsApart),
        RoleGuesses::namesCustomer);
  }

  /** Columns of an event log that are named for the customer, or else for some other person. */
  List<String> customerIds() {
    List<String> named =
        best(
            columns.stream().filter(RoleGuesses::namesCustomer),
            column -> ColumnNames.looksLikeId(column.name()));
    return named.isEmpty()
        ? best(fullest(columns.stream().filter(RoleGuesses::namesPerson)), column -> true)
        : named;
  }

  /**
   * When a record came to be goes before what happened to it, or to its customer, at other times.
   */
  List<String> times() {
    return best(
        fullest(notOfLoader(columns.stream().filter(RoleGuesses::holdsTimes).toList()))
            .sorted(Comparator.comparing(column -> mentions(column, OTHER_TIMES))),
        column -> ColumnNames.hasWord(column.name(), TIME_WORDS));
  }

  List<String> labels() {
    return best(
        fromLast().filter(c -> c.values().stream().map(Texts::labelKey).distinct().count() == 2),
        column -> mentions(column, LABELS));
  }

  List<String> amounts() {
    return best(
        fromLast().filter(c -> c.column.type() == ColumnType.NUMBER && c.counts().size() > 2),
        column -> mentions(column, AMOUNTS));
  }

  /** True if the name itself says that the column is something to predict. */
  static boolean namesOutcome(String name) {
    return Stream.concat(LABELS.stream(), AMOUNTS.stream())
        .anyMatch(ColumnNames.key(name)::contains);
  }

  /** A record without its id or time is rejected, so a column with many blanks will not do. */
  private static Stream<ColumnSample> fullest(Stream<ColumnSample> able) {
    List<ColumnSample> all = able.toList();
    long most = all.stream().mapToLong(ColumnSample::filled).max().orElse(0);
    return all.stream().filter(column -> column.filled() * 10 >= most * 9);
  }

  /** When a record was copied dates it only if nothing else does. */
  private static Stream<ColumnSample> notOfLoader(List<ColumnSample> times) {
    List<ColumnSample> own =
        times.stream().filter(column -> !ColumnNames.isOfLoader(column.name())).toList();
    return (own.isEmpty() ? times : own).stream();
  }

  private static boolean namesPerson(ColumnSample column) {
    return (ColumnNames.looksLikeId(column.name()) && mentions(column, PEOPLE))
        || (mentions(column, List.of("mail"))
            && column.values().stream().anyMatch(value -> value.contains("@")));
  }

  /** What is to be predicted tends to stand last. */
  private Stream<ColumnSample> fromLast() {
    return IntStream.rangeClosed(1, columns.size()).mapToObj(i -> columns.get(columns.size() - i));
  }

  private static List<String> best(Stream<ColumnSample> able, Predicate<ColumnSample> likely) {
    List<ColumnSample> all = able.toList();
    List<ColumnSample> named = all.stream().filter(likely).toList();
    return (named.isEmpty() ? all : named).stream().limit(MOST).map(ColumnSample::name).toList();
  }

  private static boolean namesCustomer(ColumnSample column) {
    String key = ColumnNames.key(column.name());
    return ColumnNames.looksLikeId(column.name())
        ? mentions(column, CUSTOMERS)
        : CUSTOMERS.contains(key) || key.equals("customer") || key.equals("uid");
  }

  private static boolean mentions(ColumnSample column, List<String> words) {
    return words.stream().anyMatch(ColumnNames.key(column.name())::contains);
  }

  /** Unlike {@link #holdsTimes}, never true of amounts that a spreadsheet could mean as days. */
  static boolean holdsDates(ColumnSample column) {
    return holdsTimes(column)
        && column.counts().keySet().stream()
            .noneMatch(
                value ->
                    value instanceof Number number
                        && number.doubleValue() > 0
                        && number.doubleValue() < 1e7);
  }

  static boolean holdsTimes(ColumnSample column) {
    Times times = new Times(ZoneOffset.UTC, null);
    List<String> values = column.values();
    return column.column.type() == ColumnType.TIME
        || (column.column.type() != ColumnType.BOOLEAN
            && !ColumnNames.looksLikeId(column.name())
            && values.stream().filter(value -> times.parse(value, null) != null).count() * 10
                > values.size() * 9L);
  }
}
