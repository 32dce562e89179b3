package io.churnline.cli.simulate;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A simulated company that bills by the month or year. Customers change plans, give notice, miss
 * payments and come back, and some pay without ever using the product. One seed gives the same
 * history, however far it is run.
 */
public class SubscriptionBusiness {
  private static final List<Tariff> PLANS =
      List.of(
          new Tariff("basic", 9, 1),
          new Tariff("plus", 19, 1),
          new Tariff("team", 49, 1),
          new Tariff("yearly", 15, 12));
  private static final List<String> CHANNELS = List.of("search", "referral", "promotion");
  private static final int DAYS_OF_RETRIES = 10;

  /** A plan, with what it costs a month and for how many it is billed at once. */
  record Tariff(String name, int price, long months) {}

  /** One row of billing. */
  static final class Subscription {
    int number;
    Tariff plan;
    LocalDate start;
    LocalDate renews;
    LocalDate notice;
    LocalDate end;
    int invoices;
    String reason = "";
  }

  final class Account {
    final String id = "cus_" + (1001 + accounts.size());
    final SplittableRandom random = seeds.split();
    final int channel = random.nextInt(CHANNELS.size());
    final boolean silent = random.nextDouble() < 0.12;
    final boolean shakyCard = random.nextDouble() < 0.2;
    final List<Subscription> subscriptions = new ArrayList<>();
    double interest = random.nextGaussian();
    LocalDate unpaidSince;

    Subscription current() {
      return subscriptions.get(subscriptions.size() - 1);
    }
  }

  private final Path folder;
  private final SplittableRandom seeds;
  private final LocalDate firstLogged;
  private final double joiningEachDay;
  final List<Account> accounts = new ArrayList<>();
  private final StringBuilder usage = new StringBuilder("customer,day,sessions,minutes\n");
  private final StringBuilder payments = new StringBuilder("customer,paid_at,result\n");
  private int subscriptionCount;
  LocalDate today;

  /**
   * @param firstLogged the logs begin later than billing does, as they do at most companies
   */
  public SubscriptionBusiness(
      Path folder, double joiningEachDay, LocalDate founded, LocalDate firstLogged, long seed) {
    this.folder = folder;
    this.joiningEachDay = joiningEachDay;
    this.today = founded.minusDays(1);
    this.firstLogged = firstLogged;
    this.seeds = new SplittableRandom(seed);
  }

  /**
   * Overwrites billing.csv, usage.csv and payments.csv, and returns the number of subscriptions.
   */
  public int exportOn(LocalDate lastDay) throws IOException {
    liveTo(lastDay);
    StringBuilder billing =
        new StringBuilder(
            "subscription,customer,start_date,canceled_at,ended_at,mrr,plan,channel,status,current_period_end,invoices,reason\n");
    for (Account account : accounts) {
      for (Subscription row : account.subscriptions) {
        billing.append(
            Stream.of(
                    "sub_" + row.number,
                    account.id,
                    row.start,
                    row.notice,
                    row.end,
                    row.plan.price(),
                    row.plan.name(),
                    CHANNELS.get(account.channel),
                    row.end == null ? "active" : "canceled",
                    row.renews,
                    row.invoices,
                    row.reason)
                .map(cell -> Objects.toString(cell, ""))
                .collect(Collectors.joining(",", "", "\n")));
      }
    }
    Files.createDirectories(folder);
    Files.writeString(folder.resolve("billing.csv"), billing);
    Files.writeString(folder.resolve("usage.csv"), usage);
    Files.writeString(folder.resolve("payments.csv"), payments);
    return subscriptionCount;
  }

  void liveTo(LocalDate lastDay) {
    while (today.isBefore(lastDay)) {
      today = today.plusDays(1);
      for (int joining = (int) (2 * joiningEachDay * seeds.nextDouble() + 0.5);
          joining > 0;
          joining--) {
        Account account = new Account();
        accounts.add(account);
        subscribe(account, firstPlan(account));
      }
      accounts.forEach(this::live);
    }
  }

  Tariff firstPlan(Account account) {
    return PLANS.get(account.random.nextInt(PLANS.size()));
  }

  void live(Account account) {
    SplittableRandom random = account.random;
    Subscription current = account.current();
    account.interest = 0.99 * account.interest + 0.14 * random.nextGaussian();
    if (current.end != null) {
      // A card is often mended within days. Others come back after months, if at all.
      boolean mending = current.reason.equals("unpaid") && today.isBefore(current.end.plusDays(6));
      if (random.nextDouble() < (mending ? 0.08 : 0.0008)) {
        subscribe(account, current.plan);
      }
      return;
    }
    use(account);
    double restless = account.silent ? 0.5 : Math.exp(-1.3 * account.interest);
    if (today.equals(current.renews) && current.notice != null) {
      end(account, "asked");
    } else if (today.equals(current.renews) || account.unpaidSince != null) {
      charge(account);
    } else if (current.notice == null
        && random.nextDouble() < 0.0011 * restless * (account.channel == 2 ? 1.8 : 1)) {
      current.notice = today;
      if (random.nextBoolean()) {
        end(account, "asked");
      }
    } else if (current.notice == null && random.nextDouble() < 0.001) {
      end(account, "plan change");
      int other = PLANS.indexOf(current.plan) + 1 + random.nextInt(PLANS.size() - 1);
      subscribe(account, PLANS.get(other % PLANS.size()));
    }
  }

  private void use(Account account) {
    double chance = 1 / (1 + Math.exp(1.2 - 1.3 * account.interest));
    int sessions = 1 + account.random.nextInt(3);
    long minutes =
        Math.round(
            sessions * 12 * Math.exp(0.4 * (account.interest + account.random.nextGaussian())));
    if (account.random.nextDouble() < chance && !account.silent && !today.isBefore(firstLogged)) {
      usage.append("%s,%s,%s,%s\n".formatted(account.id, today, sessions, minutes));
    }
  }

  private void charge(Account account) {
    Subscription current = account.current();
    boolean retry = account.unpaidSince != null;
    boolean paid = account.random.nextDouble() < (retry ? 0.1 : account.shakyCard ? 0.8 : 0.99);
    if (!today.isBefore(firstLogged)) {
      payments.append("%s,%s,%s\n".formatted(account.id, today, paid ? "paid" : "failed"));
    }
    if (paid) {
      account.unpaidSince = null;
      current.renews = current.start.plusMonths(++current.invoices * current.plan.months());
    } else if (!retry) {
      account.unpaidSince = today;
    } else if (today.equals(account.unpaidSince.plusDays(DAYS_OF_RETRIES))) {
      end(account, "unpaid");
    }
  }

  void end(Account account, String reason) {
    account.current().end = today;
    account.current().reason = reason;
    account.unpaidSince = null;
  }

  void subscribe(Account account, Tariff plan) {
    Subscription row = new Subscription();
    row.number = ++subscriptionCount;
    row.plan = plan;
    row.start = today;
    row.renews = today.plusMonths(plan.months());
    row.invoices = 1;
    account.subscriptions.add(row);
  }
}
