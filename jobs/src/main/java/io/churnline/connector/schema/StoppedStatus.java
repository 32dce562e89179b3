package io.churnline.connector.schema;

import io.churnline.connector.spi.ColumnNames;
import io.churnline.pipeline.spec.ColumnType;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.Words;
import java.io.Serializable;
import java.util.Comparator;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * The status column of a billing export, which can say that a period has stopped although it has no
 * end. Stripe's unpaid and paused subscriptions are such.
 */
public record StoppedStatus(String column) implements Serializable {
  /** In lower case, those of someone who no longer pays. */
  public static final Set<String> NOT_PAYING = Set.of("unpaid", "paused", "suspended");

  /** Those that, beside a notice, may only mean that the end is still to come. */
  public static final Set<String> OVER =
      Set.of("canceled", "cancelled", "ended", "expired", "lapsed", "terminated", "churned");

  private static final Pattern NAME =
      Pattern.compile("((subscription|sub|policy|membership|contract) )?(status|state)");

  /** Empty if the export has none. One that is called fixed is no state. */
  public static Optional<StoppedStatus> in(SourceSpec source, SourceSchema schema) {
    return schema.columns().stream()
        .filter(column -> column.type() == ColumnType.TEXT && !source.holdsFixed(column.name()))
        .map(SourceColumn::name)
        .filter(name -> NAME.matcher(ColumnNames.spaced(name)).matches())
        // A state may be that of an address.
        .min(
            Comparator.comparing((String name) -> ColumnNames.key(name).equals("state"))
                .thenComparing(Comparator.naturalOrder()))
        .map(StoppedStatus::new);
  }

  /** What the user must know of so many such periods in an undated export. */
  public String warning(long periods) {
    return "By the column %s, %s stopped, as an unpaid or paused one has, but the export does not say when. They are not scored and give no label, so models do not learn from them. Fill in the end, or put {date} in the path: a period then ends with the first export that shows it stopped."
        .formatted(column, Words.counted(periods, "period") + (periods == 1 ? " has" : " have"));
  }
}
