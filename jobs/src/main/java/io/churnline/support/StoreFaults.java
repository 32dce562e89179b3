package io.churnline.support;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.TaggedIOException;
import org.apache.commons.lang3.ClassUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.fs.FSError;

/**
 * Tells a store that did not hand over a file's bytes from bytes that make no sense. Only the
 * second is bad data. Ask here before turning any exception into a refusal.
 */
public final class StoreFaults {
  // By name, since a cluster's S3 client may be in another class loader.
  private static final List<String> NETWORK =
      List.of(
          "software.amazon.",
          "org.apache.hadoop.fs.s3a.",
          "org.apache.http.",
          "java.net.",
          "javax.net.");

  private StoreFaults() {}

  /** Whether S3, the network or a disk is somewhere behind this failure. */
  public static boolean isBehind(Throwable failure) {
    return causes(failure).anyMatch(cause -> isOfNetwork(cause) || isOfDisk(cause));
  }

  /** Whether S3 gave no answer or a server's error, as opposed to "no such file" or "not yours". */
  public static boolean isOutage(Throwable failure) {
    return causes(failure).anyMatch(StoreFaults::isOfNetwork)
        && !isMissingFile(failure)
        && causes(failure).noneMatch(AccessDeniedException.class::isInstance);
  }

  public static boolean isMissingFile(Throwable failure) {
    return causes(failure).anyMatch(FileNotFoundException.class::isInstance);
  }

  /**
   * @param what could not be done, such as "Cannot read a.csv"
   */
  public static StoreUnreachableException failure(String what, Throwable cause) {
    return new StoreUnreachableException(what + ": " + reason(cause) + ". " + advice(cause), cause);
  }

  /** The first line of what the root cause says. */
  public static String reason(Throwable failure) {
    return ExceptionUtils.getRootCauseMessage(failure).lines().findFirst().orElse("");
  }

  public static String advice(Throwable failure) {
    return isOutage(failure)
        ? "S3 stopped answering. The tables are whole; run again when it is back."
        : "The store is at fault, not the data. Check its space and permissions, and run again.";
  }

  private static Stream<Throwable> causes(Throwable failure) {
    return ExceptionUtils.getThrowableList(failure).stream();
  }

  private static boolean isOfNetwork(Throwable cause) {
    return Stream.concat(
                Stream.of(cause.getClass()),
                ClassUtils.getAllSuperclasses(cause.getClass()).stream())
            .anyMatch(type -> NETWORK.stream().anyMatch(type.getName()::startsWith))
        && (cause instanceof IOException || cause instanceof RuntimeException);
  }

  // A full or failing disk and a damaged archive both give a plain IOException. So the streams of
  // local files tag theirs, and Hadoop's make an FSError of it.
  private static boolean isOfDisk(Throwable cause) {
    return cause instanceof FileNotFoundException
        || cause instanceof FileSystemException
        || cause instanceof TaggedIOException
        || cause instanceof FSError
        || isOfFileChannel(cause);
  }

  // The library for workbooks opens their copy itself, so nothing can tag its reads.
  private static boolean isOfFileChannel(Throwable cause) {
    StackTraceElement[] stack = cause.getStackTrace();
    return cause instanceof IOException
        && stack.length > 0
        && stack[0].getClassName().startsWith("sun.nio.ch.");
  }
}
