package io.churnline.connector.schema;

import io.churnline.connector.spi.ColumnNames;
import io.churnline.pipeline.spec.ColumnType;
import io.churnline.pipeline.spec.Settings;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.Words;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A billing export may have two columns that are both called the start, as Stripe's has. One of
 * them moves to each change of plan, and so lies later in some rows and earlier in none.
 */
public record SecondStart(String source, String start, String other) {
  private static final Set<String> FILLERS = Set.of("date", "at", "on", "time", "utc");

  /**
   * Empty unless the source has such a column. A paid term rightly starts after its subscription.
   */
  public static Optional<SecondStart> in(String name, SourceSpec source, SourceSchema schema) {
    return schema.columns().stream()
        .filter(column -> column.type() == ColumnType.TIME)
        .map(SourceColumn::name)
        .filter(
            column ->
                source.expires() == null
                    && !source.ignore().contains(column)
                    && areNamesakes(source.start(), column))
        .findFirst()
        .map(column -> new SecondStart(name, source.start(), column));
  }

  public static boolean areNamesakes(String one, String other) {
    return !one.equals(other) && isPlainStart(one) && isPlainStart(other);
  }

  private static boolean isPlainStart(String name) {
    return ColumnNames.words(name).stream()
        .filter(word -> !FILLERS.contains(word))
        .collect(Collectors.joining(" "))
        .matches("start(ed)?");
  }

  /**
   * @param later the number of rows in which the start lies over a day after the other column
   * @param earlier of those in which it lies over a day before it
   * @throws SettingException if the start is the one that moves
   */
  public void requireStartIsFirst(long later, long earlier) {
    Settings.check(
        later == 0 || earlier > 0,
        "sources." + source + ".start",
        "'%s' lies after '%s' in %s, as a start does that moves with each change of plan. Make '%s' the start, and take it out of fixed. If '%s' is right, list '%s' under ignore"
            .formatted(start, other, Words.counted(later, "row"), other, start, other));
  }
}
