package io.churnline.job.report.sections;

import io.churnline.job.periods.Subscriber.State;
import io.churnline.job.periods.ValueAtRisk;
import io.churnline.job.report.facts.Facts;
import io.churnline.job.report.facts.SubscriberBase;
import io.churnline.job.report.facts.SubscriberBase.Sum;
import io.churnline.job.report.page.Cell;
import io.churnline.job.report.page.Chart;
import io.churnline.job.report.page.Chart.Style;
import io.churnline.job.report.page.Chart.Unit;
import io.churnline.job.report.page.Display;
import io.churnline.job.report.page.HtmlTable;
import io.churnline.job.report.page.Listing;
import io.churnline.job.report.page.Panel;
import io.churnline.job.report.page.Panel.View;
import io.churnline.job.report.page.Section;
import io.churnline.support.Words;
import java.time.YearMonth;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;

/** What billing shows without a model: who pays, who is on the way out, and how many have left. */
final class SubscribersSection {
  private static final List<Style> NEWEST_FIRST =
      List.of(Style.MAIN, Style.SECOND, Style.THIRD, Style.FOURTH);

  private final SubscriberBase base;
  private final Facts facts;
  private final boolean priced;
  private final Section section = new Section("subscribers", "Subscribers");

  SubscribersSection(Facts facts, SubscriberBase base) {
    this.facts = facts;
    this.base = base;
    this.priced = ValueAtRisk.isKnown(facts.inputs().pipeline());
  }

  Section build() {
    Sum notice = base.in(State.NOTICE);
    Sum grace = base.in(State.GRACE);
    Sum inForce = base.in(State.SUBSCRIBED).plus(notice);
    section.say(
        "There are %s%s."
            .formatted(
                Words.counted(inForce.customers(), "subscriber"),
                priced ? ", who pay " + Words.rounded(inForce.amount()) + " a month" : ""));
    section.figure("Subscribers", Words.number(inForce.customers()), "With a period in force");
    if (priced) {
      section.figure("Monthly revenue in force", Words.rounded(inForce.amount()), null);
    }
    section.figure(
        "Have given notice", Words.number(notice.customers()), paying(notice, "Not scored"));
    section.figure(
        "In grace", Words.number(grace.customers()), paying(grace, "Stopped, and may yet renew"));
    if (!base.atStart().isEmpty()) {
      YearMonth last = base.atStart().lastKey();
      section.say(
          "Of those at the start of %s, %s left in that month%s."
              .formatted(
                  name(last),
                  Display.percent(customerChurn(last)),
                  priced
                      ? ", with " + Display.percent(revenueChurn(last)) + " of the revenue"
                      : ""));
      section.add(byMonth());
    }
    section.add(retention());
    section.add(leaving(notice.customers() + grace.customers()).widened());
    return section;
  }

  private String paying(Sum sum, String note) {
    return priced ? Words.rounded(sum.amount()) + " a month. " + note : note;
  }

  private double customerChurn(YearMonth month) {
    return (double) base.lostIn(month).customers() / base.atStart().get(month).customers();
  }

  private double revenueChurn(YearMonth month) {
    return base.lostIn(month).amount() / base.atStart().get(month).amount();
  }

  private Panel byMonth() {
    Set<YearMonth> months = base.atStart().keySet();
    List<String> names = months.stream().map(SubscribersSection::name).toList();
    Chart chart =
        Chart.bars(null, names, "Lost in the month", Unit.SHARE)
            .bar("Customers", Style.MAIN, months, this::customerChurn);
    Listing<YearMonth> table =
        new Listing<>(base.atStart().descendingKeySet())
            .column("Month", month -> Cell.text(name(month)).looking("whole"))
            .column("At its start", month -> Cell.count(base.atStart().get(month).customers()))
            .column("Left", month -> Cell.count(base.lostIn(month).customers()))
            .column("Customer churn", month -> Cell.percent(customerChurn(month)));
    if (priced) {
      chart.bar("Revenue", Style.SECOND, months, this::revenueChurn);
      table.column("Revenue lost", month -> Cell.count(Math.round(base.lostIn(month).amount())));
      table.column("Revenue churn", month -> Cell.percent(revenueChurn(month)));
    }
    return Panel.choice(
        "Churn by month",
        "Of the customers at a month's start, those whose last period stopped in it. Plan changes and late renewals are not churn."
            + (base.in(State.NOTICE).customers() == 0
                ? ""
                : " Whoever gives notice counts here once they stop paying, and in the risks from the day of the notice."),
        List.of(View.of("Chart", chart), View.of("Table", table.table())));
  }

  // Each line is of a quarter, a half-year or whole years: as short as lets all history fit.
  private Panel retention() {
    long span = ChronoUnit.MONTHS.between(base.cohorts().first(), base.cohorts().last()) + 1;
    int months = span <= 12 ? 3 : span <= 24 ? 6 : 12 * (int) ((span + 47) / 48);
    NavigableMap<Integer, List<YearMonth>> groups =
        base.cohorts().stream()
            .collect(
                Collectors.groupingBy(
                    month -> (12 * month.getYear() + month.getMonthValue() - 1) / months,
                    TreeMap::new,
                    Collectors.toList()));
    Chart chart =
        Chart.lines("Months since first subscribing", Unit.COUNT, "Still subscribed", Unit.WHOLE);
    for (List<YearMonth> cohort : groups.descendingMap().values()) {
      List<Double> shares = base.retention(cohort);
      if (shares.size() > 1 && chart.series().size() < NEWEST_FIRST.size()) {
        chart.line(
            name(cohort.get(0)) + " to " + name(cohort.get(cohort.size() - 1)),
            NEWEST_FIRST.get(chart.series().size()),
            IntStream.range(0, shares.size()).boxed().toList(),
            age -> age,
            shares::get);
      }
    }
    return Panel.choice(
        "Retention by starting cohort",
        "The share who have stayed without a break.",
        chart.series().isEmpty() ? List.of() : List.of(View.of("Retention", chart)));
  }

  private Panel leaving(long all) {
    Listing<SubscriberBase.Leaver> leavers =
        new Listing<>(base.leavers())
            .column("Customer", each -> Cell.text(each.id()).looking("id"))
            .column(
                "State",
                each -> Cell.text(each.state() == State.NOTICE ? "Gave notice" : "In grace"))
            .column(
                "Since",
                each ->
                    Cell.number((double) each.since().toEpochDay(), Display.date(each.since())));
    if (priced) {
      leavers.column("Monthly amount", each -> Cell.number(each.value()));
    }
    HtmlTable table = leavers.table().looking("list");
    String part =
        all > table.rows().size()
            ? Words.number(table.rows().size()) + " of " + Words.number(all) + ". "
            : "";
    int grace = facts.inputs().pipeline().window().grace();
    return Panel.of(
        "On their way out",
        part
            + "They have given notice, or stopped within the last "
            + Words.counted(grace, "day")
            + ". 'churnline export --table leaving' writes them all.",
        table);
  }

  private static String name(YearMonth month) {
    return StringUtils.substringAfter(Display.date(month.atDay(1)), " ");
  }
}
