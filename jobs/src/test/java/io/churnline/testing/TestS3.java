package io.churnline.testing;

import io.churnline.cli.simulate.LocalS3;
import java.net.URI;
import java.util.Map;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;

/** The one S3 store that all tests share. Once it is up, this process's jobs use it. */
public final class TestS3 {
  public static final String BUCKET = "tests";
  private static S3Server server;

  private TestS3() {}

  public static synchronized S3Server server() {
    if (server == null) {
      server = start();
      String endpoint = "http://127.0.0.1:" + server.port();
      LocalS3.clientProperties(endpoint, server.accessKey(), server.secretKey())
          .forEach(System::setProperty);
      createBucket(BUCKET);
    }
    return server;
  }

  static void createBucket(String name) {
    try (S3Client client =
        S3Client.builder()
            .endpointOverride(URI.create("http://127.0.0.1:" + server().port()))
            .region(Region.US_EAST_1)
            .forcePathStyle(true)
            .build()) {
      client.createBucket(request -> request.bucket(name));
    }
  }

  /** What a user would set to reach the store through this port. */
  public static Map<String, String> environment(int port) {
    return Map.of(
        "AWS_ENDPOINT_URL",
        "http://127.0.0.1:" + port,
        "AWS_ACCESS_KEY_ID",
        server().accessKey(),
        "AWS_SECRET_ACCESS_KEY",
        server().secretKey());
  }

  private static S3Server start() {
    try {
      return Class.forName(
              System.getProperty("churnline.s3.server", S3Server.ChildProcess.class.getName()))
          .asSubclass(S3Server.class)
          .getConstructor()
          .newInstance();
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("The S3 server did not start", e);
    }
  }
}
