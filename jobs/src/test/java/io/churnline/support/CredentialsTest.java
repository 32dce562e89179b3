package io.churnline.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.churnline.testing.ProductProcess;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Against one server on this machine that stands in for STS, the SSO portal and an empty bucket.
 */
@Tag("slow")
class CredentialsTest {
  private static final String SSO_PROFILE =
      """
      [profile work]
      sso_session = firm
      sso_account_id = 111122223333
      sso_role_name = analyst
      [sso-session firm]
      sso_region = us-east-1
      sso_start_url = http://127.0.0.1/start
      """;

  @TempDir Path home;
  private HttpServer aws;
  private final AtomicInteger issued = new AtomicInteger();
  private final List<String> keysUsed = new CopyOnWriteArrayList<>();
  private volatile int stsStatus = 200;

  @BeforeEach
  void start() throws IOException {
    aws = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    aws.createContext("/", this::answerAsSts);
    aws.createContext("/federation/credentials", this::answerAsSso);
    aws.createContext("/bucket", this::answerAsS3);
    aws.start();
  }

  @AfterEach
  void stop() {
    aws.stop(0);
  }

  @Test
  void aRolesCredentialsAreRenewedAfterTheBucketWasProbed() throws Exception {
    assertThat(list(webIdentity())).contains("listed");

    assertThat(keysUsed).first().isEqualTo("ROLE1");
    assertThat(keysUsed).last().isEqualTo("ROLE" + issued.get()).isNotEqualTo("ROLE1");
  }

  @Test
  void anOutageOfStsIsNoWrongSetting() throws Exception {
    stsStatus = 503;

    assertThat(list(webIdentity()))
        .contains("StoreUnreachable", "AWS_WEB_IDENTITY_TOKEN_FILE", "503");
  }

  @Test
  void stsThatDoesNotAnswerIsNoWrongSetting() throws Exception {
    aws.removeContext("/");
    aws.createContext("/", HttpExchange::close);

    assertThat(list(webIdentity())).contains("StoreUnreachable", "Run again when AWS answers.");
  }

  @Test
  void aTokenThatStsRefusesIsAWrongSetting() throws Exception {
    stsStatus = 403;

    assertThat(list(webIdentity()))
        .contains("UsageException", "Status Code: 403", "Check the token and AWS_ROLE_ARN.")
        .doesNotContain("ProfileCredentialsProvider");
  }

  @Test
  void anSsoProfileGivesCredentials() throws Exception {
    Path cache = Files.createDirectories(home.resolve(".aws/sso/cache"));
    Files.writeString(
        cache.resolve(DigestUtils.sha1Hex("firm") + ".json"),
        "{\"accessToken\": \"token\", \"expiresAt\": \"2999-01-01T00:00:00Z\"}");

    assertThat(list(ssoProfile())).contains("listed");
    assertThat(keysUsed).containsOnly("SSO");
  }

  @Test
  void aProfileThatGivesNoCredentialsIsNamedWithItsReason() throws Exception {
    assertThat(list(ssoProfile()))
        .contains(
            "UsageException",
            "The profile 'work' gave none: Unable to load SSO token",
            "aws sso login");
  }

  private Map<String, String> webIdentity() throws IOException {
    return Map.of(
        "AWS_WEB_IDENTITY_TOKEN_FILE",
        Files.writeString(home.resolve("token"), "token").toString(),
        "AWS_ROLE_ARN",
        "arn:aws:iam::111122223333:role/churnline");
  }

  private Map<String, String> ssoProfile() throws IOException {
    Files.writeString(Files.createDirectories(home.resolve(".aws")).resolve("config"), SSO_PROFILE);
    return Map.of("AWS_PROFILE", "work");
  }

  /** In a process of its own, since the SDK reads its environment and keeps one chain. */
  private String list(Map<String, String> credentials) throws Exception {
    Map<String, String> environment = new HashMap<>(credentials);
    environment.put("HOME", home.toString());
    environment.put("AWS_REGION", "us-east-1");
    environment.put("AWS_ENDPOINT_URL", "http://127.0.0.1:" + aws.getAddress().getPort());
    // With this file in place of DNS, no host of AWS can be found.
    Files.writeString(home.resolve("hosts"), "127.0.0.1 localhost\n");
    environment.put("JAVA_TOOL_OPTIONS", "-Djdk.net.hosts.file=hosts");
    try (ProductProcess process = new ProductProcess(home, environment, Lister.class, List.of())) {
      return process.expectExit(0);
    }
  }

  // The SDK keeps credentials with under a minute left for one second.
  private void answerAsSts(HttpExchange request) throws IOException {
    answer(
        request,
        stsStatus,
        """
        <AssumeRoleWithWebIdentityResponse><AssumeRoleWithWebIdentityResult><Credentials>
        <AccessKeyId>ROLE%d</AccessKeyId><SecretAccessKey>secret</SecretAccessKey>
        <SessionToken>session</SessionToken><Expiration>%s</Expiration>
        </Credentials></AssumeRoleWithWebIdentityResult></AssumeRoleWithWebIdentityResponse>
        """
            .formatted(issued.incrementAndGet(), Instant.now().plusSeconds(30)));
  }

  private void answerAsSso(HttpExchange request) throws IOException {
    answer(
        request,
        200,
        """
        {"roleCredentials": {"accessKeyId": "SSO", "secretAccessKey": "secret",
          "sessionToken": "session", "expiration": %d}}
        """
            .formatted(Instant.now().plusSeconds(3600).toEpochMilli()));
  }

  private void answerAsS3(HttpExchange request) throws IOException {
    String signature = request.getRequestHeaders().getFirst("Authorization");
    keysUsed.add(StringUtils.substringBetween(signature, "Credential=", "/"));
    answer(request, 200, "<ListBucketResult><IsTruncated>false</IsTruncated></ListBucketResult>");
  }

  private static void answer(HttpExchange request, int status, String body) throws IOException {
    try (request) {
      request.getRequestBody().readAllBytes();
      request.sendResponseHeaders(status, 0);
      request.getResponseBody().write(body.getBytes(UTF_8));
    }
  }

  /** Probes the bucket as every command does, and lists it a little later. */
  public static final class Lister {
    private Lister() {}

    public static void main(String[] arguments) throws Exception {
      Configuration conf = Storage.configuration();
      try {
        S3Access.require("s3a://bucket/", conf);
        Thread.sleep(1100);
        Storage.list(new org.apache.hadoop.fs.Path("s3a://bucket/"), conf);
        System.out.println("listed");
      } catch (UsageException | StoreUnreachableException e) {
        System.out.println(e);
      }
    }
  }
}
