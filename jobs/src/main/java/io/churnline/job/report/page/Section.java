package io.churnline.job.report.page;

import java.util.ArrayList;
import java.util.List;

/** One part of the page: its point in a sentence or two, then warnings, key figures and panels. */
public record Section(
    String id,
    String title,
    List<String> lead,
    List<String> warnings,
    List<Figure> figures,
    List<Panel> panels) {

  /** A key figure. The note may be null. */
  public record Figure(String label, String value, String note) {}

  public Section(String id, String title) {
    this(id, title, new ArrayList<>(), new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
  }

  public void say(String sentence) {
    lead.add(sentence);
  }

  public void warn(String warning) {
    warnings.add(Display.line(warning));
  }

  public void figure(String label, String value, String note) {
    figures.add(new Figure(label, value, note));
  }

  public void add(String title, String note, Chart chart) {
    add(Panel.of(title, note, chart));
  }

  public void add(String title, String note, HtmlTable grid) {
    add(Panel.of(title, note, grid));
  }

  /** Leaves out a panel that has nothing to show. */
  public void add(Panel panel) {
    if (!panel.views().isEmpty()) {
      panels.add(panel);
    }
  }
}
