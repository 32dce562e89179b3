package io.churnline.support;

import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.commons.lang3.reflect.MethodUtils;
import org.apache.hadoop.conf.Configuration;

/**
 * Says why there are no credentials. AWS's default chain keeps only the text of its providers'
 * failures, so the provider that the user has set up is asked again. All by reflection, since a
 * cluster's S3 client may be in another class loader.
 */
final class MissingCredentials {
  private static final String PROVIDERS = "software.amazon.awssdk.auth.credentials.";
  private static final int SERVER_ERROR = 500;

  private MissingCredentials() {}

  static RuntimeException explain(String bucket, Throwable failure, Configuration conf) {
    String start = "There are no AWS credentials for the bucket '" + bucket + "'. ";
    String advice =
        "Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE, or run under a role.";
    boolean webIdentity = System.getenv("AWS_WEB_IDENTITY_TOKEN_FILE") != null;
    boolean defaultChain =
        conf.get("fs.s3a.aws.credentials.provider", "")
            .contains(PROVIDERS + "DefaultCredentialsProvider");
    if (!defaultChain || !(webIdentity || hasProfile())) {
      return new UsageException(start + advice, failure);
    }
    String source =
        webIdentity
            ? "The web identity in AWS_WEB_IDENTITY_TOKEN_FILE"
            : "The profile '" + System.getenv().getOrDefault("AWS_PROFILE", "default") + "'";
    try {
      String kind = webIdentity ? "WebIdentityTokenFile" : "Profile";
      Class<?> provider = conf.getClassByName(PROVIDERS + kind + "CredentialsProvider");
      provider.getMethod("resolveCredentials").invoke(provider.getMethod("create").invoke(null));
      return new StoreUnreachableException(
          start + source + " failed for a moment. Run again.", failure);
    } catch (InvocationTargetException e) {
      Throwable reason = e.getCause();
      String said = String.valueOf(reason.getMessage()).lines().findFirst().orElse("");
      String why = start + source + " gave none: " + said + "\n";
      String remedy =
          webIdentity
              ? "Check the token and AWS_ROLE_ARN."
              : "If it uses SSO, run 'aws sso login'. Or else: " + advice;
      return isPassing(reason)
          ? new StoreUnreachableException(why + "Run again when AWS answers.", reason)
          : new UsageException(why + remedy, reason);
    } catch (ReflectiveOperationException e) {
      return new UsageException(start + advice, failure);
    }
  }

  private static boolean hasProfile() {
    String home =
        Objects.requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home"));
    return System.getenv("AWS_PROFILE") != null
        || Files.exists(
            Path.of(System.getenv().getOrDefault("AWS_CONFIG_FILE", home + "/.aws/config")));
  }

  /** No answer from the service that hands out credentials, or an error of its own. */
  private static boolean isPassing(Throwable failure) {
    return ExceptionUtils.getThrowableList(failure).stream()
        .anyMatch(
            cause ->
                (cause instanceof IOException && StoreFaults.isOutage(cause))
                    || (ask(cause, "statusCode") instanceof Integer status
                        && status >= SERVER_ERROR)
                    || Objects.equals(ask(cause, "isThrottlingException"), true));
  }

  private static Object ask(Throwable failure, String method) {
    try {
      return MethodUtils.invokeMethod(failure, method);
    } catch (ReflectiveOperationException e) {
      return null; // It is not a service's answer.
    }
  }
}
