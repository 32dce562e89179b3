package io.churnline.features;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One column's values in a sample of records, and how they spread over customers. */
final class ColumnProfile {
  private final Map<Object, Integer> counts = new HashMap<>();
  private final Map<String, Object> firstByCustomer = new HashMap<>();
  private final Set<String> repeatCustomers = new HashSet<>();
  private final Set<String> varyingCustomers = new HashSet<>();
  private int values;

  void add(String customer, Object value) {
    if (value == null) {
      return;
    }
    values++;
    counts.merge(value, 1, Integer::sum);
    Object first = firstByCustomer.putIfAbsent(customer, value);
    if (first != null) {
      repeatCustomers.add(customer);
      if (!first.equals(value)) {
        varyingCustomers.add(customer);
      }
    }
  }

  int values() {
    return values;
  }

  int distinct() {
    return counts.size();
  }

  int customers() {
    return firstByCustomer.size();
  }

  int repeatCustomers() {
    return repeatCustomers.size();
  }

  /** Of the customers with several records, the share whose value changes. */
  double varyingShare() {
    return repeatCustomers.isEmpty()
        ? 0
        : (double) varyingCustomers.size() / repeatCustomers.size();
  }

  double meanLength() {
    return counts.keySet().stream()
        .mapToInt(value -> value.toString().length())
        .average()
        .orElse(0);
  }

  boolean allBetween(double least, double most) {
    return counts.keySet().stream()
        .allMatch(
            value ->
                value instanceof Number n && n.doubleValue() >= least && n.doubleValue() <= most);
  }

  /** The commonest first, and in order of their text where they tie. */
  List<String> commonest(int most) {
    return counts.entrySet().stream()
        .sorted(
            Map.Entry.<Object, Integer>comparingByValue()
                .reversed()
                .thenComparing(e -> e.getKey().toString()))
        .limit(most)
        .map(entry -> entry.getKey().toString())
        .toList();
  }
}
