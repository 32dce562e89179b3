package io.churnline.job.features.plan;

import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** How one kind of target is made from events. The only code that looks past an as-of date. */
public interface Labeller {
  /** The records that decide the label. They become a column of {@code daily}. */
  Measure records(Declarations declared);

  /** Who is labelled, and scored. */
  default List<CohortRule> cohort(Declarations declared, Measure records) {
    return declared.activeCohort(Optional.empty());
  }

  /**
   * @param cohorts entity_id and as_of_date
   * @param daily gives a source's daily table, for the days that these labels look at; of billing,
   *     its periods
   * @return the cohorts with their labels
   */
  Dataset<Row> label(Dataset<Row> cohorts, Function<String, Dataset<Row>> daily, Measure records);

  /**
   * Makes up for an outage that was too short to spoil the labels. A yes or no stays as it is.
   *
   * @param recorded by as-of date, the share of the usual records that its labels were made from
   */
  default Dataset<Row> madeWhole(Dataset<Row> labels, Map<LocalDate, Double> recorded) {
    return labels;
  }
}
