package io.churnline.pipeline.source;

import io.churnline.pipeline.spec.QualitySpec;
import io.churnline.pipeline.spec.SourceSpec;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What a source is to its pipeline. Code asks it for a rule or a value, and not which it is. */
public sealed interface SourceRole extends Serializable {
  SourceSpec spec();

  boolean has(Trait trait);

  /** By its kind alone. {@code Pipeline.role} knows what else it is used for. */
  static SourceRole of(SourceSpec spec) {
    return switch (spec.kind()) {
      case EVENTS -> new Events(spec);
      case DAILY -> new DailyTotals(spec);
      case ATTRIBUTES -> new Attributes(spec);
      case TABLE -> new CustomerTable(spec);
      case PERIODS -> new Periods(spec);
    };
  }

  /** The role that its kind gives its records, whatever the pipeline uses them for. */
  default SourceRole records() {
    return this;
  }

  /** The key by which a later row of one export replaces an earlier one. */
  default Optional<List<String>> versionKey() {
    return Optional.ofNullable(spec().key()).filter(key -> has(Trait.LAST_ROW_WINS));
  }

  /** The columns that make two records the same one; none if all columns must be equal. */
  default List<String> identity() {
    return versionKey().orElse(spec().duplicates().key());
  }

  /** The column that says since when someone is a customer. Else their first record does. */
  default Optional<String> customerSince() {
    return Optional.ofNullable(spec().start());
  }

  /** What is done if its ids are not those of the customers. */
  default QualitySpec.Action onUnknownIds(QualitySpec quality) {
    return quality.onUnknownIds();
  }

  /** What it means that nothing has been delivered; empty if that is a fault. */
  default Optional<String> whenUndelivered() {
    return Optional.empty();
  }

  /** What it means that its table has never had a row; empty if that is a fault. */
  default Optional<String> whenTableIsEmpty() {
    return Optional.empty();
  }

  /**
   * What {@code check} says that a column is used as.
   *
   * @param byName what its name rules it out as, such as "personal"
   */
  default String useOf(String column, Optional<String> byName) {
    return byName.orElse("input");
  }

  /** Things that customers did, each at some time. */
  record Events(SourceSpec spec) implements SourceRole {
    @Override
    public boolean has(Trait trait) {
      return switch (trait) {
        case FEED, DUE_DAILY, ADDS_UP, COUNTED, GIVES_FEATURES, SHAPES_LISTS -> true;
        default -> false;
      };
    }
  }

  /** Each customer's totals for each day. */
  record DailyTotals(SourceSpec spec) implements SourceRole {
    @Override
    public boolean has(Trait trait) {
      return switch (trait) {
        case FEED, DUE_DAILY, ADDS_UP, GIVES_FEATURES, SHAPES_LISTS -> true;
        default -> false;
      };
    }
  }

  /** Facts about customers, which hold from their date on if they have one. */
  record Attributes(SourceSpec spec) implements SourceRole {
    @Override
    public boolean has(Trait trait) {
      return switch (trait) {
        case ROW_PER_CUSTOMER, GIVES_FEATURES, SHAPES_LISTS -> true;
        case EXPORTED_WHOLE -> spec.time() == null;
        case KEEPS_VERSIONS -> spec.dated();
        default -> false;
      };
    }

    @Override
    public String useOf(String column, Optional<String> byName) {
      String undated = spec.holdsFixed(column) ? "fixed" : "left out";
      return byName.orElse(spec.dated() ? "input" : undated);
    }
  }

  /** Subscriptions, or their paid terms. */
  record Periods(SourceSpec spec) implements SourceRole {
    @Override
    public boolean has(Trait trait) {
      return switch (trait) {
        case EXPORTED_WHOLE, LAST_ROW_WINS, SPANS_DAYS, RIVAL_ROWS, GIVES_FEATURES, SHAPES_LISTS ->
            true;
        case DUE_DAILY, KEEPS_VERSIONS -> spec.dated();
        case HIDES_THE_PAST -> !spec.dated();
        default -> false;
      };
    }

    @Override
    public String useOf(String column, Optional<String> byName) {
      Map<String, String> named = new LinkedHashMap<>(spec.periodDates());
      named.put("amount", spec.amount());
      String other =
          spec.holdsFixed(column)
              ? "fixed"
              : spec.periodColumns().contains(column) ? "key" : spec.dated() ? "input" : "left out";
      return named.keySet().stream()
          .filter(key -> column.equals(named.get(key)))
          .findFirst()
          .orElse(other);
    }
  }

  /** Customers or claims, each with its label. */
  record CustomerTable(SourceSpec spec) implements SourceRole {
    @Override
    public boolean has(Trait trait) {
      return switch (trait) {
        case EXPORTED_WHOLE, SNAPSHOTS, ROW_PER_CUSTOMER, GIVES_FEATURES, SHAPES_LISTS -> true;
        default -> false;
      };
    }

    @Override
    public List<String> identity() {
      List<String> declared = spec.duplicates().key();
      return declared.isEmpty() && spec.id() != null ? List.of(spec.id()) : declared;
    }
  }

  /** Whom the campaign contacted, as events or daily totals. No list depends on it. */
  record ContactLog(SourceSpec spec) implements SourceRole {
    @Override
    public SourceRole records() {
      return SourceRole.of(spec);
    }

    @Override
    public boolean has(Trait trait) {
      return switch (trait) {
        case GIVES_FEATURES, SHAPES_LISTS -> false;
        default -> records().has(trait);
      };
    }

    /** It may hold only prospects until a campaign starts. */
    @Override
    public QualitySpec.Action onUnknownIds(QualitySpec quality) {
      QualitySpec.Action usual = quality.onUnknownIds();
      return usual == QualitySpec.Action.FAIL ? QualitySpec.Action.WARN : usual;
    }

    /** It is empty until the first picks have been acted on. */
    @Override
    public Optional<String> whenUndelivered() {
      return Optional.of("no contacts yet");
    }
  }

  /** Who must be on no list, in records of any kind. A row that is lost unblocks its customer. */
  record BlockList(SourceSpec spec) implements SourceRole {
    @Override
    public SourceRole records() {
      return SourceRole.of(spec);
    }

    @Override
    public boolean has(Trait trait) {
      return switch (trait) {
        // Whoever has opted out since a date must not be called on its list.
        case MUST_LOSE_NO_ROW, READ_AHEAD -> true;
        case GIVES_FEATURES -> false;
        default -> records().has(trait);
      };
    }

    /** Its own gate looks at its ids. */
    @Override
    public QualitySpec.Action onUnknownIds(QualitySpec quality) {
      return QualitySpec.Action.IGNORE;
    }

    @Override
    public Optional<String> whenTableIsEmpty() {
      return Optional.of("It blocks nobody yet.");
    }

    @Override
    public String useOf(String column, Optional<String> byName) {
      return records().useOf(column, byName);
    }
  }
}
