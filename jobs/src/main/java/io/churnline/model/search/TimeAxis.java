package io.churnline.model.search;

import static org.apache.spark.sql.functions.lit;

import io.churnline.model.data.Example;
import io.churnline.model.data.ExampleTable;
import io.churnline.model.data.Inputs;
import io.churnline.model.data.Labels;
import io.churnline.model.data.NothingToLearnException;
import io.churnline.model.data.Sample;
import io.churnline.model.data.Screening;
import io.churnline.model.data.Totals;
import io.churnline.model.data.Validation;
import io.churnline.model.encode.Encoder;
import io.churnline.model.encode.Encoding;
import io.churnline.model.learn.Candidate;
import io.churnline.model.learn.Candidates;
import io.churnline.model.learn.Linear;
import io.churnline.model.outcome.Task;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.spec.Metric;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * How the examples lie in time, and all that follows from it for a training. As it stands here,
 * each customer is one example, and the dates mean nothing. {@link Forecast} has many of each.
 */
public abstract sealed class TimeAxis
    permits Forecast, TimeAxis.CustomerTable, TimeAxis.Retrospect {
  final Pipeline pipeline;
  final Labels labels;

  TimeAxis(Pipeline pipeline, Labels labels) {
    this.pipeline = pipeline;
    this.labels = labels;
  }

  public ExampleTable table(Dataset<Row> examples, List<FeatureInfo> features) {
    return new ExampleTable(examples, features, lit(0), pipeline.train());
  }

  /** The as-of date behind an {@link Example#day}; null where there is none. */
  public LocalDate dateOf(int day) {
    return null;
  }

  /**
   * @param room as for {@link Sample#draw}
   */
  public Sample sample(ExampleTable table, List<FeatureInfo> features, double room) {
    return Sample.draw(table, features, totals(features), pipeline.train().searchRows(), room);
  }

  /** The sums of features that models may try as further inputs. */
  List<Inputs.Input> totals(List<FeatureInfo> features) {
    return List.of();
  }

  public Screening screen(Sample sample) {
    return new Screening(sample, pipeline.train(), labels, -1);
  }

  /**
   * @param folds null for the usual number
   */
  public Validation split(List<Example> rows, Integer folds) throws NothingToLearnException {
    return Validation.byCustomer(rows, pipeline, labels, folds);
  }

  Candidates.Depths depths() {
    return new Candidates.Depths(3, 5, 4, true);
  }

  Encoding encoding(Candidate candidate) {
    return candidate.encoding();
  }

  /** Null where all rows count alike. */
  Weighting.Ramp ramp(Candidate candidate, List<Example> rows, Sample sample) {
    return null;
  }

  /** Of the automatic candidates. */
  Optional<Trial> choose(List<Trial> trials, Metric metric, Task task) {
    return Trial.best(trials, metric);
  }

  /** How the winner was validated and chosen. */
  public String describe(Trial winner) {
    return winner.split().description();
  }

  /** With its contributions measured from the customer whom reasons call usual. */
  Linear centred(Linear line, Encoder encoder, Sample sample) {
    return line;
  }

  /** Whether the level that validation found holds for the final model. */
  public boolean keepsLevel(Sample sample) {
    return sample.complete();
  }

  /** Whether a search that finds a fluke in one fold finds it in them all. */
  public boolean foldsShareFlukes() {
    return false;
  }

  /**
   * Whether a nearly perfect model is no sign of a leak.
   *
   * @param suspect whether it rests on a feature that alone nearly gives the label away
   */
  public boolean excusesPerfection(long rows, boolean suspect) {
    return false;
  }

  /** The columns of a table are the features. */
  public static final class CustomerTable extends TimeAxis {
    // A table this small is often a try-out, whose label was made by a rule.
    private static final int FEW_ROWS = 1_000;

    public CustomerTable(Pipeline pipeline, Labels labels) {
      super(pipeline, labels);
    }

    @Override
    List<Inputs.Input> totals(List<FeatureInfo> features) {
      return Totals.propose(features);
    }

    /** They learn from one another's rows. */
    @Override
    public boolean foldsShareFlukes() {
      return true;
    }

    @Override
    public boolean excusesPerfection(long rows, boolean suspect) {
      return rows < FEW_ROWS && !suspect;
    }
  }

  /** The label lies in the same past as the features. */
  public static final class Retrospect extends TimeAxis {
    public Retrospect(Pipeline pipeline, Labels labels) {
      super(pipeline, labels);
    }

    @Override
    public boolean excusesPerfection(long rows, boolean suspect) {
      return true;
    }
  }
}
