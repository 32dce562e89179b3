package io.churnline.model.card;

import io.churnline.model.card.ModelCard.Entry;
import io.churnline.model.metrics.AmountMetrics;
import io.churnline.model.metrics.ChurnMetrics;
import io.churnline.model.metrics.Curves;
import io.churnline.model.metrics.Figures;
import io.churnline.model.metrics.Metrics;
import io.churnline.pipeline.spec.Metric;
import io.churnline.support.Words;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.text.WordUtils;

/** A model card for the terminal, which fits 100 columns when indented by two. */
public final class CardText {
  private static final int WIDTH = 98;
  private static final int FIGURE_WIDTH = 9;
  private static final int MOST_CANDIDATES = 30;
  private static final int MOST_NAMED = 8;
  private static final int RULE_DEPTH = 3;

  private final ModelCard card;
  private final boolean churn;
  private final List<Metric> columns;

  public CardText(ModelCard card) {
    this.card = card;
    this.churn = card.baseline().validation() instanceof ChurnMetrics;
    Stream<Metric> usual =
        churn
            ? Stream.of(Metric.ROC_AUC, Metric.PR_AUC, Metric.F1)
            : Stream.of(Metric.MAE, Metric.RMSE, Metric.R2);
    this.columns = Stream.concat(Stream.of(card.metric()), usual).distinct().limit(4).toList();
  }

  /** What was chosen, and how it validated beside the baseline. */
  public String headline() {
    Entry chosen = card.chosen();
    Metric shown = churn ? Metric.ROC_AUC : card.metric();
    String name =
        chosenParts().stream().map(Entry::name).distinct().collect(Collectors.joining(" + "));
    String model = figure(chosen.validation(), shown);
    String baseline = figure(card.baseline().validation(), shown);
    return "%s, validation %s %s (%s: %s)"
        .formatted(name, title(shown), model, card.baseline().name(), baseline);
  }

  public String summary() {
    Metric shown = churn ? Metric.ROC_AUC : Metric.MAE;
    Metrics model = card.chosen().validation();
    Metrics baseline = card.baseline().validation();
    String quality =
        churn
            ? Words.format(
                "it ranks a leaver above a stayer %.0f%% of the time (AUC %s); %s gets %.0f%%.",
                100 * model.value(shown),
                figure(model, shown),
                card.baseline().name(),
                100 * baseline.value(shown))
            : "it is off by %s on average; %s is off by %s."
                .formatted(figure(model, shown), card.baseline().name(), figure(baseline, shown));
    return wrapped(
        "learnt from %s rows. On others, %s"
            .formatted(Words.number(card.examples().rows()), quality));
  }

  public String describe() {
    List<String> lines = new ArrayList<>();
    lines.add(wrapped(examples()));
    lines.addAll(table());
    lines.add(wrapped("Chosen (*): " + headline()));
    chosenParts().forEach(part -> lines.add(indented(part.name() + settings(part, all -> true))));
    lines.add("On validation rows:\n" + indented(card.chosen().validation().describe()));
    if (!churn) {
      if (wasLevelled()) {
        lines.add(indented("Predictions were then scaled to the true total."));
      }
      lines.add("On training rows:\n" + indented(card.chosen().training().describe()));
    }
    findings().forEach(finding -> lines.add(wrapped(finding)));
    List<String> rules = card.explanation().rules();
    if (!rules.isEmpty()) {
      lines.add("The top of the tree:");
      rules.stream()
          .filter(rule -> !rule.startsWith("  ".repeat(RULE_DEPTH)))
          .forEach(rule -> lines.add(StringUtils.abbreviateMiddle("  " + rule, "...", WIDTH)));
    }
    return String.join("\n", lines);
  }

  /** The deciles are of the corrected predictions, and the figure of the total is not. */
  private boolean wasLevelled() {
    List<Curves.Decile> deciles = card.curves().deciles();
    double predicted = deciles.stream().mapToDouble(each -> each.rows() * each.predicted()).sum();
    double actual = deciles.stream().mapToDouble(each -> each.rows() * each.actual()).sum();
    return Math.abs(predicted / actual - ((AmountMetrics) card.chosen().validation()).totalRatio())
        > 1e-6;
  }

  private String examples() {
    ModelCard.Examples examples = card.examples();
    String text = "Learnt from " + Figures.of((double) examples.rows()) + " rows";
    if (churn) {
      text += " (" + Figures.of((double) examples.churners()) + " churned)";
    }
    if (examples.searched() < examples.rows()) {
      text += ", searched on " + Figures.of((double) examples.searched());
    }
    return text + ". Validated on " + examples.validation() + ".";
  }

  private List<String> table() {
    List<String> lines = new ArrayList<>();
    List<String> titles = new ArrayList<>(columns.stream().map(CardText::title).toList());
    titles.add(title(card.metric()));
    String validation = StringUtils.center(" validation ", FIGURE_WIDTH * columns.size() - 1, '-');
    lines.add(StringUtils.leftPad(validation + " training", WIDTH));
    lines.add(row("", "candidate", titles));
    List<Entry> entries = card.candidates();
    for (int i : card.bestFirst().limit(MOST_CANDIDATES).sorted().toList()) {
      Entry entry = entries.get(i);
      String number = (entry.chosen() ? "*" : "") + (i + 1);
      lines.add(row(number, label(entry), figures(entry.validation(), entry.training())));
    }
    lines.add(
        row(
            "",
            "baseline: " + card.baseline().name(),
            figures(card.baseline().validation(), card.baseline().training())));
    if (entries.size() > MOST_CANDIDATES) {
      lines.add(
          "     The model's card.json holds " + (entries.size() - MOST_CANDIDATES) + " more.");
    }
    return lines;
  }

  /** Shows only the settings that tell an entry from the others of its family. */
  private String label(Entry entry) {
    List<Entry> family =
        card.candidates().stream().filter(other -> other.name().equals(entry.name())).toList();
    String settings =
        settings(
            entry,
            setting ->
                family.size() == 1
                    || !family.stream().allMatch(o -> o.settings().entrySet().contains(setting)));
    return entry.name() + settings + (entry.flat() ? " (same score for all)" : "");
  }

  private static String settings(Entry entry, Predicate<Map.Entry<String, String>> shown) {
    if (entry.name().equals(Cards.BLEND)) {
      return entry.settings().entrySet().stream()
          .map(part -> part.getValue() + " x #" + Cards.numberIn(part.getKey()))
          .collect(Collectors.joining(" + ", " ", ""));
    }
    return entry.settings().entrySet().stream()
        .filter(shown)
        .map(setting -> " " + setting.getKey() + "=" + setting.getValue())
        .collect(Collectors.joining());
  }

  private List<Entry> chosenParts() {
    Entry chosen = card.chosen();
    String base = chosen.settings().get(Cards.ON_TOP_OF);
    if (base != null) {
      return List.of(card.candidates().get(Cards.numberIn(base) - 1), chosen);
    }
    if (!chosen.name().equals(Cards.BLEND)) {
      return List.of(chosen);
    }
    return chosen.settings().keySet().stream()
        .map(part -> card.candidates().get(Cards.numberIn(part) - 1))
        .toList();
  }

  private List<String> figures(Metrics validation, Metrics training) {
    return Stream.concat(
            columns.stream().map(metric -> figure(validation, metric)),
            Stream.of(figure(training, card.metric())))
        .toList();
  }

  private static String row(String number, String label, List<String> cells) {
    int room = WIDTH - 5 - FIGURE_WIDTH * cells.size();
    String[] parts = WordUtils.wrap(label, room, "\n", true).split("\n", 2);
    String line =
        StringUtils.leftPad(number, 4)
            + " "
            + StringUtils.rightPad(parts[0], room)
            + cells.stream()
                .map(cell -> StringUtils.leftPad(cell, FIGURE_WIDTH))
                .collect(Collectors.joining());
    return parts.length == 1 ? line : line + "\n" + parts[1].indent(7).stripTrailing();
  }

  private List<String> findings() {
    List<String> findings = new ArrayList<>();
    Explanation explanation = card.explanation();
    if (card.flagging() != null) {
      findings.add("Flagged: " + card.flagging() + ".");
    }
    findings.add(
        listing(
            "Most important",
            explanation.importances().stream()
                .map(i -> Words.format("%s %.0f%%", i.feature(), 100 * i.share()))));
    if (!explanation.coefficients().isEmpty() && chosenParts().size() == 1) {
      findings.add(
          listing(
              "Largest coefficients",
              explanation.coefficients().stream()
                  .map(c -> Words.format("%s %+.3f", c.term(), c.value()))));
      List<Double> losses = explanation.lossByIteration();
      if (losses.size() > 1) {
        String first = Figures.of(losses.get(0));
        String last = Figures.of(losses.get(losses.size() - 1));
        findings.add(
            "Loss: from %s to %s in %s iterations.".formatted(first, last, losses.size() - 1));
      }
    }
    Map<String, List<String>> byReason = new LinkedHashMap<>();
    card.leftOut()
        .forEach((name, why) -> byReason.computeIfAbsent(why, key -> new ArrayList<>()).add(name));
    byReason.forEach(
        (why, names) -> findings.add(listing("Left out (" + why + ")", names.stream())));
    return findings;
  }

  private static String listing(String title, Stream<String> items) {
    return title + ": " + Words.firstOf(items.toList(), MOST_NAMED) + ".";
  }

  private static String indented(String text) {
    return text.lines()
        .map(line -> wrapped(line).indent(2).stripTrailing())
        .collect(Collectors.joining("\n"));
  }

  private static String wrapped(String text) {
    return WordUtils.wrap(text, WIDTH - 4, "\n  ", true);
  }

  private static String figure(Metrics metrics, Metric metric) {
    double value = metrics.value(metric);
    if (metric == Metric.MAE || metric == Metric.MSE || metric == Metric.RMSE) {
      String plain = Figures.of(value);
      return plain.length() < FIGURE_WIDTH ? plain : Words.format("%.2e", value);
    }
    String format = metric == Metric.LOG_LOSS ? "%.4f" : Math.abs(value) < 100 ? "%.3f" : "%.0e";
    return Double.isNaN(value) ? "-" : Words.format(format, value);
  }

  private static String title(Metric metric) {
    return switch (metric) {
      case LOG_LOSS -> "log loss";
      case WEIGHTED_F1 -> "wtd F1";
      case BALANCED_ACCURACY -> "bal acc";
      case PRECISION -> "precis.";
      case LIFT, RECALL -> metric.key();
      default -> metric.name().replace('_', ' ');
    };
  }
}
