package io.churnline.job;

import io.churnline.lake.Lake;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.time.Dates;
import io.churnline.support.Console;
import io.churnline.support.spark.Codegen;
import java.time.LocalDate;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;

/**
 * All that a job is given.
 *
 * @param session starts Spark when first asked, so a job with nothing to do never pays for it
 * @param force recompute the dates asked for, even if nothing has changed
 * @param retrain train on the first date, whatever the cadence says
 * @param lastOfRun the last date of the whole run, of which the gates may give a job only some
 */
public record JobContext(
    LakeView view,
    Dates dates,
    boolean force,
    boolean retrain,
    Console console,
    Supplier<SparkSession> session,
    Publishing publishing,
    LocalDate lastOfRun) {

  public JobContext(
      Pipeline pipeline, Lake lake, Dates dates, Console console, Supplier<SparkSession> session) {
    this(
        new LakeView(pipeline, lake),
        dates,
        false,
        false,
        console,
        session,
        Publishing.USUAL,
        dates.to());
  }

  public Pipeline pipeline() {
    return view.pipeline();
  }

  public Lake lake() {
    return view.lake();
  }

  public JobContext with(Publishing other) {
    return new JobContext(view, dates, force, retrain, console, session, other, lastOfRun);
  }

  public JobContext withForce(boolean forced) {
    return copy(dates, forced, retrain, session);
  }

  public JobContext withRetrain(boolean trains) {
    return copy(dates, force, trains, session);
  }

  /** With the lake as it is when this job starts, or starts over. */
  public JobContext atStartOf(Stage stage) {
    return with(LakeView.forJob(stage, pipeline(), lake()));
  }

  /** With the lake as it is now, for work that commits nothing. */
  public JobContext lookingAgain() {
    return with(new LakeView(pipeline(), lake()));
  }

  /** A rehearsal, and a pipeline that names no place, do nothing outside the lake. */
  public boolean includes(Stage stage) {
    return !stage.leavesLake()
        || (publishing != Publishing.REHEARSAL && !pipeline().publish().isEmpty());
  }

  public SparkSession spark() {
    return session.get();
  }

  public void say(String text) {
    console.say(text);
  }

  /** The same job for some of its dates. */
  public JobContext only(Dates some) {
    return copy(some, force, retrain && some.from().equals(dates.from()), session);
  }

  /** The job for earlier dates that the run makes up for. The campaign's picks wait for its own. */
  public JobContext before(Dates earlier) {
    return copy(earlier, false, false, session);
  }

  /** The job as a plain run for other dates would have it. */
  public JobContext apart(Dates other) {
    return new JobContext(view, other, false, false, console, session, publishing, other.to());
  }

  /** The job as it is before a training on this date. */
  public JobContext trainingOn(LocalDate date) {
    return copy(Dates.of(date), false, true, session);
  }

  /** Each job of a run starts so, even if the one before it read enough to have them compiled. */
  public JobContext withInterpretedQueries() {
    AtomicBoolean begun = new AtomicBoolean();
    Supplier<SparkSession> small =
        () -> {
          if (!begun.getAndSet(true)) {
            Codegen.turnOff(session.get());
          }
          return session.get();
        };
    return copy(dates, force, retrain, small);
  }

  /** What starts a job's message about one source: its name only where there are several. */
  public String heading(String job, String source) {
    return pipeline().sources().size() == 1 ? job + ": " : job + " " + source + ": ";
  }

  /** The lake's Hadoop settings, for tasks that open files themselves. */
  public Broadcast<SerializableConfiguration> configurationForTasks() {
    return lake().configurationForTasks(spark());
  }

  private JobContext with(LakeView other) {
    return new JobContext(other, dates, force, retrain, console, session, publishing, lastOfRun);
  }

  private JobContext copy(
      Dates some, boolean forced, boolean trains, Supplier<SparkSession> spark) {
    return new JobContext(view, some, forced, trains, console, spark, publishing, lastOfRun);
  }
}
