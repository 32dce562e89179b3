package io.churnline.cli.simulate;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.churnline.support.Json;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** Writes one JSON Lines file a day, with the faults of a real log: guests, nulls and repeats. */
final class MusicService implements Business {
  private static final List<String> CITIES =
      List.of("Austin, TX", "Boston, MA", "Chicago, IL", "Denver, CO", "Miami, FL", "Portland, OR");
  private static final List<String> AGENTS =
      List.of(
          "Mozilla/5.0 (Windows NT 6.1; WOW64) AppleWebKit/537.36 Chrome/36.0.1985.143 Safari/537.36",
          "Mozilla/5.0 (Macintosh; Intel Mac OS X 10.9; rv:31.0) Gecko/20100101 Firefox/31.0",
          "Mozilla/5.0 (iPhone; CPU iPhone OS 7_1_2 like Mac OS X) AppleWebKit/537.51.2 Mobile/11D257");
  private static final int ARTISTS = 3000;
  private static final double GUEST_VISITS = 0.06;
  private static final double REPEATS = 0.004;

  private final Path folder;
  private final long seed;

  MusicService(Path folder, long seed) {
    this.folder = folder;
    this.seed = seed;
  }

  @Override
  public Day open(LocalDate date) throws IOException {
    Writer out = new DraftFile(folder.resolve(date + "-events.json"));
    SplittableRandom faults = new SplittableRandom(seed + date.toEpochDay());
    return new Day() {
      @Override
      public int record(Customer customer, boolean leaves) throws IOException {
        List<String> lines = new ArrayList<>();
        for (ObjectNode event : session(customer, date, pages(customer, leaves))) {
          if (lines.isEmpty() && faults.nextDouble() < GUEST_VISITS) {
            lines.add(beforeLogin(event).toString());
          }
          lines.addAll(
              Collections.nCopies(faults.nextDouble() < REPEATS ? 2 : 1, event.toString()));
        }
        for (String line : lines) {
          out.write(line + "\n");
        }
        return lines.size();
      }

      @Override
      public void close() throws IOException {
        out.close();
      }
    };
  }

  private static List<String> pages(Customer customer, boolean leaves) {
    double mood = customer.satisfaction();
    List<String> pages = new ArrayList<>();
    if (customer.chance(Customer.logistic(-0.3 + customer.appetite + 0.5 * mood))) {
      pages.add("Home");
      for (int songs = 1 + customer.times(2 * StrictMath.exp(0.2 * mood)); songs > 0; songs--) {
        pages.add("NextSong");
        sometimes(customer, -1.9 + 0.9 * mood, "Thumbs Up", pages);
        sometimes(customer, -2.2 - 1.1 * mood, "Thumbs Down", pages);
        sometimes(customer, -3.2 + 0.6 * mood, "Add to Playlist", pages);
        sometimes(customer, paid(customer) ? -6 : -2, "Roll Advert", pages);
      }
      sometimes(customer, -3.0 + 0.5 * mood, "Add Friend", pages);
      sometimes(customer, -3.0 - 0.8 * mood, "Help", pages);
      sometimes(customer, -2.8 - 0.9 * mood, paid(customer) ? "Downgrade" : "Settings", pages);
      sometimes(customer, -4, "Error", pages);
    }
    if (leaves) {
      pages.addAll(List.of("Cancel", "Cancellation Confirmation"));
    }
    return pages;
  }

  private static void sometimes(
      Customer customer, double logOdds, String page, List<String> pages) {
    if (customer.chance(Customer.logistic(logOdds))) {
      pages.add(page);
    }
  }

  private static List<ObjectNode> session(Customer customer, LocalDate date, List<String> pages) {
    List<ObjectNode> events = new ArrayList<>();
    long time = startOf(date) + customer.random.nextLong(60_000, Duration.ofHours(20).toMillis());
    for (String page : pages) {
      boolean song = page.equals("NextSong");
      int artist = (int) StrictMath.pow(ARTISTS, customer.random.nextDouble());
      double length = customer.random.nextInt(120_000, 360_000) / 1000.0;
      events.add(
          Json.MAPPER
              .createObjectNode()
              .put("artist", song ? "Artist " + artist : null)
              .put("auth", page.equals("Cancellation Confirmation") ? "Cancelled" : "Logged In")
              .put("firstName", "First" + customer.id)
              .put("gender", customer.trait(List.of("F", "M"), 1))
              .put("itemInSession", events.size())
              .put("lastName", "Last" + customer.id)
              .put("length", song ? Double.valueOf(length) : null)
              .put("level", paid(customer) ? "paid" : "free")
              .put("location", customer.trait(CITIES, 2))
              .put("method", song ? "PUT" : "GET")
              .put("page", page)
              .put("registration", startOf(customer.joined))
              .put("sessionId", date.toEpochDay() * 10_000_000 + customer.id)
              .put("song", song ? "Song " + artist + "-" + customer.random.nextInt(12) : null)
              .put("status", page.equals("Error") ? 404 : 200)
              .put("ts", time)
              .put("userAgent", customer.trait(AGENTS, 3))
              .put("userId", Integer.toString(customer.id)));
      time += song ? (long) (length * 1000) : 5_000;
    }
    return events;
  }

  private static ObjectNode beforeLogin(ObjectNode first) {
    ObjectNode guest = first.deepCopy();
    Stream.of("firstName", "gender", "lastName", "location", "registration", "userAgent")
        .forEach(guest::putNull);
    return guest
        .put("auth", "Logged Out")
        .put("page", "Login")
        .put("ts", first.get("ts").asLong() - 20_000)
        .put("userId", "");
  }

  private static boolean paid(Customer customer) {
    return customer.trait(List.of(true, true, false), 4);
  }

  private static long startOf(LocalDate date) {
    return date.atStartOfDay(ZoneOffset.UTC).toInstant().toEpochMilli();
  }
}
