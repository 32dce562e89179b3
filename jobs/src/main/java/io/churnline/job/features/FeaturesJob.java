package io.churnline.job.features;

import io.churnline.job.Job;
import io.churnline.job.JobContext;
import io.churnline.job.JobResult;
import io.churnline.job.ProtectedColumns;
import io.churnline.job.features.label.Labellers;
import io.churnline.job.features.plan.EventPlan;
import io.churnline.job.features.plan.InferredRoles;
import io.churnline.job.features.plan.Spend;
import io.churnline.job.features.plan.TablePlan;
import io.churnline.lake.FeatureCatalog;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.pipeline.time.Dates;
import io.churnline.pipeline.time.Timing;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Builds what training and scoring read: each customer's features and label, by as-of date. */
public final class FeaturesJob implements Job {
  /** Builds them for one way in which examples lie in time. */
  interface Builder {
    boolean isCurrent();

    JobResult execute();

    /** What to say of that work, before the shape of the features. */
    String built(JobResult result);
  }

  private final JobContext context;

  public FeaturesJob(JobContext context) {
    this.context = context;
  }

  /**
   * Checks the pipeline's features, cohort and label against empty frames with each source's
   * columns.
   *
   * @throws SettingException with every fault
   */
  public static void checkSettings(
      Pipeline pipeline, Map<String, Dataset<Row>> sources, List<String> protectedColumns) {
    if (isTable(pipeline)) {
      TablePlan.of(pipeline, sources.get(pipeline.mainSource()), protectedColumns);
      return;
    }
    // Formulas may use automatic features, which exist only once the data has suggested them.
    Map<String, InferredRoles> possible = new LinkedHashMap<>();
    sources.forEach(
        (name, columns) -> {
          if (EventPlan.examines(pipeline, name)) {
            possible.put(
                name,
                InferredRoles.conceivable(
                    pipeline.role(name), pipeline.features(), columns.schema()));
          }
        });
    EventPlan.of(pipeline, Labellers.of(pipeline.target()), sources, possible, protectedColumns);
  }

  /** Checks what needs no Spark against each source's numeric columns. */
  public static void checkNumbers(Pipeline pipeline, List<List<String>> numbers) {
    if (!isTable(pipeline)) {
      Spend.checkSettings(pipeline.features(), numbers);
    }
  }

  private static boolean isTable(Pipeline pipeline) {
    return pipeline.target().timing() == Timing.NONE;
  }

  private static Builder builder(JobContext context) {
    return isTable(context.pipeline()) ? new TableFeatures(context) : new EventFeatures(context);
  }

  @Override
  public JobResult execute() {
    Builder builder = builder(context);
    JobResult result = builder.execute();
    LocalDate last = context.dates().to();
    Snapshot<Stamps.Built> features = context.lake().features().snapshot();
    FeatureCatalog catalog = FeatureCatalog.of(features);
    int width = catalog.namesOn(last).size();

    String rows = Words.counted(features.rows(last.toString()), "row");
    String shape = "%s with %s as of %s.".formatted(rows, Words.counted(width, "feature"), last);
    context.say("features: " + (result.worked() ? builder.built(result) : "nothing new; ") + shape);
    LeftOutColumns.tell(context, catalog.whatIsLeftOut());
    ProtectedColumns.warnings(context.pipeline(), catalog, last).forEach(context.console()::warn);
    return result;
  }

  @Override
  public Optional<Pending> pending(LocalDate date) {
    boolean current = builder(context.only(Dates.of(date))).isCurrent();
    return Pending.when(!current, "there are features or labels to build");
  }
}
