package io.churnline.run;

import io.churnline.support.UsageException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Properties;

/** Refuses a cluster's Spark that the jobs are not built for, before a linkage error does. */
public final class SparkVersion {
  private static final String NEEDED = "4.1";

  private SparkVersion() {}

  /** Loads none of Spark's classes, which may be the ones that do not fit. */
  public static void require() throws IOException {
    Properties build = new Properties();
    try (InputStream in =
        SparkVersion.class.getResourceAsStream("/spark-version-info.properties")) {
      if (in != null) {
        build.load(in);
      }
    }
    String version = build.getProperty("version");
    if (version != null && !version.startsWith(NEEDED + ".")) {
      throw new UsageException(
          "Churnline needs Spark %s, and this is Spark %s.".formatted(NEEDED, version)
              + " Submit it with the spark-submit and to a cluster of that version.");
    }
  }
}
