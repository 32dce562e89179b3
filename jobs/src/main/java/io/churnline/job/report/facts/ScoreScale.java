package io.churnline.job.report.facts;

import static org.apache.spark.sql.functions.lit;

import io.churnline.job.report.facts.Histogram.Band;
import io.churnline.model.metrics.Significance;
import org.apache.spark.sql.Column;
import org.apache.spark.util.StatCounter;

/** The statistics of one kind of score. */
public enum ScoreScale {
  /**
   * Risks are judged by the churn that they expect, since a model repeats whatever noise it has
   * learnt in every row.
   */
  RATE {
    @Override
    boolean differs(Band band, int weight, StatCounter all, Significance chance) {
      return chance.ratesDiffer(band.sum(weight), band.rows(), all.sum(), all.count());
    }

    @Override
    Column variance(Column predicted, Column actual) {
      return predicted.multiply(lit(1).minus(predicted));
    }
  },
  AMOUNT {
    @Override
    boolean differs(Band band, int weight, StatCounter all, Significance chance) {
      return band.meanDiffers(weight, all, chance);
    }

    @Override
    Column variance(Column predicted, Column actual) {
      return actual.minus(predicted).multiply(actual.minus(predicted));
    }
  };

  /** Whether the band's mean of this weight differs from that of all rows by more than chance. */
  abstract boolean differs(Band band, int weight, StatCounter all, Significance chance);

  /** That of one row's outcome. */
  abstract Column variance(Column predicted, Column actual);

  /** Whether the list flags whom to contact, and says what value is at risk. */
  public boolean flags() {
    return this == RATE;
  }

  /** Whether labels divide the rows into churners and stayers, who can be counted. */
  public boolean hasClasses() {
    return this == RATE;
  }
}
