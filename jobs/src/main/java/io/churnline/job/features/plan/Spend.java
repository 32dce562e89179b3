package io.churnline.job.features.plan;

import static io.churnline.connector.spi.ColumnNames.setOf;

import io.churnline.connector.spi.ColumnNames;
import io.churnline.pipeline.spec.FeaturesSpec;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.pipeline.spec.UnknownColumnException;
import io.churnline.support.Suggestions;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;

/** Order lines hold a quantity and a unit price; what the customer spent is their product. */
public record Spend(String quantity, String price) {
  private static final int NEVER = Integer.MAX_VALUE;
  private static final double NEARLY_ALL = 0.9;

  private static final Set<String> PLAIN =
      setOf(
          "price unitprice unit per each item lineitem line product order ordered quantity qty units");
  private static final Set<String> PAID =
      setOf("paid net sale sales sold selling discounted final actual charged after");
  private static final Set<String> ASKED =
      setOf("list original regular retail base full catalog catalogue standard before msrp rrp");
  private static final Set<String> NO_UNIT_PRICE =
      setOf(
          "total subtotal extended sum compare cost wholesale supplier discount tax vat shipping"
              + " delivery refund refunded old previous was min max suggested recommended"
              + " competitor change difference tier level range band");
  private static final Set<String> QUANTITY = setOf("quantity qty units");
  private static final Set<String> NOT_BOUGHT =
      setOf(
          "price cost return returned refund refunded cancelled canceled stock inventory hand"
              + " available remaining backordered fulfillable min max minimum maximum per pack");

  /**
   * The columns that the pipeline names, or else those whose names fit best.
   *
   * @param numbers a source's columns of numbers, each with how many values it has
   * @param ignored those among them that only the pipeline may choose
   */
  public static Optional<Spend> of(
      FeaturesSpec settings, Map<String, Long> numbers, Collection<String> ignored) {
    Map<String, Long> open =
        numbers.entrySet().stream()
            .filter(column -> column.getValue() > 0 && !ignored.contains(column.getKey()))
            .filter(column -> !ColumnNames.looksLikeId(column.getKey()))
            .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    Optional<String> price =
        settings.price() == null
            ? best(open, Spend::rankAsPrice)
            : ColumnNames.find(settings.price(), numbers.keySet());
    Optional<String> quantity =
        settings.quantity() == null
            ? best(open, Spend::rankAsQuantity)
            : ColumnNames.find(settings.quantity(), numbers.keySet());
    return quantity.flatMap(count -> price.map(each -> new Spend(count, each)));
  }

  /**
   * @param sources the names of each source's columns of numbers
   * @throws SettingException if a price or quantity is set, and no source has both
   */
  public static void checkSettings(FeaturesSpec settings, Collection<List<String>> sources) {
    if (settings.price() == null && settings.quantity() == null) {
      return;
    }
    List<String> all = sources.stream().flatMap(List::stream).distinct().toList();
    requireAmong(all, settings.price(), "features.price");
    requireAmong(all, settings.quantity(), "features.quantity");
    for (List<String> numbers : sources) {
      Map<String, Long> filled =
          numbers.stream().collect(Collectors.toMap(Function.identity(), name -> 1L));
      if (of(settings, filled, List.of()).isPresent()) {
        return;
      }
    }
    throw new SettingException(
        settings.price() == null ? "features.price" : "features.quantity",
        "must name a column of the source that has '"
            + (settings.price() == null ? settings.quantity() : settings.price())
            + "', since spend is the quantity times the price");
  }

  private static void requireAmong(List<String> numbers, String column, String setting) {
    if (column != null && !ColumnNames.isAmong(column, numbers)) {
      throw new UnknownColumnException(
          setting, column, "It must hold numbers. " + Suggestions.forName(column, numbers));
    }
  }

  /** A column that is often blank, as a sale price is, gives way to one that is not. */
  private static Optional<String> best(Map<String, Long> filled, ToIntFunction<String> rank) {
    List<String> able = filled.keySet().stream().filter(n -> rank.applyAsInt(n) != NEVER).toList();
    long most = able.stream().mapToLong(filled::get).max().orElse(0);
    return able.stream()
        .filter(name -> filled.get(name) >= NEARLY_ALL * most)
        .min(
            Comparator.comparingInt(rank)
                .thenComparingInt(name -> ColumnNames.words(name).size())
                .thenComparing(Comparator.naturalOrder()));
  }

  /** Equal for two names that make their column as likely a price, and as likely a quantity. */
  public static List<Integer> ranksOf(String name) {
    return List.of(rankAsPrice(name), rankAsQuantity(name));
  }

  private static int rankAsPrice(String name) {
    List<String> words = ColumnNames.words(name);
    String key = ColumnNames.key(name);
    // "Price after discount" and "price incl. tax" are prices; "discount price" may be a rebate.
    boolean qualified = !Collections.disjoint(words, setOf("after before incl excl inc ex with"));
    boolean other = !Collections.disjoint(words, NO_UNIT_PRICE) && !qualified;
    boolean wholeLine = words.contains("total") || key.endsWith("lineprice");
    if (!(words.contains("price") || key.endsWith("unitprice")) || other || wholeLine) {
      return NEVER;
    }
    if (!Collections.disjoint(words, ASKED)) {
      return 3;
    }
    return !Collections.disjoint(words, PAID) ? 0 : (PLAIN.containsAll(words) ? 1 : 2);
  }

  private static int rankAsQuantity(String name) {
    List<String> words = ColumnNames.words(name);
    if (Collections.disjoint(words, QUANTITY) || !Collections.disjoint(words, NOT_BOUGHT)) {
      return NEVER;
    }
    if (words.contains("total")) {
      return 2;
    }
    return words.stream().allMatch(word -> PLAIN.contains(word) || PAID.contains(word)) ? 0 : 1;
  }
}
