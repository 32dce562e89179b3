package io.churnline.cli.simulate;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;

/** The S3 server of {@code infra/s3}, as a child process on 127.0.0.1. */
public final class LocalS3 implements AutoCloseable {
  public static final String BUCKET = "churnline";
  public static final String ACCESS_KEY = "churnline";

  private final String secretKey = UUID.randomUUID().toString();
  private final int port;
  private final Process server;
  private final Thread stopAtExit;

  /**
   * Returns once the server listens. The first start downloads it.
   *
   * @param home Churnline's own folder
   * @param folder where the objects are kept; the server's log goes beside it
   */
  public LocalS3(Path home, Path folder) throws IOException {
    Files.createDirectories(folder.resolve(BUCKET));
    try (ServerSocket free = new ServerSocket(0, 0, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    Path log = folder.resolveSibling(folder.getFileName() + ".log");
    String serve = home.resolve("infra/s3/serve").toString();
    ProcessBuilder start = new ProcessBuilder(serve, folder.toString(), Integer.toString(port));
    start.redirectErrorStream(true).redirectOutput(log.toFile());
    start
        .environment()
        .putAll(Map.of("LOCAL_S3_ACCESS_KEY", ACCESS_KEY, "LOCAL_S3_SECRET_KEY", secretKey));
    server = start.start();
    stopAtExit = new Thread(server::destroy);
    Runtime.getRuntime().addShutdownHook(stopAtExit);
    while (!listens()) {
      if (!server.isAlive()) {
        throw new IOException("The local S3 server did not start. See " + log);
      }
      LockSupport.parkNanos(Duration.ofMillis(100).toNanos());
    }
  }

  /** The system properties that make this process's jobs use the store at this endpoint. */
  public static Map<String, String> clientProperties(
      String endpoint, String accessKey, String secretKey) {
    return Map.of(
        "spark.hadoop.fs.s3a.endpoint", endpoint,
        "spark.hadoop.fs.s3a.endpoint.region", "us-east-1",
        "spark.hadoop.fs.s3a.path.style.access", "true",
        "aws.accessKeyId", accessKey,
        "aws.secretAccessKey", secretKey);
  }

  public int port() {
    return port;
  }

  public String endpoint() {
    return "http://127.0.0.1:" + port;
  }

  public String secretKey() {
    return secretKey;
  }

  @Override
  public void close() {
    server.destroy();
    server.onExit().join();
    Runtime.getRuntime().removeShutdownHook(stopAtExit);
  }

  private boolean listens() {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      return socket.isConnected();
    } catch (IOException e) {
      return false;
    }
  }
}
