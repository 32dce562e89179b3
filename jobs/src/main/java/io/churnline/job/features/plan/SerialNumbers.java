package io.churnline.job.features.plan;

import static io.churnline.connector.spi.ColumnNames.setOf;

import io.churnline.connector.spi.ColumnNames;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/** Tells the numbers that place or label a record, and whose sum means nothing, from amounts. */
final class SerialNumbers {
  private static final Set<String> ALONE =
      setOf("session version port year month week day weekday hour");
  private static final Set<String> ENDINGS = setOf("position pos seq sequence ordinal idx");
  private static final Set<String> PLACES = setOf("in index offset rank step no nr number");
  private static final Set<String> PLACED =
      setOf("item event hit page line row session visit order click");
  private static final Set<String> REPLIES = setOf("http response result");
  private static final Set<String> HTTP_STATUSES =
      setOf(
          "200 201 202 204 206 301 302 303 304 307 308 400 401 402 403 404 405 406 408 409 410"
              + " 412 413 415 422 429 499 500 501 502 503 504");
  // Fewer steps could take a counter's shape by chance.
  private static final int FEWEST_STEPS = 20;
  private static final int FEWEST_RISES = 8;

  private final Map<Double, String> owners = new HashMap<>();
  private final Set<Double> shared = new HashSet<>();
  // For each value, how often it followed one that was not just below it.
  private final NavigableMap<Double, Integer> jumpsTo = new TreeMap<>();
  private String lastCustomer;
  private double last;
  private int steps;
  private int stepsOfOne;
  private int rises;
  private int falls;

  /** Each customer's records must come together, in the order of their time. */
  void add(String customer, double value) {
    if (!owners.computeIfAbsent(value, unused -> customer).equals(customer)) {
      shared.add(value);
    }
    if (customer.equals(lastCustomer)) {
      steps++;
      rises += value > last ? 1 : 0;
      falls += value < last ? 1 : 0;
      if (value == last + 1) {
        stepsOfOne++;
      } else {
        jumpsTo.merge(value, 1, Integer::sum);
      }
    }
    lastCustomer = customer;
    last = value;
  }

  /** A position counter, a session's number, or a part of the date. */
  boolean isSerial(String name) {
    return whole() && (namesPlace(ColumnNames.words(name)) || counts() || numbersSessions());
  }

  /** Amounts of 200, 400 and 500 are no replies, unless the name says so. */
  boolean isHttpStatus(String name) {
    return whole()
        && owners.containsKey(200.0)
        && owners.keySet().stream().allMatch(code -> HTTP_STATUSES.contains("" + code.longValue()))
        && (owners.keySet().stream().anyMatch(code -> code % 10 != 0)
            || ColumnNames.hasWord(name, REPLIES));
  }

  private boolean whole() {
    return !owners.isEmpty() && owners.keySet().stream().allMatch(v -> v == Math.rint(v));
  }

  // "itemInSession" and "line_number", but not "items_in_cart" or "satisfaction_index".
  private static boolean namesPlace(List<String> words) {
    if (words.isEmpty()) {
      return false;
    }
    return (words.size() == 1 && ALONE.contains(words.get(0)))
        || ENDINGS.contains(words.get(words.size() - 1))
        || (!Collections.disjoint(words, PLACES)
            && words.stream().allMatch(word -> PLACES.contains(word) || PLACED.contains(word)));
  }

  // It goes up by one, or starts again.
  private boolean counts() {
    int restarts = jumpsTo.isEmpty() ? 0 : jumpsTo.firstEntry().getValue();
    return steps >= FEWEST_STEPS
        && owners.size() > 3
        && stepsOfOne >= 0.4 * steps
        && stepsOfOne + restarts >= 0.9 * steps;
  }

  // It only grows, and no two customers have the same.
  private boolean numbersSessions() {
    return rises >= FEWEST_RISES && 20 * falls <= rises && 10 * shared.size() <= owners.size();
  }
}
