package io.churnline.job.report.sections;

import io.churnline.job.report.facts.ReportInputs;
import io.churnline.job.report.page.Cell;
import io.churnline.job.report.page.Chart;
import io.churnline.job.report.page.Chart.Style;
import io.churnline.job.report.page.Chart.Unit;
import io.churnline.job.report.page.Display;
import io.churnline.job.report.page.HtmlTable;
import io.churnline.job.report.page.Listing;
import io.churnline.job.report.page.Panel;
import io.churnline.job.report.page.Section;
import io.churnline.lake.RegistryEntry;
import io.churnline.model.card.Explanation;
import io.churnline.model.card.ModelCard;
import io.churnline.model.metrics.Metrics;
import io.churnline.model.search.Baseline;
import io.churnline.pipeline.spec.Metric;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The live model: how it was chosen, how it validated, and what it relies on. */
final class ModelSection {
  private static final int MOST_ROWS = 100;
  private static final int MOST_RULES = 200;

  private final ReportInputs inputs;
  private final ModelCard card;
  private final FeatureNames names;
  private final Section section = new Section("model", "The model");

  ModelSection(ReportInputs inputs, ModelCard card) {
    this.inputs = inputs;
    this.card = card;
    this.names = new FeatureNames(inputs);
  }

  Section build(Presentation shown) {
    ModelCard.Examples examples = card.examples();
    Long churners = examples.churners();
    String learnt = Words.counted(examples.rows(), "example");
    learnt += churners == null ? "" : ", of which " + Words.number(churners) + " churned";
    section.say(
        "Model %s learnt from %s. It was validated on %s."
            .formatted(inputs.modelId().orElseThrow(), learnt, examples.validation()));
    if (card.flagging() != null) {
      section.say("It flags " + card.flagging() + ".");
    }
    card.warnings().stream().limit(MOST_ROWS).map(names::inMessage).forEach(section::warn);
    shown.validation().accept(section, card);
    addExplanation(card.explanation());
    section.add(candidates(shown.metrics()));
    section.add(
        Panel.of(
                "Which model was live when",
                "Every training, promotion and rollback up to this date, newest first.",
                history())
            .widened());
    return section;
  }

  private record Candidate(Cell name, Metrics validation, Metrics training) {}

  private Panel candidates(List<Metric> usual) {
    List<ModelCard.Entry> entries = card.candidates();
    List<Candidate> rows = new ArrayList<>();
    card.bestFirst()
        .limit(MOST_ROWS)
        .forEachOrdered(i -> rows.add(candidate(entries.get(i), i + 1)));
    // Beside the winner, so that it shows however many candidates are folded away.
    Baseline baseline = card.baseline();
    Cell name = Cell.text(Display.sentence(baseline.name())).with("the baseline, with no model");
    rows.add(1, new Candidate(name, baseline.validation(), baseline.training()));
    Listing<Candidate> figures = new Listing<>(rows).column("Candidate", Candidate::name);
    for (Metric metric :
        Stream.concat(Stream.of(card.metric()), usual.stream()).distinct().toList()) {
      figures.column(Measures.title(metric), each -> Measures.cell(each.validation(), metric));
    }
    figures.column(
        Measures.title(card.metric()) + " in training",
        each -> Measures.cell(each.training(), card.metric()));
    HtmlTable grid = figures.table().looking("plain candidates");
    return Panel.of("Candidates", "On validation rows. The first figure decides.", grid).widened();
  }

  private static Candidate candidate(ModelCard.Entry entry, int number) {
    Cell name = Cell.text(entry.name() + " #" + number);
    if (entry.chosen() || entry.flat()) {
      name = name.tagged(entry.chosen() ? "chosen" : "same score for all");
    }
    String settings =
        entry.settings().entrySet().stream()
            .map(each -> each.getKey() + " " + each.getValue())
            .collect(Collectors.joining(", "));
    return new Candidate(name.with(settings), entry.validation(), entry.training());
  }

  private void addExplanation(Explanation explanation) {
    HtmlTable importances = HtmlTable.of("Feature", "Share");
    for (var each : first(explanation.importances())) {
      double bar = each.share() / explanation.importances().get(0).share();
      Cell name = Cell.text(names.of(each.feature()));
      importances.row(name, Cell.percent(each.share()).withBar(bar));
    }
    section.add(
        "What it relies on",
        "Each feature's share of what moves the predictions. It describes the model, and proves no cause: features that mean nothing get a share too.",
        importances);

    HtmlTable coefficients = HtmlTable.of("Term", "Coefficient");
    for (var each : first(explanation.coefficients())) {
      double bar = Math.abs(each.value() / explanation.coefficients().get(0).value());
      String look = each.value() < 0 ? "bar" : "bar warm";
      Cell term = Cell.text(Display.line(names.inTerm(each.term())));
      coefficients.row(term, Cell.score(each.value()).filled(look, bar));
    }
    section.add(
        "Coefficients",
        "Of the linear model, on scaled features. One above 0 raises the prediction.",
        coefficients);

    List<Double> losses = explanation.lossByIteration();
    if (losses.size() > 1) {
      List<Integer> iterations = IntStream.range(0, losses.size()).boxed().toList();
      Chart chart = Chart.lines("Iteration", Unit.COUNT, "Loss", Unit.NUMBER);
      chart.line("Loss", Style.MAIN, iterations, i -> i, losses::get);
      section.add("Loss by iteration", "Of the linear model, on its training rows.", chart);
    }

    HtmlTable leftOut = HtmlTable.of("Feature", "Why");
    for (var each : first(card.leftOut().entrySet())) {
      leftOut.row(Cell.text(names.of(each.getKey())), Cell.text(names.inTerm(each.getValue())));
    }
    section.add("Features left out", null, leftOut);
    String note =
        explanation.rules().size() > MOST_RULES
            ? "The top of the tree; the model's card.json holds all of it."
            : null;
    section.add(Panel.ofLines("Tree rules", note, topOfTree(explanation.rules())).widened());
  }

  private static <T> List<T> first(Collection<T> rows) {
    return rows.stream().limit(MOST_ROWS).toList();
  }

  private List<String> topOfTree(List<String> rules) {
    List<String> shown = rules;
    for (int depth = 30; shown.size() > MOST_RULES; depth--) {
      String indent = "  ".repeat(depth);
      shown = shown.stream().filter(rule -> !rule.startsWith(indent)).toList();
    }
    return shown.stream().map(names::inTerm).map(Display::line).toList();
  }

  private HtmlTable history() {
    Map<String, List<LocalDate>> scored = inputs.datesByModel();
    HtmlTable grid = HtmlTable.of("Model", "Outcome", "Scored", "Why").looking("plain history");
    List<RegistryEntry> entries = inputs.registry();
    for (int i = entries.size() - 1; i >= Math.max(0, entries.size() - MOST_ROWS); i--) {
      RegistryEntry entry = entries.get(i);
      Cell model = Cell.text(entry.modelId()).looking("whole");
      Cell why = Cell.text(Display.line(names.inMessage(Objects.toString(entry.reason(), ""))));
      grid.row(
          inputs.modelId().orElseThrow().equals(entry.modelId()) ? model.tagged("live") : model,
          Cell.text(Words.lowerCase(entry.action()).replace('_', ' ')),
          Cell.text(span(scored.getOrDefault(entry.modelId(), List.of()))).looking("whole"),
          entry.training() == null ? why : why.with(entry.training().headline()));
    }
    return grid;
  }

  private static String span(List<LocalDate> dates) {
    if (dates.isEmpty()) {
      return Display.UNDEFINED;
    }
    return Display.date(dates.get(0))
        + (dates.size() == 1 ? "" : " to " + Display.date(dates.get(dates.size() - 1)));
  }
}
