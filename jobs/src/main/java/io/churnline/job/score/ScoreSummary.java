package io.churnline.job.score;

import io.churnline.job.JobContext;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.model.Evaluation;
import io.churnline.model.Model;
import io.churnline.model.metrics.Figures;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.Columns;
import io.churnline.support.Console;
import io.churnline.support.Words;
import io.churnline.support.spark.PlainRows;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Tells the user what has been published. */
final class ScoreSummary {
  private static final int LISTED = 3;

  private ScoreSummary() {}

  static void print(JobContext context, List<LocalDate> dates) {
    Pipeline pipeline = context.pipeline();
    Console console = context.console();
    LocalDate last = dates.get(dates.size() - 1);
    String slice = last.toString();
    Snapshot<Stamps.Scored> scores = context.lake().scores().snapshot();
    String scored = "score: " + (dates.size() == 1 ? "" : Words.dates(dates) + " scored; ");
    if (scores.rows(slice) == 0) {
      console.say(scored + "no one is in the cohort as of " + last + ", so its list is empty.");
      return;
    }
    Dataset<Row> rows = scores.read(context.spark(), List.of(slice));
    Glance glance = PlainRows.of(rows).aggregate(new Glance(), Glance::add, Glance::merge);
    String modelId = scores.stamps().get(slice).modelId();
    Model model = context.view().model(modelId);
    String flagged = model.flags() ? ", " + Words.number(glance.flagged) + " flagged," : "";
    String noun = pipeline.target().scoresBatches() ? "row" : "customer";
    console.say(
        "%s%s scored%s as of %s by model %s."
            .formatted(scored, Words.counted(scores.rows(slice), noun), flagged, last, modelId));

    printTop(glance.top, model, console);
    if (!pipeline.target().timing().predicts()) {
      console.warn(
          "The label is retrospective: these scores describe the past and do not predict.");
      return;
    }
    Snapshot<Stamps.Built> labels = context.lake().labels().snapshot();
    if (pipeline.target().timing().labelsComeWithRows()
        && labels.rows(slice) > 0
        && labels.stamps().get(slice).from().equals(context.view().clean().labelsFrom(last))) {
      Dataset<Row> labelled =
          rows.join(labels.read(context.spark(), List.of(slice)), Columns.idAndDate());
      Evaluation measured = Evaluation.of(labelled, pipeline);
      console.say(
          "  Against the labels of the scored rows, which the model never saw: %s %s."
              .formatted(
                  measured.judgedBy().name().replace('_', ' '),
                  Figures.of(Math.abs(measured.quality()))));
      console.detail(measured.describe().indent(2).stripTrailing());
    }
  }

  private static void printTop(List<Row> top, Model model, Console console) {
    int width =
        top.stream().mapToInt(row -> row.<String>getAs(Columns.ENTITY_ID).length()).max().orElse(1);
    for (Row row : top) {
      double prediction = row.getAs(Model.PREDICTION);
      String id = StringUtils.rightPad(row.getAs(Columns.ENTITY_ID), width);
      String figure = model.show(prediction);
      if (List.of(row.schema().fieldNames()).contains(Model.EFFECT)
          && row.getAs(Model.EFFECT) != null) {
        figure =
            Words.format("%6s, effect %4.1f pt", figure, 100 * row.<Double>getAs(Model.EFFECT));
      }
      String start = "  %s  %s %7s  ".formatted(row.<Long>getAs(Model.RANK), id, figure);
      console.say(
          Model.REASONS.stream()
              .map(row::<String>getAs)
              .filter(Objects::nonNull)
              .collect(Collectors.joining("\n" + " ".repeat(start.length()), start, "")));
    }
  }

  /** The top of a list and how many are flagged, from one pass. */
  private static final class Glance implements Serializable {
    private final List<Row> top = new ArrayList<>();
    private long flagged;

    Glance add(Row row) {
      if (row.<Long>getAs(Model.RANK) <= LISTED) {
        top.add(row);
      }
      if (row.schema().getFieldIndex(Model.FLAGGED).isDefined()
          && Boolean.TRUE.equals(row.getAs(Model.FLAGGED))) {
        flagged++;
      }
      return this;
    }

    Glance merge(Glance other) {
      flagged += other.flagged;
      top.addAll(other.top);
      top.sort(Comparator.comparingLong(row -> row.<Long>getAs(Model.RANK)));
      return this;
    }
  }
}
