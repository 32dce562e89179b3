package io.churnline.job.report.page;

import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.Stream;

/**
 * One cell of a {@link HtmlTable}.
 *
 * @param key the number to sort by; null for text
 * @param look a class of the style sheet, or null
 * @param fill from 0 to 100: the length of a bar, or the depth of a colour; or null
 * @param details further lines
 */
public record Cell(String text, String key, String look, Integer fill, List<Detail> details) {

  public record Detail(String words, String look) {}

  public static final Cell NONE = number(Double.NaN);

  public static Cell text(String text) {
    return new Cell(text, null, null, null, List.of());
  }

  /** A name from the data, which may be of any length. */
  public static Cell name(String name) {
    return text(Words.name(name));
  }

  public static Cell number(double value, String text) {
    return new Cell(
        text, Double.isFinite(value) ? Float.toString((float) value) : "", null, null, List.of());
  }

  public static Cell number(double value) {
    return number(value, Display.number(value));
  }

  public static Cell count(long value) {
    return number((double) value, Words.number(value));
  }

  public static Cell percent(double share) {
    return number(share, Display.percent(share));
  }

  public static Cell score(double value) {
    return number(value, Display.score(value));
  }

  public static Cell date(LocalDate date) {
    return text(Display.date(date)).looking("whole");
  }

  public static Cell lines(List<Detail> details) {
    return new Cell("", null, null, null, details);
  }

  public Cell looking(String newLook) {
    return new Cell(text, key, newLook, fill, details);
  }

  public Cell with(String detail) {
    return with(new Detail(detail, "aside"));
  }

  public Cell tagged(String tag) {
    return with(new Detail(tag, "tag"));
  }

  public Cell with(Detail detail) {
    return new Cell(
        text, key, look, fill, Stream.concat(details.stream(), Stream.of(detail)).toList());
  }

  public Cell filled(String newLook, double share) {
    return new Cell(
        text, key, newLook, (int) Math.round(100 * Math.max(0, Math.min(1, share))), details);
  }

  public Cell withBar(double share) {
    return filled("bar", share);
  }

  public boolean numeric() {
    return key != null;
  }
}
