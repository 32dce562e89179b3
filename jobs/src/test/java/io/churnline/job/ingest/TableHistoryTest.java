package io.churnline.job.ingest;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.churnline.cli.Exit;
import io.churnline.job.Stage;
import io.churnline.lake.RawPart;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.support.Json;
import io.churnline.support.Storage;
import io.churnline.testing.DatabaseServer.Engine;
import io.churnline.testing.TestDatabase;
import io.churnline.testing.TestPipeline;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Drives a table of simulated orders through a random history. The reference is a map of every
 * order that a read has seen, less those deleted on purpose. A read may stop only in the middle of
 * a reload, and must stop after a mass deletion.
 */
@Tag("slow")
class TableHistoryTest {
  private static final int STEPS = 5;
  private static final Instant START = Instant.parse("2025-03-01T00:00:00Z");
  private static final Duration DAY = Duration.ofDays(1);
  private static TestDatabase database;
  private static Configuration conf;

  /** The serial number is the test's own, and outlives the id. */
  private record Order(int serial, int id, int customer, Instant at, int total, Instant updated) {
    @Override
    public String toString() {
      return customer + " " + at + " " + total;
    }
  }

  @TempDir Path folder;
  private final Map<Integer, Order> table = new TreeMap<>();
  private final Map<Integer, Order> reference = new TreeMap<>();
  private final List<String> history = new ArrayList<>();
  private Random random;
  private Connection connection;
  private TestPipeline pipeline;
  private LocalDate date = LocalDate.of(2025, 6, 1);
  private Instant now = START;
  private Instant purged = START;
  private int serial;
  private int id;
  private boolean keyed;
  private boolean textKey;
  private boolean epochs;
  private boolean changed;
  private String zone = "UTC";
  private String options = "";
  private String quality = "";

  @BeforeAll
  static void start() {
    database = new TestDatabase(Engine.POSTGRESQL);
    conf = Storage.configuration();
  }

  /** A part of the long form is -Dchurnline.seeds=50-99. */
  static IntStream seeds() {
    String all = Boolean.getBoolean("churnline.faults") ? "0-199" : "0-3";
    String[] range = System.getProperty("churnline.seeds", all).split("-", -1);
    return IntStream.rangeClosed(Integer.parseInt(range[0]), Integer.parseInt(range[1]));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theLakeEqualsTheReferenceOrTheReadStopsAndLosesNothing(int seed) throws SQLException {
    random = new Random(new Random(seed).nextLong());
    keyed = random.nextInt(3) > 0;
    changed = random.nextBoolean();
    history.add("seed %s, keyed %s, changed %s".formatted(seed, keyed, changed));
    pipeline = new TestPipeline(folder, yaml());
    try (Connection open = database.connect()) {
      connection = open;
      sql("DROP TABLE IF EXISTS orders");
      sql(
          "CREATE TABLE orders (%s customer int, at timestamptz, total int, updated timestamptz)",
          keyed ? "id bigint PRIMARY KEY," : "");
      insert(newOrders(7));
      mustRead("first", false);
      for (int step = 0; step < STEPS; step++) {
        date = date.plusDays(1);
        step();
      }
    }
  }

  private void step() throws SQLException {
    switch (random.nextInt(11)) {
      case 0, 1 -> purge();
      case 2, 3 -> reload();
      case 4 -> delete();
      case 5 -> changeType();
      case 6, 7 -> changeSetting();
      case 8 -> restartIds();
      default -> {
        write();
        mustRead("write", random.nextInt(4) == 0);
      }
    }
  }

  /** Some of: a new day, a late row, a backdated row, an update and a corrected time. */
  private void write() throws SQLException {
    now = now.plusSeconds(60);
    if (random.nextBoolean()) {
      insert(newOrders(1));
    }
    if (random.nextBoolean()) {
      insert(List.of(order(between(now.minus(DAY), now))));
    }
    if (random.nextBoolean()) {
      insert(List.of(order(between(START.minus(DAY.multipliedBy(30)), now))));
    }
    for (int left = random.nextInt(4); left > 0; left--) {
      Order old = List.copyOf(table.values()).get(random.nextInt(table.size()));
      Instant at = keyed && random.nextBoolean() ? between(purged, now) : old.at;
      Order order = new Order(old.serial, old.id, old.customer, at, old.total + 1, now);
      sql(
          "UPDATE orders SET at = '%s', total = %s, updated = %s WHERE %s",
          at, order.total, stamp(now), row(old));
      table.put(order.serial, order);
    }
  }

  private void purge() throws SQLException {
    Instant until = between(purged, now.minus(DAY));
    purged = until.isAfter(purged) ? until : purged;
    sql("DELETE FROM orders WHERE at < '%s'", purged);
    table.values().removeIf(order -> order.at.isBefore(purged));
    write();
    mustRead("purge before " + purged, random.nextInt(4) == 0);
  }

  private void reload() throws SQLException {
    write();
    List<Order> all = new ArrayList<>(table.values());
    int way = random.nextInt(5);
    switch (way) {
      case 0 -> all.sort(Comparator.comparing(Order::at));
      case 1 -> all.sort(Comparator.comparing(Order::at).reversed());
      case 2 -> all.sort(Comparator.comparing(Order::customer));
      case 3 -> Collections.shuffle(all, random);
      default -> all.sort(Comparator.comparing(Order::id));
    }
    sql(random.nextBoolean() ? "TRUNCATE orders" : "DELETE FROM orders");
    table.clear();
    while (true) {
      int left = all.size() - table.size();
      int batch =
          random.nextInt(3) == 0 ? Math.max(0, left - random.nextInt(4)) : random.nextInt(left + 1);
      insert(all.subList(table.size(), table.size() + batch));
      if (table.size() == all.size()) {
        break;
      }
      read("reload %s at %s of %s".formatted(way, table.size(), all.size()), false);
      if (random.nextInt(3) > 0) {
        insert(all.subList(table.size(), all.size()));
        break;
      }
    }
    mustRead("reloaded " + way, false);
  }

  /** Well after the table's first rows, which could not be told from a purge. */
  private void delete() throws SQLException {
    insert(newOrders(5));
    mustRead("more days", true);
    date = date.plusDays(1);
    Instant from = now.minus(DAY.multipliedBy(2));
    List<Order> recent =
        table.values().stream()
            .filter(order -> order.at.isAfter(from))
            .collect(Collectors.toList());
    boolean mass = random.nextInt(3) == 0;
    Collections.shuffle(recent, random);
    List<Order> gone = mass ? recent : recent.subList(0, 1 + random.nextInt(3));
    for (Order order : gone) {
      sql("DELETE FROM orders WHERE %s", row(order));
      table.remove(order.serial);
    }
    if (mass) {
      assertThat(read("mass deletion", true)).as("%s", history).isFalse();
      quality = "quality: {accept: [%s]}\n".formatted(date);
    }
    gone.forEach(order -> reference.remove(order.serial));
    mustRead("delete " + gone.size(), true);
  }

  private void changeType() throws SQLException {
    int column = random.nextInt(4);
    if (column == 0 && keyed) {
      textKey = !textKey;
      sql("ALTER TABLE orders ALTER id TYPE %1$s USING id::%1$s", textKey ? "text" : "bigint");
    } else if (column <= 1) {
      epochs = !epochs;
      sql(
          "ALTER TABLE orders ALTER updated TYPE %s",
          epochs
              ? "bigint USING extract(epoch FROM updated)"
              : "timestamptz USING to_timestamp(updated)");
    } else if (column == 2) {
      sql("ALTER TABLE orders ALTER total TYPE numeric(9, %s)", 1 + random.nextInt(3));
    } else {
      sql("ALTER TABLE orders ADD note%s text DEFAULT 'x'", history.size());
    }
    write();
    mustRead("type " + column, false);
  }

  private void changeSetting() throws SQLException {
    switch (random.nextInt(3)) {
      case 0 -> changed = !changed;
      case 1 -> zone = List.of("UTC", "Asia/Tokyo", "America/Denver").get(random.nextInt(3));
      default -> options = "?ApplicationName=a" + history.size();
    }
    write();
    mustRead("settings %s %s %s".formatted(changed, zone, options), false);
  }

  private void restartIds() throws SQLException {
    sql("TRUNCATE orders");
    table.clear();
    purged = now;
    id = 0;
    insert(newOrders(2 + random.nextInt(3)));
    mustRead("ids start again", false);
  }

  private void mustRead(String what, boolean force) {
    assertThat(read(what, force)).as("%s", history).isTrue();
  }

  /** False if it stopped. Either way, the lake must equal the reference. */
  private boolean read(String what, boolean force) {
    pipeline.define(yaml());
    String day = date.toString();
    StringBuilder said = new StringBuilder();
    Exit exit = Exit.of(() -> said.append(pipeline.run(List.of(Stage.INGEST), day, day, force)));
    history.add("%n%s -> %s %s%s".formatted(what, exit.code(), said, exit.message()));
    assertThat(exit.code()).as("%s", history).isIn(0, 3);
    if (exit.code() == 0) {
      reference.putAll(table);
    }
    assertThat(lake())
        .as("%s", history)
        .containsExactlyInAnyOrderElementsOf(
            reference.values().stream().map(Order::toString).toList());
    return exit.code() == 0;
  }

  private List<String> lake() {
    Snapshot<Stamps.RawFile> raw = pipeline.lake().raw("orders").snapshot();
    List<String> orders = new ArrayList<>();
    for (String slice : raw.stamps().keySet()) {
      for (RawPart part : RawPart.of(raw, slice)) {
        part.forEach(
            conf,
            row -> {
              JsonNode order = Json.read(row.text(), JsonNode.class);
              Instant at = Instant.parse(order.get("at").asText());
              orders.add(order.get("customer") + " " + at + " " + order.get("total").asInt());
            });
      }
    }
    return orders;
  }

  private String yaml() {
    return "timezone: %s\nchurn: {horizon: 3}\n%ssources: {orders: {%s, table: orders, id: customer, time: at%s}}"
        .formatted(
            zone,
            quality,
            database.keys().replace(database.url(), database.url() + options),
            changed ? ", changed: updated" : "");
  }

  private List<Order> newOrders(int days) {
    List<Order> orders = new ArrayList<>();
    for (int i = 0; i < days * 12; i++) {
      now = now.plus(Duration.ofHours(2));
      orders.add(order(now));
    }
    return orders;
  }

  private Order order(Instant at) {
    return new Order(++serial, ++id, 1 + id % 6, at, random.nextInt(100), now);
  }

  /** Its milliseconds keep it apart from all other times. */
  private Instant between(Instant from, Instant to) {
    long millis = Duration.between(from, to).toMillis();
    return from.plusMillis(millis <= 0 ? 1 : random.nextLong(millis));
  }

  private void insert(List<Order> orders) throws SQLException {
    if (orders.isEmpty()) {
      return;
    }
    sql(
        "INSERT INTO orders VALUES %s",
        orders.stream()
            .map(
                order ->
                    "(%s %s, '%s', %s, %s)"
                        .formatted(
                            keyed ? order.id + "," : "",
                            order.customer,
                            order.at,
                            order.total,
                            stamp(order.updated)))
            .collect(Collectors.joining(", ")));
    orders.forEach(order -> table.put(order.serial, order));
  }

  private String stamp(Instant time) {
    return epochs ? "" + time.getEpochSecond() : "'" + time + "'";
  }

  private static String row(Order order) {
    return "customer = %s AND at = '%s'".formatted(order.customer, order.at);
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private void sql(String statement, Object... values) throws SQLException {
    TestDatabase.execute(connection, statement.formatted(values));
  }
}
