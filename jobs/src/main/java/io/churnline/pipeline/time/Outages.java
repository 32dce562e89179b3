package io.churnline.pipeline.time;

import io.churnline.pipeline.spec.QualitySpec;
import io.churnline.pipeline.spec.SourceSpec;
import java.time.LocalDate;
import java.time.MonthDay;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ObjectUtils;

/**
 * The stretches in which a log's feed was down, as against those in which the business was closed
 * or quiet. What is known on a day rests on no later record.
 *
 * <p>A silence is an outage once one of its days has collapsed, or once it is too long for the
 * habits of the log: four working days for one that has records on each. Days at the turn of the
 * year are no evidence of either. Nor are those that were silent a year before, in a log that
 * closes often.
 */
public final class Outages {
  /** A label that lacks more than this share of its usual records is not used. */
  private static final double BEARABLE_LOSS = 0.05;

  private static final int FEWEST_WHOLE_LABELS = 28;
  private static final int DAYS_REMEMBERED = 91;
  private static final int FEWEST_DAYS_FOR_HABIT = 28;
  private static final int FEWEST_CLOSURES_FOR_HABIT = 3;
  private static final int LONGEST_JUDGED = 366;
  // A slow feed can lack fewer by chance.
  private static final int FEWEST_LACKING = 20;
  // As a logarithm: a silence like this comes by chance less than once in 160,000 times.
  private static final double BEYOND_CHANCE = 12;
  private static final MonthDay YEAR_END = MonthDay.of(12, 22);
  private static final MonthDay NEW_YEAR = MonthDay.of(1, 2);

  /**
   * The days between two on which the feed ran.
   *
   * @param to {@link LocalDate#MAX} if it has not run since
   * @param doubtedOn the day from which records seem to be missing
   * @param provenOn the day from which it is an outage; {@link LocalDate#MAX} if it is none
   */
  private record Silence(
      LocalDate from, LocalDate to, LocalDate doubtedOn, LocalDate provenOn, Week usual) {
    Dates upTo(LocalDate day) {
      return new Dates(from, ObjectUtils.min(to, day));
    }
  }

  /** What each weekday was like before a silence. */
  private static final class Week {
    private final int[] days = new int[7];
    private final int[] running = new int[7];
    private final long[] rows = new long[7];

    double rowsOn(LocalDate day) {
      return rowsOn(FeedClock.weekday(day));
    }

    double rowsOn(int weekday) {
      return (double) rows[weekday] / Math.max(1, days[weekday]);
    }

    double mean() {
      return IntStream.range(0, 7).mapToDouble(this::rowsOn).sum() / 7;
    }

    /** Minus the logarithm of the chance that this day is silent. */
    double surpriseOn(LocalDate day) {
      int weekday = FeedClock.weekday(day);
      return -Math.log((days[weekday] - running[weekday] + 0.5) / (days[weekday] + 1));
    }
  }

  private final NavigableMap<LocalDate, Long> rows;
  private final DailyVolume volume;
  private final NavigableSet<LocalDate> running;
  private final List<Silence> silences = new ArrayList<>();
  private final boolean gapsAreNormal;
  private final Map<Integer, LocalDate> choosyFrom = new ConcurrentHashMap<>();

  /**
   * @param rows of each day that has some
   * @param activity false for a side log, which may come in bursts
   */
  public Outages(
      NavigableMap<LocalDate, Long> rows,
      SourceSpec source,
      boolean activity,
      QualitySpec quality) {
    this.rows = rows;
    this.gapsAreNormal = source.missingDays() == SourceSpec.MissingDays.NORMAL;
    this.volume = new DailyVolume(rows, source, activity, quality);
    this.running = activity ? Coverage.withoutTrickles(rows) : new TreeSet<>(rows.keySet());
    running.removeIf(day -> volume.on(day).collapsed());
    for (LocalDate day : running) {
      LocalDate next = running.higher(day);
      if (!day.plusDays(1).equals(next)) {
        judge(day.plusDays(1), next == null ? LocalDate.MAX : next.minusDays(1));
      }
    }
  }

  /** The days on which the feed ran. */
  public NavigableSet<LocalDate> running() {
    return running;
  }

  private void judge(LocalDate from, LocalDate to) {
    Week usual = weekBefore(from);
    NavigableSet<LocalDate> before = running.headSet(from, false);
    long habit =
        before.first().plusDays(FEWEST_DAYS_FOR_HABIT).isAfter(before.last())
            ? Long.MAX_VALUE
            : Coverage.longestNormalGap(Coverage.usualGap(before));
    boolean closesOften = closesOften(before.tailSet(from.minusWeeks(54), true));
    LocalDate doubtedOn = LocalDate.MAX;
    double surprise = 0;
    double lacking = 0;
    for (int past = 0; past < LONGEST_JUDGED && !from.plusDays(past).isAfter(to); past++) {
      LocalDate day = from.plusDays(past);
      if (isTurnOfYear(day)) {
        continue;
      }
      if (!closesOften || !wasSilent(day.minusWeeks(52))) {
        surprise += usual.surpriseOn(day);
        lacking += lackingOn(day, usual);
      }
      boolean doubted = past >= habit && lacking >= FEWEST_LACKING;
      boolean proven =
          volume.on(day).collapsed() || (doubted && past / 2 >= habit && surprise >= BEYOND_CHANCE);
      if (doubted || proven) {
        doubtedOn = ObjectUtils.min(doubtedOn, day);
      }
      if (proven) {
        silences.add(new Silence(from, to, doubtedOn, day, usual));
        return;
      }
    }
    if (doubtedOn.isBefore(LocalDate.MAX)) {
      silences.add(new Silence(from, to, doubtedOn, LocalDate.MAX, usual));
    }
  }

  /**
   * Most of a school's labels hold a holiday. One closure a year would instead be learnt as a fall
   * in business, just when it is over.
   */
  private static boolean closesOften(NavigableSet<LocalDate> days) {
    return days.stream().skip(1).filter(day -> days.lower(day).plusWeeks(1).isBefore(day)).count()
        >= FEWEST_CLOSURES_FOR_HABIT;
  }

  private Week weekBefore(LocalDate first) {
    Week week = new Week();
    List<Dates> earlier = knownOn(first);
    Stream.iterate(
            first.minusDays(1), day -> !day.isBefore(running.first()), day -> day.minusDays(1))
        .filter(day -> earlier.stream().noneMatch(outage -> outage.contains(day)))
        .limit(DAYS_REMEMBERED)
        .forEach(
            day -> {
              int weekday = FeedClock.weekday(day);
              week.days[weekday]++;
              week.running[weekday] += running.contains(day) ? 1 : 0;
              week.rows[weekday] += rows.getOrDefault(day, 0L);
            });
    return week;
  }

  private static boolean isTurnOfYear(LocalDate day) {
    return !MonthDay.from(day).isBefore(YEAR_END) || !MonthDay.from(day).isAfter(NEW_YEAR);
  }

  private boolean wasSilent(LocalDate day) {
    return day.isAfter(running.first()) && !running.contains(day);
  }

  private double lackingOn(LocalDate day, Week usual) {
    return Math.max(0, usual.rowsOn(day) - rows.getOrDefault(day, 0L));
  }

  private Stream<Silence> provenBy(LocalDate day) {
    return silences.stream().filter(silence -> !silence.provenOn().isAfter(day));
  }

  /** The outages up to this day, as they were known on it. */
  public List<Dates> knownOn(LocalDate day) {
    return provenBy(day).map(outage -> outage.upTo(day)).toList();
  }

  /** The share of the usual records that outages have taken from a label. */
  public double lossIn(LocalDate asOfDate, int horizon) {
    return loss(provenBy(asOfDate.plusDays(horizon)), asOfDate, horizon);
  }

  /**
   * Whether a label lacks too much to be used. One that ends in a doubtful silence waits until that
   * has turned out to be no outage.
   */
  public boolean spoil(LocalDate asOfDate, int horizon, LocalDate today) {
    LocalDate end = asOfDate.plusDays(horizon);
    Stream<Silence> lost =
        silences.stream()
            .filter(each -> !each.doubtedOn().isAfter(end))
            .filter(each -> each.provenOn().isBefore(LocalDate.MAX) || !today.isAfter(each.to()));
    return loss(lost, asOfDate, horizon) > BEARABLE_LOSS && canChoose(horizon, end);
  }

  /** The same, by what has come to light since the label's last day. */
  public boolean turnOutToSpoil(LocalDate asOfDate, int horizon, LocalDate today) {
    return loss(provenBy(today), asOfDate, horizon) > BEARABLE_LOSS && canChoose(horizon, today);
  }

  /**
   * Whether there are whole labels to learn from instead, by this day. A school whose terms are
   * shorter than the horizon never has any.
   */
  private boolean canChoose(int horizon, LocalDate day) {
    return !gapsAreNormal
        || !day.isBefore(choosyFrom.computeIfAbsent(horizon, this::dayOfEnoughWholeLabels));
  }

  private LocalDate dayOfEnoughWholeLabels(int horizon) {
    return running
        .first()
        .datesUntil(running.last())
        .filter(date -> lossIn(date, horizon) <= BEARABLE_LOSS)
        .skip(FEWEST_WHOLE_LABELS - 1)
        .findFirst()
        .map(date -> date.plusDays(horizon))
        .orElse(LocalDate.MAX);
  }

  private double loss(Stream<Silence> lost, LocalDate asOfDate, int horizon) {
    Dates window = new Dates(asOfDate.plusDays(1), asOfDate.plusDays(horizon));
    return lost.filter(each -> !each.from().isAfter(window.to()) && each.to().isAfter(asOfDate))
        .mapToDouble(
            each -> {
              List<LocalDate> days = window.each();
              double lacking =
                  days.stream()
                      .filter(each.upTo(window.to())::contains)
                      .mapToDouble(day -> lackingOn(day, each.usual()))
                      .sum();
              return lacking == 0
                  ? 0
                  : lacking / days.stream().mapToDouble(each.usual()::rowsOn).sum();
            })
        .sum();
  }

  /** How the features of this date count the log's days. */
  public FeedClock clockOn(LocalDate date) {
    NavigableMap<Integer, FeedClock.Day> days = new TreeMap<>();
    List<Double> week = List.of();
    for (Silence outage : provenBy(date).toList()) {
      Week usual = outage.usual();
      for (LocalDate day : outage.upTo(date).each()) {
        double lacking = lackingOn(day, usual);
        days.put(
            (int) day.toEpochDay(),
            new FeedClock.Day(
                lacking / usual.mean(), (usual.rowsOn(day) - lacking) / usual.mean()));
      }
      week = IntStream.range(0, 7).mapToObj(day -> usual.rowsOn(day) / usual.mean()).toList();
    }
    return new FeedClock(days, week);
  }
}
