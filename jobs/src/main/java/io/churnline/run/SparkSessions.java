package io.churnline.run;

import io.churnline.pipeline.Pipeline;
import io.churnline.support.Storage;
import io.churnline.support.spark.PrivateCalls;
import java.io.IOException;
import java.net.URL;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.SparkSessionBuilder;

/** Starts Spark: on this machine's cores, unless spark-submit has chosen a master. */
public final class SparkSessions {
  private SparkSessions() {}

  public static SparkSession start(Pipeline pipeline) {
    SparkSession spark = session("churnline " + pipeline.name());
    setSemantics(spark, pipeline);
    return spark;
  }

  /**
   * YARN's application master fails a driver that starts Spark late or never, as a job with nothing
   * to do would. So there Spark starts before all else, and {@link #start} finds it running.
   */
  public static void startIfYarnWaits() {
    if ("yarn".equals(System.getProperty("spark.master"))
        && "cluster".equals(System.getProperty("spark.submit.deployMode"))) {
      session("churnline");
    }
  }

  private static SparkSession session(String name) {
    SparkConf conf = new SparkConf().setIfMissing("spark.app.name", name);
    boolean local = !conf.contains("spark.master");
    if (local) {
      setLocal(conf);
    }
    Storage.settings().forEach((key, value) -> conf.setIfMissing("spark.hadoop." + key, value));
    SparkSessionBuilder builder = PrivateCalls.sessionBuilder().config(conf);
    return local ? withoutMllibFunctions(conf, builder) : builder.getOrCreate();
  }

  /**
   * MLlib's jar adds two SQL functions to every session, again by Scala's reflection. Only
   * XGBoost's workers on a cluster call them.
   */
  private static SparkSession withoutMllibFunctions(SparkConf conf, SparkSessionBuilder builder) {
    // First, so that its threads get the usual class loader.
    SparkContext.getOrCreate(conf);
    Thread thread = Thread.currentThread();
    ClassLoader usual = thread.getContextClassLoader();
    thread.setContextClassLoader(
        new ClassLoader(usual) {
          @Override
          public Enumeration<URL> getResources(String name) throws IOException {
            List<URL> found = Collections.list(super.getResources(name));
            found.removeIf(url -> url.getPath().contains("/spark-mllib_"));
            return Collections.enumeration(found);
          }
        });
    try {
      return builder.getOrCreate();
    } finally {
      thread.setContextClassLoader(usual);
    }
  }

  /** The settings that results depend on. Everything else is the cluster's to tune. */
  public static void setSemantics(SparkSession spark, Pipeline pipeline) {
    spark.conf().set("spark.sql.session.timeZone", pipeline.timezone().getId());
    // So that a formula such as plays_7d / plays_28d gives null for 0 and does not stop the job.
    spark.conf().set("spark.sql.ansi.enabled", "false");
    spark.conf().set("spark.sql.caseSensitive", "false");
    spark.conf().set("spark.sql.datetime.java8API.enabled", "true");
    spark.conf().set("spark.sql.parquet.outputTimestampType", "TIMESTAMP_MICROS");
    spark.conf().set("spark.sql.parquet.datetimeRebaseModeInWrite", "CORRECTED");
  }

  private static void setLocal(SparkConf conf) {
    int cores = Runtime.getRuntime().availableProcessors();
    conf.setIfMissing("spark.master", "local[*]")
        .setIfMissing("spark.driver.host", "127.0.0.1")
        .setIfMissing("spark.driver.bindAddress", "127.0.0.1")
        .setIfMissing("spark.ui.enabled", "false")
        .setIfMissing("spark.ui.showConsoleProgress", "false")
        // The jobs size their own shuffles, and planning again after each takes longer than a day's
        // rows.
        .setIfMissing("spark.sql.adaptive.enabled", "false")
        .setIfMissing("spark.sql.ui.explainMode", "simple")
        .setIfMissing("spark.sql.maxPlanStringLength", "1000")
        .setIfMissing("spark.sql.shuffle.partitions", Integer.toString(2 * cores));
  }
}
