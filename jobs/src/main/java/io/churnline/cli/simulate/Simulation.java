package io.churnline.cli.simulate;

import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.stream.Collectors;

/**
 * Customers who come and go, day by day. One seed gives the same files every time, and more days
 * change none of the earlier ones.
 */
public final class Simulation {
  /** The simulated businesses. */
  public enum Kind {
    /** A music service's event log, in Sparkify's format. */
    MUSIC,
    /** A social app's logins, per-day tables, profiles and block list. */
    SOCIAL
  }

  private final BiFunction<Integer, LocalDate, Customer> joining;
  private final Business business;
  private final List<Customer> customers = new ArrayList<>();
  private final List<Customer> contacted = new ArrayList<>();
  private int everJoined;
  private LocalDate nextDay;

  /**
   * @param size how many customers there are at any time; a newcomer replaces each who leaves
   */
  public Simulation(Kind kind, Path folder, int size, LocalDate firstDay, long seed) {
    this(
        kind == Kind.MUSIC ? new MusicService(folder, seed) : new SocialApp(folder),
        (id, joined) -> new Customer(seed, id, joined),
        size,
        firstDay,
        seed);
  }

  /**
   * @param joining makes the customer who has this id and joins on this day
   */
  Simulation(
      Business business,
      BiFunction<Integer, LocalDate, Customer> joining,
      int size,
      LocalDate firstDay,
      long seed) {
    this.business = business;
    this.joining = joining;
    this.nextDay = firstDay;
    SplittableRandom tenures = new SplittableRandom(seed);
    while (customers.size() < size) {
      customers.add(newcomer(firstDay.minusDays(tenures.nextInt(1, 500))));
    }
  }

  /** Writes the files of every day up to this one, and returns the number of records. */
  public long runThrough(LocalDate lastDay) throws IOException {
    long records = 0;
    for (; !nextDay.isAfter(lastDay); nextDay = nextDay.plusDays(1)) {
      try (Business.Day day = business.open(nextDay)) {
        for (int i = 0; i < customers.size(); i++) {
          boolean leaves = customers.get(i).liveOneDay();
          records += day.record(customers.get(i), leaves);
          if (leaves) {
            customers.set(i, newcomer(nextDay.plusDays(1)));
          }
        }
      }
    }
    return records;
  }

  /** By customer id, the real chance of leaving within the horizon after the last simulated day. */
  public Map<String, Double> trueRisks(int horizon) {
    return customers.stream()
        .collect(Collectors.toMap(c -> Integer.toString(c.id), c -> c.trueRisk(horizon)));
  }

  /** Makes these customers an offer that lasts for the next days. It is for one round only. */
  public void contact(Set<String> ids, int days) {
    customers.stream()
        .filter(each -> ids.contains(Integer.toString(each.id)))
        .forEach(contacted::add);
    contacted.forEach(each -> each.offer(days));
  }

  /** On the day that the offers end: how many they have kept, less those they have driven away. */
  public int trueSaves() {
    return contacted.stream().mapToInt(Customer::saved).sum();
  }

  List<Customer> customers() {
    return customers;
  }

  private Customer newcomer(LocalDate joined) {
    return joining.apply(++everJoined, joined);
  }
}
