package io.churnline.job.report.page;

import java.util.List;

/**
 * A titled card.
 *
 * @param note how to read it; may be null
 * @param views the reader chooses one, if there are several
 */
public record Panel(String title, String note, boolean wide, List<View> views) {

  /** Has one of the last four. */
  public record View(String name, Chart chart, HtmlTable grid, String text, Profit profit) {
    public static View of(String name, Chart chart) {
      return new View(name, chart, null, null, null);
    }

    public static View of(String name, HtmlTable grid) {
      return new View(name, null, grid, null, null);
    }
  }

  /**
   * The calculator's assumptions at the start.
   *
   * @param curve the customers expected to leave against the number contacted
   */
  public record Profit(String offerCost, String customerValue, String savePercent, Chart curve) {}

  public static Panel of(String title, String note, Chart chart) {
    return choice(title, note, List.of(View.of(title, chart)));
  }

  public static Panel of(String title, String note, HtmlTable grid) {
    return choice(title, note, grid.rows().isEmpty() ? List.of() : List.of(View.of(title, grid)));
  }

  public static Panel of(String title, String note, Profit profit) {
    return choice(title, note, List.of(new View(title, null, null, null, profit)));
  }

  public static Panel ofLines(String title, String note, List<String> lines) {
    View text = new View(title, null, null, String.join("\n", lines), null);
    return choice(title, note, lines.isEmpty() ? List.of() : List.of(text));
  }

  public static Panel choice(String title, String note, List<View> views) {
    return new Panel(title, note, false, views);
  }

  public Panel widened() {
    return new Panel(title, note, true, views);
  }

  public boolean hasChoice() {
    return views.size() > 1;
  }
}
