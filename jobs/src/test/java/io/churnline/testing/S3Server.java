package io.churnline.testing;

import io.churnline.cli.simulate.LocalS3;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A store for the S3 tests, listening on 127.0.0.1 until the tests end. */
public interface S3Server {
  int port();

  String accessKey();

  String secretKey();

  /** The default. Maven's testcontainers profile names another class. */
  final class ChildProcess implements S3Server {
    private final LocalS3 server;

    public ChildProcess() throws IOException {
      server =
          new LocalS3(
              ProductProcess.HOME,
              Files.createTempDirectory(Path.of("target").toAbsolutePath(), "s3")
                  .resolve("objects"));
    }

    @Override
    public int port() {
      return server.port();
    }

    @Override
    public String accessKey() {
      return LocalS3.ACCESS_KEY;
    }

    @Override
    public String secretKey() {
      return server.secretKey();
    }
  }
}
