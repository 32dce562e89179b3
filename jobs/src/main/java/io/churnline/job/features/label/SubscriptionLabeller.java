package io.churnline.job.features.label;

import static org.apache.spark.sql.functions.collect_list;

import io.churnline.job.features.plan.CohortRule;
import io.churnline.job.features.plan.Declarations;
import io.churnline.job.features.plan.Labeller;
import io.churnline.job.features.plan.Measure;
import io.churnline.job.periods.Departure;
import io.churnline.job.periods.Period;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.target.Target;
import io.churnline.pipeline.time.LabelWindow;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;

/** Churn is being left with no open period, from a day of the horizon to the end of the grace. */
record SubscriptionLabeller(Target.SubscriptionChurn target) implements Labeller {
  @Override
  public Measure records(Declarations declared) {
    return declared.subscribed();
  }

  @Override
  public List<CohortRule> cohort(Declarations declared, Measure records) {
    return declared.subscribedCohort();
  }

  @Override
  public Dataset<Row> label(
      Dataset<Row> cohorts, Function<String, Dataset<Row>> daily, Measure records) {

    // Spark ships the lambda, which must not hold this record.
    LabelWindow window = target.window();
    StructType columns =
        new StructType()
            .add(Columns.ENTITY_ID, "string")
            .add(Columns.AS_OF_DATE, "date")
            .add(Columns.LABEL, "double");
    return cohorts
        .groupBy(Columns.ENTITY_ID)
        .agg(collect_list(Columns.AS_OF_DATE))
        .join(daily.apply(target.membership().source()), Columns.ENTITY_ID)
        .flatMap(
            (FlatMapFunction<Row, Row>) customer -> labels(customer, window),
            Encoders.row(columns));
  }

  private static Iterator<Row> labels(Row customer, LabelWindow window) {
    List<Period> versions = Period.allOf(customer.getList(2));
    List<Row> labels = new ArrayList<>();
    for (LocalDate date : customer.<LocalDate>getList(1)) {
      Departure.within(versions, (int) date.toEpochDay(), window)
          .ifPresent(
              leaves ->
                  labels.add(RowFactory.create(customer.getString(0), date, leaves ? 1.0 : 0.0)));
    }
    return labels.iterator();
  }
}
