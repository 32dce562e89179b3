package io.churnline.model.search;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.unix_date;

import io.churnline.model.data.Example;
import io.churnline.model.data.ExampleTable;
import io.churnline.model.data.Labels;
import io.churnline.model.data.NothingToLearnException;
import io.churnline.model.data.Sample;
import io.churnline.model.data.Screening;
import io.churnline.model.data.Validation;
import io.churnline.model.encode.Encoder;
import io.churnline.model.encode.Encoding;
import io.churnline.model.learn.Candidate;
import io.churnline.model.learn.Candidates;
import io.churnline.model.learn.Linear;
import io.churnline.model.outcome.Task;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.spec.Metric;
import java.time.LocalDate;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** A customer is an example on many as-of dates, and the model will score dates after them all. */
public final class Forecast extends TimeAxis {
  // In a longer history, a total grows little from the last example to today.
  private static final int FEW_HORIZONS = 3;
  private static final int ROWS_FOR_USUAL = 10_000;

  public Forecast(Pipeline pipeline, Labels labels) {
    super(pipeline, labels);
  }

  @Override
  public ExampleTable table(Dataset<Row> examples, List<FeatureInfo> features) {
    return new ExampleTable(
        examples, features, unix_date(col(Columns.AS_OF_DATE)), pipeline.train());
  }

  @Override
  public LocalDate dateOf(int day) {
    return LocalDate.ofEpochDay(day);
  }

  @Override
  public Screening screen(Sample sample) {
    int recency = sample.inputs().indexOf(Sample.RECENCY);
    Screening screening = new Screening(sample, pipeline.train(), labels, recency);
    int span = sample.whole().lastDay() - sample.whole().firstDay();
    if (labels.misledByRunningTotals() && span < FEW_HORIZONS * pipeline.window().days()) {
      screening.leaveOutRunningTotals(recency);
    }
    return screening;
  }

  @Override
  public Validation split(List<Example> rows, Integer folds) throws NothingToLearnException {
    Optional<Validation> later =
        Validation.overTime(rows, pipeline, labels, Objects.requireNonNullElse(folds, 1));
    if (later.isPresent()) {
      return later.get();
    }
    Validation split = super.split(rows, folds);
    String why = ", split by customer: history is too short to validate on later dates";
    return new Validation(split.folds(), false, split.description() + why);
  }

  /** Deep trees would learn by heart each customer who comes back. */
  @Override
  Candidates.Depths depths() {
    return new Candidates.Depths(2, 4, 2, false);
  }

  @Override
  Encoding encoding(Candidate candidate) {
    return candidate.encoding().overTime();
  }

  /** Customers change, and the oldest dates have the least history behind their features. */
  @Override
  Weighting.Ramp ramp(Candidate candidate, List<Example> rows, Sample sample) {
    return candidate.automatic() ? Weighting.Ramp.over(rows, sample.whole().firstDay()) : null;
  }

  @Override
  Optional<Trial> choose(List<Trial> trials, Metric metric, Task task) {
    return Plainest.among(trials, metric, task);
  }

  @Override
  public String describe(Trial winner) {
    String plainest = ". The plainest candidate that is not clearly worse than the best is chosen";
    return super.describe(winner) + (winner.candidate().automatic() ? plainest : "");
  }

  /** A reason compares with what is usual now, which the mean of all dates may be far from. */
  @Override
  Linear centred(Linear line, Encoder encoder, Sample sample) {
    return line.measuredFrom(
        encoder.encodeAll(Example.resampled(sample.lastWeek(), ROWS_FOR_USUAL)));
  }

  @Override
  public boolean keepsLevel(Sample sample) {
    return false;
  }
}
