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

  public static Page page(Facts facts, Presentation shown, String fingerprint) {
    ReportInputs inputs = facts.inputs();
    List<Section> sections = new ArrayList<>();
    facts.results().ifPresent(results -> sections.add(new CampaignSection(facts, results).build()));
    sections.add(shown.today().apply(facts).build(shown));
    facts
        .subscribers()
        .ifPresent(base -> sections.add(new SubscribersSection(facts, base).build()));
    if (inputs.timing().predicts()) {
      facts.list().ifPresent(list -> sections.add(shown.action().apply(facts, list)));
    }
    if (!inputs.monitoring().drifts().isEmpty()) {
      sections.add(shown.tracking().apply(facts).build());
    }
    facts.card().ifPresent(card -> sections.add(new ModelSection(inputs, card).build(shown)));
    facts
        .groups()
        .ifPresent(groups -> sections.add(new GroupSection(inputs, groups, shown).build()));
    sections.add(new DataSection(facts).build(shown));
    String title = inputs.pipeline().target().title();
    return new Page(
        inputs.pipeline().name(), Display.date(inputs.date()), title, fingerprint, sections);
  }
}
