package io.churnline.cli.simulate;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Writes a log of logins, four per-day tables, profiles and a block list. Leavers just go quiet.
 */
final class SocialApp implements Business {
  private static final Map<String, String> HEADERS =
      Map.of(
          "logins", "user_id,time,feature",
          "social", "user_id,messages,new_friends",
          "usage", "user_id,minutes",
          "spend", "user_id,amount",
          "feedback", "user_id,complaints",
          "profiles", "user_id,country,device,age",
          "blocked", "user_id");
  private static final int ONE_BLOCKED_IN = 50;

  private final Path folder;
  private final Set<Integer> profiled = new HashSet<>();

  SocialApp(Path folder) {
    this.folder = folder;
  }

  @Override
  public Day open(LocalDate date) {
    Map<String, List<String>> tables = new HashMap<>();
    HEADERS.forEach((table, header) -> tables.put(table, new ArrayList<>(List.of(header))));
    return new Day() {
      @Override
      public int record(Customer customer, boolean leaves) {
        List<Map.Entry<String, String>> rows = new ArrayList<>();
        if (profiled.add(customer.id)) {
          signUp(customer, rows);
        }
        if (!leaves
            && customer.chance(
                Customer.logistic(1 + customer.appetite + 0.5 * customer.satisfaction()))) {
          visit(customer, date, rows);
        }
        rows.forEach(row -> tables.get(row.getKey()).add(customer.id + row.getValue()));
        return rows.size();
      }

      @Override
      public void close() throws IOException {
        for (Map.Entry<String, List<String>> table : tables.entrySet()) {
          try (Writer out = new DraftFile(folder.resolve(table.getKey()).resolve(date + ".csv"))) {
            out.write(String.join("\n", table.getValue()) + "\n");
          }
        }
      }
    };
  }

  private static void signUp(Customer customer, List<Map.Entry<String, String>> rows) {
    rows.add(
        row(
            "profiles",
            customer.trait(List.of("BR", "DE", "IN", "JP", "US"), 1),
            customer.trait(List.of("android", "ios", "web"), 2),
            customer.random.nextInt(18, 65)));
    if (customer.id % ONE_BLOCKED_IN == 0) {
      rows.add(row("blocked"));
    }
  }

  private static void visit(
      Customer customer, LocalDate date, List<Map.Entry<String, String>> rows) {
    double mood = customer.satisfaction();
    for (int logins = 1 + customer.times(0.5); logins > 0; logins--) {
      Instant time =
          date.atStartOfDay(ZoneOffset.UTC)
              .plusSeconds(customer.random.nextInt(86_400))
              .toInstant();
      rows.add(row("logins", time, customer.chance(0.35) ? "chat" : "feed"));
    }
    rows.add(
        row(
            "usage",
            1 + customer.times(12 * StrictMath.exp(0.3 * mood + 0.3 * customer.appetite))));
    int messages = customer.times(2 * StrictMath.exp(0.5 * mood));
    if (messages > 0) {
      rows.add(row("social", messages, customer.times(0.2)));
    }
    if (customer.chance(Customer.logistic(-3 + 0.7 * mood))) {
      rows.add(row("spend", customer.random.nextInt(99, 2000) / 100.0));
    }
    if (customer.chance(Customer.logistic(-3.2 - 1.2 * mood))) {
      rows.add(row("feedback", 1));
    }
  }

  private static Map.Entry<String, String> row(String table, Object... cells) {
    return Map.entry(table, Stream.of(cells).map(cell -> "," + cell).collect(Collectors.joining()));
  }
}
