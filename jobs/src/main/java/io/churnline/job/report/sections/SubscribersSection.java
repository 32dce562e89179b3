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
import io.churnline.job.report.page.Panel;
import io.churnline.job.report.page.Panel.View;
import io.churnline.job.report.page.Section;
import io.churnline.support.Words;
import java.time.YearMonth;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
                priced ? ", who pay " + Display.rounded(inForce.amount()) + " a month" : ""));
    section.figure("Subscribers", Words.number(inForce.customers()), "With a period in force");
    if (priced) {
      section.figure("Monthly revenue in force", Display.rounded(inForce.amount()), null);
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
                  Display.percent(churn(last, sum -> (double) sum.customers())),
                  priced
                      ? ", with " + Display.percent(churn(last, Sum::amount)) + " of the revenue"
                      : ""));
      section.add(byMonth());
    }
    section.add(retention());
    section.add(leaving(notice.customers() + grace.customers()).widened());
    return section;
  }

  private String paying(Sum sum, String note) {
    return priced ? Display.rounded(sum.amount()) + " a month. " + note : note;
  }

  private double churn(YearMonth month, ToDoubleFunction<Sum> of) {
    return of.applyAsDouble(base.lostIn(month)) / of.applyAsDouble(base.atStart().get(month));
  }

  private Panel byMonth() {
    Set<YearMonth> months = base.atStart().keySet();
    Chart chart =
        Chart.bars(
                null,
                months.stream().map(SubscribersSection::name).toList(),
                "Lost in the month",
                Unit.SHARE)
            .bar(
                "Customers",
                Style.MAIN,
                months,
                month -> churn(month, sum -> (double) sum.customers()));
    List<String> titles =
        new ArrayList<>(List.of("Month", "At its start", "Left", "Customer churn"));
    if (priced) {
      chart.bar("Revenue", Style.SECOND, months, month -> churn(month, Sum::amount));
      titles.addAll(List.of("Revenue lost", "Revenue churn"));
    }
    HtmlTable table = HtmlTable.of(titles);
    base.atStart()
        .descendingMap()
        .forEach(
            (month, start) ->
                table.row(
                    Stream.of(
                            Cell.text(name(month)).looking("whole"),
                            Cell.count(start.customers()),
                            Cell.count(base.lostIn(month).customers()),
                            Cell.percent(churn(month, sum -> (double) sum.customers())),
                            Cell.count(Math.round(base.lostIn(month).amount())),
                            Cell.percent(churn(month, Sum::amount)))
                        .limit(titles.size())
                        .toList()));
    return Panel.choice(
        "Churn by month",
        "Of the customers at a month's start, those whose last period stopped in it. Plan changes and late renewals are not churn."
            + (base.in(State.NOTICE).customers() == 0
                ? ""
                : " Whoever gives notice counts here once they stop paying, and in the risks from the day of the notice."),
        List.of(View.of("Chart", chart), View.of("Table", table)));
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
    List<String> titles =
        priced
            ? List.of("Customer", "State", "Since", "Monthly amount")
            : List.of("Customer", "State", "Since");
    HtmlTable table = HtmlTable.list(titles);
    for (SubscriberBase.Leaver leaver : base.leavers()) {
      table.row(
          Stream.of(
                  Cell.text(leaver.id()).looking("id"),
                  Cell.text(leaver.state() == State.NOTICE ? "Gave notice" : "In grace"),
                  Cell.number((double) leaver.since().toEpochDay(), Display.date(leaver.since())),
                  Cell.number(leaver.value()))
              .limit(titles.size())
              .toList());
    }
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
