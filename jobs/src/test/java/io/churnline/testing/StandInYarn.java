package io.churnline.testing;

import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.ExternalClusterManager;
import org.apache.spark.scheduler.SchedulerBackend;
import org.apache.spark.scheduler.TaskScheduler;
import org.apache.spark.scheduler.TaskSchedulerImpl;
import org.apache.spark.scheduler.local.LocalSchedulerBackend;

/** Answers to the master "yarn" with slots in this process, which Spark takes for a cluster. */
public final class StandInYarn implements ExternalClusterManager {
  public static final String STARTED = "YARN has been given a SparkContext";

  /** What YARN's application master sets for a driver in cluster mode, on the loopback address. */
  public static final String OPTIONS =
      "-Dspark.master=yarn -Dspark.submit.deployMode=cluster -Dspark.yarn.app.id=application_1_1"
          + " -Dspark.driver.host=127.0.0.1 -Dspark.driver.bindAddress=127.0.0.1 -Dspark.ui.enabled=false";

  @Override
  public boolean canCreate(String master) {
    return master.equals("yarn");
  }

  @Override
  public TaskScheduler createTaskScheduler(SparkContext context, String master) {
    return new TaskSchedulerImpl(context);
  }

  @Override
  public SchedulerBackend createSchedulerBackend(
      SparkContext context, String master, TaskScheduler scheduler) {
    return new LocalSchedulerBackend(
        context.getConf(),
        (TaskSchedulerImpl) scheduler,
        context.getConf().getInt("spark.executor.cores", 1));
  }

  @Override
  public void initialize(TaskScheduler scheduler, SchedulerBackend backend) {
    ((TaskSchedulerImpl) scheduler).initialize(backend);
    System.out.println(STARTED);
  }
}
