package io.churnline.job.report.page;

import io.churnline.support.Json;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * What the page's script draws.
 *
 * @param labels of the bars; null for lines
 */
public record Chart(Axis x, Axis y, List<String> labels, List<Series> series) {
  private static final MathContext DIGITS = new MathContext(6);

  /** How an axis writes its numbers. A date is counted in days from 1970. */
  public enum Unit {
    NUMBER,
    /** From 0, as high as needed. */
    COUNT,
    /** From 0%, as high as needed. */
    SHARE,
    /** From 0% to 100%. */
    WHOLE,
    DATE
  }

  public enum Style {
    MAIN,
    SECOND,
    THIRD,
    FOURTH,
    MAIN_DASHED,
    SECOND_DASHED,
    BASELINE,
    LIMIT
  }

  public record Axis(String title, Unit unit) {}

  /** A value that is undefined is null, and leaves a gap. */
  public record Series(String name, Style style, List<Double> x, List<Double> y) {}

  public static Chart lines(String xTitle, Unit x, String yTitle, Unit y) {
    return new Chart(new Axis(xTitle, x), new Axis(yTitle, y), null, new ArrayList<>());
  }

  public static Chart overTime(String yTitle, Unit y) {
    return lines(null, Unit.DATE, yTitle, y);
  }

  public static Chart bars(String xTitle, List<String> labels, String yTitle, Unit y) {
    return new Chart(new Axis(xTitle, null), new Axis(yTitle, y), labels, new ArrayList<>());
  }

  public static Chart stackedByDay(List<LocalDate> days, String yTitle) {
    return new Chart(
        new Axis(null, Unit.DATE),
        new Axis(yTitle, Unit.COUNT),
        days.stream().map(Display::date).toList(),
        new ArrayList<>());
  }

  /** The labels 1, 2, 3 and so on. */
  public static List<String> numbered(int count) {
    return IntStream.rangeClosed(1, count).mapToObj(Integer::toString).toList();
  }

  public <T> Chart line(
      String name,
      Style style,
      Collection<T> points,
      ToDoubleFunction<T> x,
      ToDoubleFunction<T> y) {
    series.add(new Series(name, style, values(points, x), values(points, y)));
    return this;
  }

  public <T> Chart byDate(
      String name, Style style, Map<LocalDate, T> points, ToDoubleFunction<T> y) {
    return line(
        name,
        style,
        points.entrySet(),
        point -> (double) point.getKey().toEpochDay(),
        point -> y.applyAsDouble(point.getValue()));
  }

  /** A straight line to compare with. */
  public Chart baseline(String name, double fromX, double fromY, double toX, double toY) {
    series.add(new Series(name, Style.BASELINE, List.of(fromX, toX), List.of(fromY, toY)));
    return this;
  }

  public <T> Chart bar(String name, Style style, Collection<T> bars, ToDoubleFunction<T> y) {
    series.add(new Series(name, style, null, values(bars, y)));
    return this;
  }

  public String json() {
    return Json.write(this);
  }

  private static <T> List<Double> values(Collection<T> points, ToDoubleFunction<T> value) {
    return points.stream().map(point -> shortened(value.applyAsDouble(point))).toList();
  }

  private static Double shortened(double value) {
    if (!Double.isFinite(value)) {
      return null;
    }
    return Math.abs(value) >= 1e5
        ? Math.rint(value)
        : BigDecimal.valueOf(value).round(DIGITS).doubleValue();
  }
}
