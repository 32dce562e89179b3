package io.churnline.job.report.facts;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.simulate.SteadyBusiness;
import io.churnline.cli.simulate.SteadyBusiness.Rates;
import io.churnline.job.periods.Departure;
import io.churnline.job.periods.Period;
import io.churnline.job.periods.Subscriber;
import io.churnline.pipeline.time.LabelWindow;
import io.churnline.testing.Audit;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("audit")
class SubscribersAuditTest {
  private static final LocalDate FOUNDED = LocalDate.parse("2024-07-01");
  private static final LocalDate EVE = LocalDate.parse("2025-02-28");
  private static final LocalDate DATE = LocalDate.parse("2025-05-10");
  private static final YearMonth MARCH = YearMonth.of(2025, 3);
  private static final Rates RATES = new Rates(0.3, 0.03, 0.06);
  private static final Rates DOUBLED = new Rates(0.3, 0.06, 0.12);
  private static final LabelWindow WINDOW = LabelWindow.ahead(30).withGrace(7);
  private static final String CONTRACTS =
      "3% a month leave at once, 6% of contracts give 30 days' notice";

  private static SteadyBusiness business(Rates rates, long seed) {
    return new SteadyBusiness(null, 3, FOUNDED, FOUNDED, seed).at(rates);
  }

  private static SubscriberBase baseOf(Map<String, List<Period>> export, LocalDate date) {
    SubscriberBase base = new SubscriberBase(date, date, WINDOW.grace());
    export.forEach(base::add);
    return base;
  }

  private static List<Period> inForce(Map<String, List<Period>> export) {
    return export.values().stream()
        .flatMap(List::stream)
        .filter(period -> period.end() == Period.NEVER)
        .toList();
  }

  private static boolean isContract(Period period) {
    return period.amount() == 200;
  }

  @Test
  void aMonthsChurnIsThatOfItsOwnRate() {
    String world = CONTRACTS + "; both double that month";
    Audit customers = Audit.of("Customer churn by month", world);
    Audit revenue = Audit.of("Revenue churn by month", world);
    Audit.repeat(
        61_000,
        seed -> {
          SteadyBusiness business = business(RATES, seed);
          List<Period> atStart = inForce(business.periodsOn(EVE));
          // Of notices in March, only one on the 1st runs out within the month.
          ToDoubleFunction<Period> stops =
              period ->
                  period.notice() != Period.NEVER
                      ? 1
                      : DOUBLED.risk(isContract(period), isContract(period) ? 1 : 31);
          SubscriberBase base = baseOf(business.at(DOUBLED).periodsOn(DATE), DATE);
          SubscriberBase.Sum start = base.atStart().get(MARCH);
          assertThat(start.customers()).isEqualTo(atStart.size());
          customers.estimate(
              (double) base.lostIn(MARCH).customers() / (double) start.customers(),
              atStart.stream().mapToDouble(stops).average().orElseThrow());
          revenue.estimate(
              base.lostIn(MARCH).amount() / start.amount(),
              atStart.stream().mapToDouble(each -> stops.applyAsDouble(each) * each.amount()).sum()
                  / atStart.stream().mapToDouble(Period::amount).sum());
        });
    customers.assertUnbiased();
    revenue.assertUnbiased();
  }

  @Test
  void whatIsInForceGoesByTheStopAndLeavingByTheNotice() {
    Audit subscribers = Audit.of("Subscribers", CONTRACTS);
    Audit revenue = Audit.of("Monthly revenue in force", CONTRACTS);
    Audit notices = Audit.of("Have given notice", CONTRACTS);
    Audit labels = Audit.of("Labels of 1 among contracts", CONTRACTS);
    Audit.repeat(
        62_000,
        seed -> {
          SteadyBusiness business = business(RATES, seed);
          List<Period> then = inForce(business.periodsOn(EVE));
          // A later export must show the same of that day.
          Map<String, List<Period>> later = business.periodsOn(DATE);
          SubscriberBase base = baseOf(later, EVE);
          SubscriberBase.Sum notice = base.in(Subscriber.State.NOTICE);
          SubscriberBase.Sum all = base.in(Subscriber.State.SUBSCRIBED).plus(notice);
          subscribers.estimate((double) all.customers(), then.size());
          revenue.estimate(all.amount(), then.stream().mapToDouble(Period::amount).sum());
          notices.estimate(
              (double) notice.customers(),
              (double) then.stream().filter(each -> each.notice() != Period.NEVER).count());
          labels.estimate(
              later.values().stream()
                  .filter(periods -> isContract(periods.get(0)))
                  .flatMap(periods -> Departure.within(periods, Period.dayOf(EVE), WINDOW).stream())
                  .mapToInt(leaves -> leaves ? 1 : 0)
                  .average()
                  .orElseThrow(),
              0.06);
        });
    List.of(subscribers, revenue, notices, labels).forEach(Audit::assertUnbiased);
  }

  @Test
  void retentionHoldsWhileMostOfACohortIsTooNewToJudge() {
    Audit retention = Audit.of("Retention after 7 months", CONTRACTS + "; most joined since");
    Audit.repeat(
        63_000,
        seed -> {
          SubscriberBase base = baseOf(business(RATES, seed).periodsOn(DATE), DATE);
          int days = 213;
          retention.estimate(
              base.retention(base.cohorts()).get(7),
              1 - 0.7 * RATES.risk(false, days) - 0.3 * RATES.risk(true, days - 30));
        });
    retention.assertUnbiased();
  }

  @Test
  void changesOfTermsAreNoChurn() {
    Audit churn = Audit.of("Someone left", "Nobody leaves, and 3% a month change their terms");
    Audit.repeat(
        64_000,
        seed -> {
          SubscriberBase base = baseOf(business(new Rates(0.3, 0, 0), seed).periodsOn(DATE), DATE);
          churn.claim(
              base.atStart().keySet().stream().anyMatch(month -> base.lostIn(month).customers() > 0)
                  || base.retention(base.cohorts()).stream().anyMatch(share -> share < 1));
        });
    churn.assertClaimedAtMost(0);
  }
}
