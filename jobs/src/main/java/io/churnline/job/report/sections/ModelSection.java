package io.churnline.job.report.sections;

import io.churnline.job.report.facts.ReportInputs;
import io.churnline.job.report.page.Cell;
import io.churnline.job.report.page.Chart;
import io.churnline.job.report.page.Chart.Style;
import io.churnline.job.report.page.Chart.Unit;
import io.churnline.job.report.page.Display;
import io.churnline.job.report.page.HtmlTable;
import io.churnline.job.report.page.Panel;
import io.churnline.job.report.page.Section;
import io.churnline.lake.RegistryEntry;
import io.churnline.model.card.Explanation;
import io.churnline.model.card.ModelCard;
import io.churnline.model.metrics.Metrics;
import io.churnline.pipeline.spec.Metric;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The live model: how it was chosen, how it validated, and what it relies on. */
final class ModelSection {
  private static final int MOST_ROWS = 100;
  private static final int MOST_RULES = 200;

  private final ReportInputs known;
  private final ModelCard card;
  private final Section section = new Section("model", "The model");

  ModelSection(ReportInputs known, ModelCard card) {
    this.known = known;
    this.card = card;
  }

  Section build() {
    ModelCard.Examples examples = card.examples();
    section.say(
        "Model %s learnt from %s%s. It was validated on %s."
            .formatted(
                known.modelId().orElseThrow(),
                Words.counted(examples.rows(), "example"),
                examples.churners() == null
                    ? ""
                    : ", of which " + Words.number(examples.churners()) + " churned",
                examples.validation()));
    if (card.flagging() != null) {
      section.say("It flags " + card.flagging() + ".");
    }
    card.warnings().stream().limit(MOST_ROWS).forEach(section::warn);
    if (known.churn()) {
      ValidationPanels.addChurn(section, card);
    } else {
      ValidationPanels.addAmounts(section, card);
    }
    addExplanation(card.explanation());
    section.add(candidates());
    section.add(
        Panel.of(
                "Which model was live when",
                "Every training, promotion and rollback up to this date, newest first.",
                history())
            .widened());
    return section;
  }

  private Panel candidates() {
    Stream<Metric> usual =
        known.churn()
            ? Stream.of(Metric.ROC_AUC, Metric.PR_AUC, Metric.F1, Metric.LIFT)
            : Stream.of(Metric.MAE, Metric.RMSE, Metric.R2);
    List<Metric> metrics = Stream.concat(Stream.of(card.metric()), usual).distinct().toList();
    List<String> titles = new ArrayList<>(List.of("Candidate"));
    metrics.forEach(metric -> titles.add(Measures.title(metric)));
    titles.add(Measures.title(card.metric()) + " in training");
    HtmlTable grid = new HtmlTable("plain candidates", titles, new ArrayList<>());
    List<ModelCard.Entry> entries = card.candidates();
    IntStream.range(0, entries.size())
        .boxed()
        .sorted(
            Comparator.<Integer, Boolean>comparing(i -> !entries.get(i).chosen())
                .thenComparingDouble(i -> entries.get(i).validation().loss(card.metric())))
        .limit(MOST_ROWS)
        .forEachOrdered(
            i ->
                grid.row(
                    figures(
                        name(entries.get(i), i + 1),
                        metrics,
                        entries.get(i).validation(),
                        entries.get(i).training())));
    // Beside the winner, so that it shows however many candidates are folded away.
    grid.rows()
        .add(
            1,
            figures(
                Cell.text(Display.sentence(card.baseline().name()))
                    .with("the baseline, with no model"),
                metrics,
                card.baseline().validation(),
                card.baseline().training()));
    return Panel.of("Candidates", "On validation rows. The first figure decides.", grid).widened();
  }

  private static Cell name(ModelCard.Entry entry, int number) {
    Cell name = Cell.text(entry.name() + " #" + number);
    if (entry.chosen() || entry.flat()) {
      name = name.with(new Cell.Detail(entry.chosen() ? "chosen" : "same score for all", "tag"));
    }
    return name.with(
        entry.settings().entrySet().stream()
            .map(each -> each.getKey() + " " + each.getValue())
            .collect(Collectors.joining(", ")));
  }

  private List<Cell> figures(
      Cell name, List<Metric> metrics, Metrics validation, Metrics training) {
    List<Cell> cells = new ArrayList<>(List.of(name));
    metrics.forEach(metric -> cells.add(Measures.cell(validation, metric)));
    cells.add(Measures.cell(training, card.metric()));
    return cells;
  }

  private void addExplanation(Explanation explanation) {
    HtmlTable importances = HtmlTable.of("Feature", "Share");
    explanation.importances().stream()
        .limit(MOST_ROWS)
        .forEach(
            each ->
                importances.row(
                    Cell.name(Display.sentence(each.description())),
                    Cell.percent(each.share())
                        .withBar(each.share() / explanation.importances().get(0).share())));
    section.add(
        Panel.of(
            "What it relies on",
            "Each feature's share of what moves the predictions.",
            importances));

    HtmlTable coefficients = HtmlTable.of("Term", "Coefficient");
    explanation.coefficients().stream()
        .limit(MOST_ROWS)
        .forEach(
            each ->
                coefficients.row(
                    Cell.name(each.term()),
                    Cell.score(each.value())
                        .filled(
                            each.value() < 0 ? "bar" : "bar warm",
                            Math.abs(each.value() / explanation.coefficients().get(0).value()))));
    section.add(
        Panel.of(
            "Coefficients",
            "Of the linear model, on scaled features. One above 0 raises the prediction.",
            coefficients));

    List<Double> losses = explanation.lossByIteration();
    if (losses.size() > 1) {
      section.add(
          Panel.of(
              "Loss by iteration",
              "Of the linear model, on its training rows.",
              Chart.lines("Iteration", Unit.COUNT, "Loss", Unit.NUMBER)
                  .line(
                      "Loss",
                      Style.MAIN,
                      IntStream.range(0, losses.size()).boxed().toList(),
                      i -> i,
                      losses::get)));
    }

    HtmlTable leftOut = HtmlTable.of("Feature", "Why");
    card.leftOut().entrySet().stream()
        .limit(MOST_ROWS)
        .forEach(each -> leftOut.row(Cell.name(each.getKey()), Cell.text(each.getValue())));
    section.add(Panel.of("Features left out", null, leftOut));
    section.add(
        Panel.ofLines(
                "Tree rules",
                explanation.rules().size() > MOST_RULES
                    ? "The top of the tree; the model's card.json holds all of it."
                    : null,
                topOfTree(explanation.rules()))
            .widened());
  }

  private static List<String> topOfTree(List<String> rules) {
    List<String> shown = rules;
    for (int depth = 30; shown.size() > MOST_RULES; depth--) {
      String indent = "  ".repeat(depth);
      shown = shown.stream().filter(rule -> !rule.startsWith(indent)).toList();
    }
    return shown.stream().map(Display::line).toList();
  }

  private HtmlTable history() {
    Map<String, List<LocalDate>> scored = new HashMap<>();
    known
        .scoredBy()
        .forEach((date, model) -> scored.computeIfAbsent(model, id -> new ArrayList<>()).add(date));
    HtmlTable grid =
        new HtmlTable(
            "plain history", List.of("Model", "Outcome", "Scored", "Why"), new ArrayList<>());
    List<RegistryEntry> entries = known.registry();
    for (int i = entries.size() - 1; i >= Math.max(0, entries.size() - MOST_ROWS); i--) {
      RegistryEntry entry = entries.get(i);
      Cell model = Cell.text(entry.modelId()).looking("whole");
      Cell why = Cell.text(Display.line(Objects.toString(entry.reason(), "")));
      grid.row(
          known.modelId().orElseThrow().equals(entry.modelId())
              ? model.with(new Cell.Detail("live", "tag"))
              : model,
          Cell.text(entry.action().name().toLowerCase(Locale.ROOT).replace('_', ' ')),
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
