package io.churnline.job.report.page;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A table. A heading is aligned as the first cell below it.
 *
 * @param look a class of the style sheet. The reader can sort and search a "list", and on a phone
 *     the last column of a "ranking" goes under the others
 */
public record HtmlTable(String look, List<String> titles, List<List<Cell>> rows) {

  public record Heading(String text, boolean numeric) {}

  public static HtmlTable of(String... titles) {
    return new HtmlTable("plain", List.of(titles), new ArrayList<>());
  }

  public HtmlTable looking(String newLook) {
    return new HtmlTable(newLook, titles, rows);
  }

  public HtmlTable row(Cell... cells) {
    rows.add(List.of(cells));
    return this;
  }

  public List<Heading> headings() {
    return IntStream.range(0, titles.size())
        .mapToObj(i -> new Heading(titles.get(i), !rows.isEmpty() && rows.get(0).get(i).numeric()))
        .toList();
  }
}
