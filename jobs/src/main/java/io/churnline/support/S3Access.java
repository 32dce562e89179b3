package io.churnline.support;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.regex.Pattern;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** Finds out quickly whether a bucket can be reached, and says in plain words why not. */
public final class S3Access {
  private static final int SECONDS_TO_ANSWER = 20;
  private static final Pattern KEYS_IN_ADDRESS = Pattern.compile("s3a?://[^/]*[:@].*");
  private static final Set<String> REACHED = ConcurrentHashMap.newKeySet();

  private S3Access() {}

  /**
   * Does nothing for a local path, or for a bucket that has answered before.
   *
   * @throws UsageException if the bucket or the keys are wrong
   * @throws StoreUnreachableException if nothing answers
   */
  public static void require(String location, Configuration conf) {
    if (!Storage.isS3(location)) {
      return;
    }
    if (KEYS_IN_ADDRESS.matcher(location).matches()) {
      throw new UsageException(
          "An S3 address is s3a://BUCKET/PATH, with no keys or port in it. Keys go in"
              + " AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, and a server's address in AWS_ENDPOINT_URL.");
    }
    String bucket = location.split("/", -1)[2];
    if (bucket.isEmpty()) {
      throw new UsageException(location + " names no bucket.");
    }
    String identity = String.join(" ", endpoint(conf), bucket, conf.get("fs.s3a.access.key", ""));
    if (REACHED.contains(identity)) {
      return;
    }
    FutureTask<Void> probe = new FutureTask<>(() -> probe(new Path(location), bucket, conf));
    Thread thread = new Thread(probe, "s3-probe");
    thread.setDaemon(true);
    thread.start();
    try {
      probe.get(SECONDS_TO_ANSWER, TimeUnit.SECONDS);
      REACHED.add(identity);
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException explained
          ? explained
          : explain(e.getCause(), bucket, conf);
    } catch (TimeoutException | InterruptedException e) {
      String silence = endpoint(conf) + " gave no answer in " + SECONDS_TO_ANSWER + " s.";
      throw new StoreUnreachableException(
          silence + " Check AWS_ENDPOINT_URL, the network and the credentials.", e);
    }
  }

  // A client of its own, which does not retry as the jobs' client does. It is never closed: that
  // would close the SDK's one default chain of credentials, which could then not renew a role's.
  private static Void probe(Path path, String bucket, Configuration conf) {
    Configuration impatient = new Configuration(conf);
    impatient.setInt("fs.s3a.retry.limit", 1);
    impatient.setInt("fs.s3a.attempts.maximum", 0);
    try {
      FileSystem.newInstance(path.toUri(), impatient).listStatusIterator(path).hasNext();
    } catch (FileNotFoundException e) {
      // The bucket has answered, and the path is yet to be made.
    } catch (IOException | RuntimeException | LinkageError e) {
      throw explain(e, bucket, conf);
    }
    return null;
  }

  // By name, since a cluster's S3 client may be in another class loader.
  private static RuntimeException explain(Throwable failure, String bucket, Configuration conf) {
    String store = endpoint(conf);
    if (hasCause(failure, "UnknownStoreException")) {
      return new UsageException(store + " has no bucket '" + bucket + "'.", failure);
    }
    if (hasCause(failure, "NoAuthWithAWSException")) {
      return MissingCredentials.explain(bucket, failure);
    }
    if (ExceptionUtils.getRootCause(failure) instanceof ClassNotFoundException missing) {
      return new UsageException(
          "Spark's S3 client is missing or incomplete ("
              + missing.getMessage()
              + "). Put the release's lib/s3/* on spark.driver.extraClassPath and spark.executor.extraClassPath.",
          failure);
    }
    if (hasCause(failure, "AccessDeniedException")) {
      return new UsageException(
          store
              + " refuses access to the bucket '"
              + bucket
              + "' (403). Check the access key, its secret, and that they may list and read the path.",
          failure);
    }
    if (hasCause(failure, "AWSRedirectException")) {
      return new UsageException(
          "The bucket '" + bucket + "' is in another region. Set AWS_REGION.", failure);
    }

    return new StoreUnreachableException(
        "Cannot reach the bucket '%s' at %s: %s. Check AWS_ENDPOINT_URL."
            .formatted(bucket, store, StoreFaults.reason(failure)),
        failure);
  }

  private static boolean hasCause(Throwable failure, String name) {
    return ExceptionUtils.getThrowableList(failure).stream()
        .anyMatch(cause -> cause.getClass().getSimpleName().equals(name));
  }

  private static String endpoint(Configuration conf) {
    String endpoint = conf.getTrimmed("fs.s3a.endpoint", "");
    return endpoint.isEmpty() ? "AWS S3" : endpoint.replaceFirst("//[^/]*@", "//");
  }
}
