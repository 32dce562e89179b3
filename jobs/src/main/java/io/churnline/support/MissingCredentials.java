package io.churnline.support;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;

/**
 * Says why there are no credentials. AWS's default chain keeps only the text of its providers'
 * failures: "... : [OneCredentialsProvider(): reason, OtherCredentialsProvider(): reason]".
 */
final class MissingCredentials {
  // No answer from the service that hands out credentials, an error of its own, or throttling.
  private static final Pattern PASSING =
      Pattern.compile("Unable to execute HTTP request|Status Code: (5|429)|Rate exceeded");

  private MissingCredentials() {}

  static RuntimeException explain(String bucket, Throwable failure) {
    String start = "There are no AWS credentials for the bucket '" + bucket + "'. ";
    String advice =
        "Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE, or run under a role.";
    boolean webIdentity = System.getenv("AWS_WEB_IDENTITY_TOKEN_FILE") != null;
    String reason = reasonOf(webIdentity ? "WebIdentityToken" : "Profile", failure);
    if (reason == null || !(webIdentity || hasProfile())) {
      return new UsageException(start + advice, failure);
    }
    String source =
        webIdentity
            ? "The web identity in AWS_WEB_IDENTITY_TOKEN_FILE"
            : "The profile '" + System.getenv().getOrDefault("AWS_PROFILE", "default") + "'";
    String why = start + source + " gave none: " + reason + "\n";
    String remedy =
        webIdentity
            ? "Check the token and AWS_ROLE_ARN."
            : "If it uses SSO, run 'aws sso login'. Or else: " + advice;
    return PASSING.matcher(reason).find()
        ? new StoreUnreachableException(why + "Run again when AWS answers.", failure)
        : new UsageException(why + remedy, failure);
  }

  /** The first line of what this provider said; null if the default chain was not asked. */
  private static String reasonOf(String provider, Throwable failure) {
    String reasons =
        StringUtils.substringAfter(ExceptionUtils.getRootCauseMessage(failure), " : [");
    Matcher own =
        Pattern.compile(
                ", " + provider + "CredentialsProvider\\(.*?\\): (.*?)(\\R|, \\w+Provider\\()")
            .matcher(reasons);
    return own.find() ? own.group(1) : null;
  }

  private static boolean hasProfile() {
    String home =
        Objects.requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home"));
    return System.getenv("AWS_PROFILE") != null
        || Files.exists(
            Path.of(System.getenv().getOrDefault("AWS_CONFIG_FILE", home + "/.aws/config")));
  }
}
