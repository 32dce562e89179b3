package io.churnline.job.report.sections;

import io.churnline.job.report.facts.Facts;
import io.churnline.job.report.facts.ReportInputs;
import io.churnline.job.report.page.Display;
import io.churnline.job.report.page.Page;
import io.churnline.job.report.page.Section;
import java.util.ArrayList;
import java.util.List;

/** Puts the facts into words, tables and charts, in the order of the page. */
public final class Sections {
  private Sections() {}

  public static Page page(Facts facts, String inputs) {
    ReportInputs known = facts.known();
    List<Section> sections = new ArrayList<>();
    sections.add(new TodaySection(facts).build());
    facts
        .list()
        .ifPresent(
            list -> {
              if (!known.retrospective()) {
                sections.add(
                    known.churn()
                        ? new ContactSection(facts, list).build()
                        : TotalsSection.of(list));
              }
            });
    if (!known.monitoring().drifts().isEmpty()) {
      sections.add(new TrackingSection(facts).build());
    }
    facts.card().ifPresent(card -> sections.add(new ModelSection(known, card).build()));
    sections.add(new DataSection(facts).build());
    return new Page(
        known.pipeline().name(),
        Display.date(known.date()),
        known.pipeline().target().title(),
        inputs,
        sections);
  }
}
