package io.churnline.job.report.page;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A table. A heading is aligned as the first cell below it.
 *
 * @param look a class of the style sheet
 */
public record HtmlTable(String look, List<String> titles, List<List<Cell>> rows) {

  public record Heading(String text, boolean numeric) {}

  public static HtmlTable of(String... titles) {
    return of(List.of(titles));
  }

  public static HtmlTable of(List<String> titles) {
    return new HtmlTable("plain", titles, new ArrayList<>());
  }

  /** One that the reader can sort and search. */
  public static HtmlTable list(List<String> titles) {
    return new HtmlTable("list", titles, new ArrayList<>());
  }

  /** A list whose last column goes under the others on a phone. */
  public static HtmlTable ranking(List<String> titles) {
    return new HtmlTable("list ranking", titles, new ArrayList<>());
  }

  public HtmlTable row(Cell... cells) {
    return row(List.of(cells));
  }

  public HtmlTable row(List<Cell> cells) {
    rows.add(cells);
    return this;
  }

  public List<Heading> headings() {
    return IntStream.range(0, titles.size())
        .mapToObj(i -> new Heading(titles.get(i), !rows.isEmpty() && rows.get(0).get(i).numeric()))
        .toList();
  }
}
