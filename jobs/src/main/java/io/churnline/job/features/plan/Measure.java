package io.churnline.job.features.plan;

import io.churnline.pipeline.spec.Window;
import java.io.Serializable;
import java.util.List;

/**
 * One value per customer and as-of date, computed from {@code daily}.
 *
 * @param sources several only for an operation that takes no value; their records are pooled
 * @param value null unless the operation takes one
 * @param where null for all records
 * @param text whether the value is text
 */
public record Measure(
    Operation operation, List<String> sources, Term value, Term where, boolean text, Window window)
    implements Serializable {

  static Measure ofRecords(Operation operation, List<String> sources, Term where, Window window) {
    return new Measure(operation, sources, null, where, false, window);
  }

  static Measure ofNumber(Operation operation, String source, Term value, Window window) {
    return new Measure(operation, List.of(source), value, null, false, window);
  }

  boolean categorical() {
    return text && operation != Operation.DISTINCT;
  }

  /** The daily columns that it reads, in the order in which its {@code Tally} expects them. */
  public List<Partial> partials() {
    return switch (operation) {
      case SUM -> List.of(partial(Partial.Kind.SUM));
      case MEAN -> List.of(partial(Partial.Kind.SUM), partial(Partial.Kind.COUNT));
      case MIN -> List.of(partial(Partial.Kind.MIN));
      case MAX -> List.of(partial(Partial.Kind.MAX));
      case DISTINCT -> List.of(partial(Partial.Kind.DISTINCT));
      case LAST, AGE -> List.of(partial(Partial.Kind.LAST));
      case CURRENT ->
          List.of(partial(Partial.Kind.CURRENT), Partial.countOf(sources.get(0), where));
      default -> sources.stream().map(source -> Partial.countOf(source, where)).toList();
    };
  }

  private Partial partial(Partial.Kind kind) {
    return new Partial(sources.get(0), kind, value, where, text);
  }
}
