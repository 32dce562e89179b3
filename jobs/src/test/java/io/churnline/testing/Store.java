package io.churnline.testing;

import java.nio.file.Path;
import java.util.Map;
import java.util.UUID;

/** Where a test keeps its input and lake. */
public enum Store {
  DISK,
  S3;

  /** An empty folder, as a user would write it. */
  public String newFolder(Path local) {
    if (this == DISK) {
      return local.resolve(UUID.randomUUID().toString()).toString();
    }
    TestS3.server();
    return "s3://" + TestS3.BUCKET + "/" + UUID.randomUUID();
  }

  public Map<String, String> environment() {
    return this == DISK ? Map.of() : TestS3.environment(TestS3.server().port());
  }
}
