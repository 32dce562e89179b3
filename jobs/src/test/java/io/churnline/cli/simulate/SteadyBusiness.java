package io.churnline.cli.simulate;

import io.churnline.job.periods.Period;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A business whose truth is known: each customer's risk is that of their plan, and nobody who has
 * left comes back. Monthly customers pay 20 and leave at once. Those on a contract pay 200 and give
 * 30 days' notice.
 */
public final class SteadyBusiness extends SubscriptionBusiness {
  private static final Tariff MONTHLY = new Tariff("monthly", 20, 1);
  private static final Tariff CONTRACT = new Tariff("contract", 200, 1);
  private static final int DAYS_OF_NOTICE = 30;

  /**
   * @param contracts the share of newcomers who sign one
   * @param monthlyChurn with {@code contractChurn}, the chance of leaving within 30 days
   */
  public record Rates(double contracts, double monthlyChurn, double contractChurn) {
    /** The chance that someone on this plan leaves within so many days. */
    public double risk(boolean contract, int days) {
      return 1 - Math.pow(1 - (contract ? contractChurn : monthlyChurn), days / 30.0);
    }
  }

  private double contracts;
  private double monthlyRisk;
  private double contractRisk;

  public SteadyBusiness(
      Path folder, double joiningEachDay, LocalDate founded, LocalDate firstLogged, long seed) {
    super(folder, joiningEachDay, founded, firstLogged, seed);
  }

  /** To be called before the first day. A later call shifts the rates from the next day on. */
  public SteadyBusiness at(Rates rates) {
    contracts = rates.contracts();
    monthlyRisk = rates.risk(false, 1);
    contractRisk = rates.risk(true, 1);
    return this;
  }

  /** Lives up to this day, and returns each customer's periods as an export then shows them. */
  public Map<String, List<Period>> periodsOn(LocalDate lastDay) {
    liveTo(lastDay);
    Map<String, List<Period>> periods = new LinkedHashMap<>();
    for (Account account : accounts) {
      periods.put(account.id, account.subscriptions.stream().map(SteadyBusiness::period).toList());
    }
    return periods;
  }

  private static Period period(Subscription row) {
    return new Period(
        Period.dayOf(row.start),
        Period.dayOf(row.end),
        Period.NEVER,
        Period.dayOf(row.notice),
        (double) row.plan.price(),
        false,
        List.of(row.plan.name()),
        Integer.MIN_VALUE,
        Period.NEVER);
  }

  @Override
  Tariff firstPlan(Account account) {
    return account.random.nextDouble() < contracts ? CONTRACT : MONTHLY;
  }

  @Override
  void live(Account account) {
    Subscription current = account.current();
    if (current.end != null || current.start.equals(today)) {
      return;
    }
    boolean monthly = current.plan.equals(MONTHLY);
    if (current.notice != null) {
      if (today.equals(current.notice.plusDays(DAYS_OF_NOTICE))) {
        end(account, "asked");
      }
    } else if (account.random.nextDouble() < (monthly ? monthlyRisk : contractRisk)) {
      current.notice = today;
      if (monthly) {
        end(account, "asked");
      }
    } else if (account.random.nextDouble() < 0.001) {
      end(account, "new terms");
      subscribe(account, current.plan);
    }
  }
}
