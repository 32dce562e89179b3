package io.churnline.operation;

import static io.churnline.operation.Shop.day;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A seeded history of all that can happen to a landing folder. */
final class Deliveries {
  static final int DAYS = 6;
  private static final String HEADER = "user,at,amount,tier,cardholder\n";

  /**
   * @param replaces a file that goes as this one comes, or null
   */
  record Delivery(String name, String content, String replaces) {
    void to(Shop shop) {
      if (replaces != null) {
        shop.remove(replaces);
      }
      shop.put(name, content);
    }
  }

  private Deliveries() {}

  static String cardholder(String id) {
    return "Holder of " + new StringBuilder(id).reverse();
  }

  /**
   * Each day's file, with stragglers, copies and stray dates, in any order. Some come first in a
   * wrong version, and are corrected in place, rewritten under another name or emptied.
   */
  static List<Delivery> drawn(Random random) {
    List<Delivery> files = new ArrayList<>();
    for (int day = 1; day <= DAYS; day++) {
      List<String> records = Shop.records(day).lines().toList();
      int cut = records.size() / 2 + random.nextInt(records.size() / 2);
      String onTime = file(records.subList(0, cut), "gold");
      files.add(new Delivery("dt=" + day(day) + "/part-b.csv", onTime, null));
      // The stragglers repeat a few records of the first file.
      files.add(
          new Delivery(
              "late-" + day + ".csv",
              file(records.subList(cut - 3, records.size()), "gold"),
              null));
      if (random.nextInt(3) == 0) {
        files.add(new Delivery("dt=" + day(day) + "/0-copy.csv", onTime, null));
      }
    }
    files.add(
        new Delivery(
            "strays.csv",
            file(
                Stream.of("1970-01-01", "2009-06-17", "2031-05-04")
                    .map(day -> Shop.id(100 + random.nextInt(20)) + "," + day + "T00:00:00,3")
                    .toList(),
                "gold"),
            null));
    files.add(new Delivery("withdrawn.csv", random.nextBoolean() ? "" : HEADER, null));
    Collections.shuffle(files, random);
    for (Delivery right : List.copyOf(files)) {
      boolean rewritten = right.name().endsWith("part-b.csv") && random.nextBoolean();
      if (rewritten || right.name().equals("withdrawn.csv") || random.nextInt(6) == 0) {
        String name = rewritten ? right.name().replace("-b", "-a") : right.name();
        int place = files.indexOf(right);
        files.set(place, new Delivery(right.name(), right.content(), rewritten ? name : null));
        files.add(random.nextInt(place + 1), new Delivery(name, mistake(random), null));
      }
    }
    // The earliest file settles that tier is a number, until it is withdrawn.
    files.add(
        0,
        new Delivery(
            "0-first.csv",
            file(Stream.of(-1, 0, 1).flatMap(day -> Shop.records(day).lines()).toList(), "2"),
            null));
    files.add(
        files.size() / 2 + random.nextInt(files.size() / 2), new Delivery("0-first.csv", "", null));
    return files;
  }

  private static String mistake(Random random) {
    return file(
        (Shop.records(1 + random.nextInt(DAYS + 2)) + "stranger," + day(2) + "T01:00:00,5")
            .lines()
            .toList(),
        "1");
  }

  private static String file(List<String> records, String tier) {
    return HEADER
        + records.stream()
            .map(record -> record + "," + tier + "," + cardholder(record.split(",", -1)[0]) + "\n")
            .collect(Collectors.joining());
  }
}
