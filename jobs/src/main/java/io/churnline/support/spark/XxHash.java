package io.churnline.support.spark;

import org.apache.spark.sql.catalyst.expressions.XXH64;
import org.apache.spark.unsafe.types.UTF8String;

/** The 64-bit xxHash. Stamps and folds store these hashes, so their values must never change. */
public final class XxHash {
  private XxHash() {}

  public static long of(long value, long seed) {
    return XXH64.hashLong(value, seed);
  }

  public static long of(byte[] bytes) {
    return XXH64.hashUTF8String(UTF8String.fromBytes(bytes), 0);
  }
}
