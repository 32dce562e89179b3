package io.churnline.cli.simulate;

import io.churnline.job.periods.Period;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A simulated company that bills by the month or year. Customers change plans, give notice, miss
 * payments and come back, and some pay without ever using the product. One seed gives the same
 * history, however far it is run.
 */
public final class SubscriptionBusiness {
  private static final List<String> PLANS =
      List.of("basic", "plus", "team", "yearly", "monthly", "contract");
  private static final List<Integer> PRICES = List.of(9, 19, 49, 15, 20, 200);
  // The plans from here on are sold only at steady rates.
  private static final int MONTHLY = 4;
  private static final int CONTRACT = 5;
  private static final int DAYS_OF_NOTICE = 30;
  private static final List<String> CHANNELS = List.of("search", "referral", "promotion");
  private static final int DAYS_OF_RETRIES = 10;

  /**
   * A business whose truth is known: each customer's risk is that of their plan, and nobody who has
   * left comes back. Monthly customers pay 20 and leave at once. Those on a contract pay 200 and
   * give 30 days' notice.
   *
   * @param contracts the share of newcomers who sign one
   * @param monthlyChurn with {@code contractChurn}, the chance of leaving within 30 days
   */
  public record Rates(double contracts, double monthlyChurn, double contractChurn) {
    /** The chance that someone on this plan leaves within so many days. */
    public double risk(boolean contract, int days) {
      return 1 - Math.pow(1 - (contract ? contractChurn : monthlyChurn), days / 30.0);
    }
  }

  /** One row of billing. */
  private static final class Subscription {
    int number;
    int plan;
    LocalDate start;
    LocalDate renews;
    LocalDate notice;
    LocalDate end;
    int invoices;
    String reason = "";

    Period period() {
      return new Period(
          Period.dayOf(start),
          Period.dayOf(end),
          Period.NEVER,
          Period.dayOf(notice),
          (double) PRICES.get(plan),
          false,
          List.of(PLANS.get(plan)),
          Integer.MIN_VALUE,
          Period.NEVER);
    }
  }

  private final class Account {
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
  private final List<Account> accounts = new ArrayList<>();
  private final StringBuilder usage = new StringBuilder("customer,day,sessions,minutes\n");
  private final StringBuilder payments = new StringBuilder("customer,paid_at,result\n");
  private int subscriptionCount;
  private LocalDate today;
  private Rates rates;
  private double[] dailyRisks;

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

  /** To be called before the first day. A later call shifts the rates from the next day on. */
  public SubscriptionBusiness at(Rates steady) {
    rates = steady;
    dailyRisks = new double[] {steady.risk(false, 1), steady.risk(true, 1)};
    return this;
  }

  /** Lives up to this day, and returns each customer's periods as an export then shows them. */
  public Map<String, List<Period>> periodsOn(LocalDate lastDay) {
    liveTo(lastDay);
    Map<String, List<Period>> periods = new LinkedHashMap<>();
    accounts.forEach(
        account ->
            periods.put(
                account.id, account.subscriptions.stream().map(Subscription::period).toList()));
    return periods;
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
                    PRICES.get(row.plan),
                    PLANS.get(row.plan),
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

  private void liveTo(LocalDate lastDay) {
    while (today.isBefore(lastDay)) {
      today = today.plusDays(1);
      for (int joining = (int) (2 * joiningEachDay * seeds.nextDouble() + 0.5);
          joining > 0;
          joining--) {
        Account account = new Account();
        accounts.add(account);
        subscribe(account, firstPlan(account));
      }
      accounts.forEach(rates == null ? this::live : this::liveSteadily);
    }
  }

  private int firstPlan(Account account) {
    if (rates == null) {
      return account.random.nextInt(MONTHLY);
    }
    return account.random.nextDouble() < rates.contracts() ? CONTRACT : MONTHLY;
  }

  private void liveSteadily(Account account) {
    Subscription current = account.current();
    if (current.end != null || current.start.equals(today)) {
      return;
    }
    if (current.notice != null) {
      if (today.equals(current.notice.plusDays(DAYS_OF_NOTICE))) {
        end(account, "asked");
      }
    } else if (account.random.nextDouble() < dailyRisks[current.plan - MONTHLY]) {
      current.notice = today;
      if (current.plan == MONTHLY) {
        end(account, "asked");
      }
    } else if (account.random.nextDouble() < 0.001) {
      end(account, "new terms");
      subscribe(account, current.plan);
    }
  }

  private void live(Account account) {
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
      subscribe(account, (current.plan + 1 + random.nextInt(MONTHLY - 1)) % MONTHLY);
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
      current.renews = current.start.plusMonths(++current.invoices * monthsOf(current.plan));
    } else if (!retry) {
      account.unpaidSince = today;
    } else if (today.equals(account.unpaidSince.plusDays(DAYS_OF_RETRIES))) {
      end(account, "unpaid");
    }
  }

  private void end(Account account, String reason) {
    account.current().end = today;
    account.current().reason = reason;
    account.unpaidSince = null;
  }

  private void subscribe(Account account, int plan) {
    Subscription row = new Subscription();
    row.number = ++subscriptionCount;
    row.plan = plan;
    row.start = today;
    row.renews = today.plusMonths(monthsOf(plan));
    row.invoices = 1;
    account.subscriptions.add(row);
  }

  private static long monthsOf(int plan) {
    return PLANS.get(plan).equals("yearly") ? 12 : 1;
  }
}
