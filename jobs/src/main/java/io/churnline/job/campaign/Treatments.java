package io.churnline.job.campaign;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.udf;

import io.churnline.connector.spi.RejectReason;
import io.churnline.connector.values.Texts;
import io.churnline.job.JobContext;
import io.churnline.job.LakeView;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.model.effect.EffectTrainer;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.pipeline.spec.Settings;
import io.churnline.pipeline.target.Experiment;
import io.churnline.support.Console;
import io.churnline.support.Words;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.expressions.UserDefinedFunction;
import org.apache.spark.sql.types.DataTypes;

/** Who was contacted in the past experiment of a customer table. */
public final class Treatments {
  /** In {@code rejects}, for the second row of such a customer. */
  public static final String IN_BOTH_ARMS =
      RejectReason.DUPLICATE.with("the customer's rows are in different arms of the experiment");

  private static final int VALUES_LISTED = 8;

  private final Experiment experiment;
  private final Dataset<Row> rows;

  /**
   * @param slice of the table's clean rows
   */
  public Treatments(
      Experiment experiment, LakeView view, Optional<String> slice, SparkSession spark) {
    this.experiment = experiment;
    Dataset<Row> all =
        view.clean().table(view.pipeline().mainSource()).read(spark, slice.stream().toList());
    Column given =
        Columns.has(all, experiment.column()) ? Columns.named(experiment.column()) : lit(null);
    this.rows =
        all.select(
            col(LakeColumns.CLEAN_ID).as(Columns.ENTITY_ID),
            given.cast("string").as(EffectTrainer.CONTACTED));
  }

  /**
   * Whether this value of the treatment column means contact.
   *
   * @return null for a blank, which says nothing, unless {@code control} is itself a way to write
   *     one
   */
  public static Boolean contacted(String value, String control) {
    if (value == null) {
      return (control.isBlank() || Texts.meansMissing(control)) ? Boolean.FALSE : null;
    }
    return !Texts.sameLabel(value, control);
  }

  /** The ids of those who have a row in each arm, so that it is not known what they were given. */
  public static Dataset<Row> inBothArms(JobContext context, Optional<String> slice) {
    Snapshot<Stamps.Cleaned> rejects =
        context.lake().rejects(context.pipeline().mainSource()).snapshot();
    return rejects.rows() == 0
        ? context.spark().emptyDataset(Encoders.STRING()).toDF(Columns.ENTITY_ID)
        : rejects
            .read(context.spark(), slice.stream().toList())
            .where(col(LakeColumns.REASON).equalTo(IN_BOTH_ARMS))
            .select(col(LakeColumns.CLEAN_ID).as(Columns.ENTITY_ID))
            .distinct();
  }

  public static void warnOfBothArms(JobContext context, Optional<String> slice) {
    long customers = inBothArms(context, slice).count();
    if (customers > 0) {
      context
          .console()
          .warn(
              "The experiment leaves out %s with rows in both arms, contacted and left alone. 'export --table rejects' lists them."
                  .formatted(Words.counted(customers, "customer")));
    }
  }

  /** Adds {@link EffectTrainer#CONTACTED}, which is null where the table does not say. */
  public Dataset<Row> addTo(Dataset<Row> customers) {
    String control = experiment.control();
    UserDefinedFunction test =
        udf((UDF1<String, Boolean>) value -> contacted(value, control), DataTypes.BooleanType);
    return customers.join(
        rows.withColumn(EffectTrainer.CONTACTED, test.apply(col(EffectTrainer.CONTACTED))),
        Columns.ENTITY_ID,
        "left");
  }

  /** Without those who are known to have been contacted. */
  public Dataset<Row> withoutContacted(Dataset<Row> customers) {
    return addTo(customers)
        .where(not(col(EffectTrainer.CONTACTED).eqNullSafe(true)))
        .drop(EffectTrainer.CONTACTED);
  }

  /**
   * @throws SettingException unless some were contacted and some were not
   */
  public void requireBothGroups(Console console) {
    List<Row> values =
        rows.groupBy(EffectTrainer.CONTACTED)
            .count()
            .orderBy(col("count").desc(), col(EffectTrainer.CONTACTED))
            .collectAsList();
    Map<Boolean, Long> sizes = new HashMap<>();
    for (Row value : values) {
      sizes.merge(contacted(value.getString(0), experiment.control()), value.getLong(1), Long::sum);
    }
    String holds =
        experiment.column()
            + " holds "
            + values.stream()
                .limit(VALUES_LISTED)
                .map(row -> row.isNullAt(0) ? "blanks" : Texts.shown(row.getString(0)))
                .collect(Collectors.joining(", "))
            + (values.size() > VALUES_LISTED ? " and more" : "");
    String control = Texts.shown(experiment.control());
    String blanks = "If a blank means left alone, set churn.control to \"\".";
    Settings.check(
        sizes.containsKey(false),
        "churn.control",
        "no row has %s. %s.%s"
            .formatted(control, holds, sizes.containsKey(null) ? " " + blanks : ""));
    Settings.check(
        sizes.containsKey(true),
        "churn.treatment",
        "no one was contacted: " + holds + ", and " + control + " means left alone.");
    if (sizes.containsKey(null)) {
      console.warn(
          "%s is blank in %s, which no model learns from. %s"
              .formatted(experiment.column(), Words.counted(sizes.get(null), "row"), blanks));
    }
  }
}
