package io.churnline.model.learn;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.pipeline.spec.Family;
import io.churnline.pipeline.spec.Parameter;
import io.churnline.testing.ProductProcess;
import io.churnline.testing.StandInYarn;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class XgboostOnClusterTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "spark.dynamicAllocation.enabled=true -Dspark.executor.cores=2",
        "spark.default.parallelism=64",
        "spark.driver.host=[::1] -Dspark.executor.cores=2"
      })
  void allRowsAreFittedWhereWorkersCannotRunTogether(String setting) throws Exception {
    String options =
        StandInYarn.OPTIONS
            + " -Dspark.scheduler.barrier.maxConcurrentTasksCheck.maxFailures=1 -D"
            + setting;

    try (ProductProcess driver =
        new ProductProcess(folder, Map.of("JAVA_TOOL_OPTIONS", options), Driver.class, List.of())) {
      assertThat(driver.expectExit(0)).contains("leaves: false, true");
    }
  }

  /** The rows on the driver all stay, so only a fit on all rows learns who leaves. */
  public static final class Driver {
    private Driver() {}

    public static void main(String[] arguments) throws Exception {
      List<Point> points =
          IntStream.range(0, 200)
              .mapToObj(i -> new Point(new float[] {i}, i < 100 ? 0 : 1, 1))
              .toList();
      try (SparkSession spark = SparkSession.builder().getOrCreate()) {
        JavaRDD<Point> all =
            JavaSparkContext.fromSparkContext(spark.sparkContext()).parallelize(points, 8);
        double[] raw =
            Learners.fit(
                    new Candidate(Family.XGBOOST, Map.of(Parameter.TREES, "5"), false),
                    new TrainingSet(spark, points.subList(0, 50), all, true, 1))
                .raw(new float[][] {{10}, {190}});
        System.out.println("leaves: " + (raw[0] > 0) + ", " + (raw[1] > 0));
      }
    }
  }
}
