package io.churnline.support.spark;

import java.time.ZoneOffset;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSessionBuilder;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.types.variant.Variant;

/** Single calls for which Spark's API has nothing. */
public final class PrivateCalls {
  private PrivateCalls() {}

  /** The general builder finds this one by Scala's reflection, which is slow to start. */
  public static SparkSessionBuilder sessionBuilder() {
    return SparkSession.builder();
  }

  /** What Spark checks a barrier stage against. Its default parallelism can be set to anything. */
  public static int taskSlots(SparkContext context) {
    return context.maxNumConcurrentTasks(context.resourceProfileManager().defaultResourceProfile());
  }

  /** Decodes a value of the variant type of Delta and Parquet. It needs no session. */
  public static String variantAsJson(byte[] value, byte[] metadata) {
    return new Variant(value, metadata).toJson(ZoneOffset.UTC);
  }
}
