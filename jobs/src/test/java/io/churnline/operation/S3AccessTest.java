package io.churnline.operation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.lake.Lake;
import io.churnline.support.Storage;
import io.churnline.support.StoreUnreachableException;
import io.churnline.support.UsageException;
import io.churnline.testing.Relay;
import io.churnline.testing.TestS3;
import java.io.IOException;
import java.nio.file.Path;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class S3AccessTest {
  @TempDir Path folder;

  private static Configuration reaching(String endpoint, String secretKey) {
    TestS3.server();
    Configuration conf = Storage.configuration();
    conf.set("fs.s3a.endpoint", endpoint);
    conf.set(
        "fs.s3a.aws.credentials.provider", "org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider");
    conf.set("fs.s3a.access.key", TestS3.server().accessKey());
    conf.set("fs.s3a.secret.key", secretKey);
    return conf;
  }

  private static String endpoint() {
    return "http://127.0.0.1:" + TestS3.server().port();
  }

  @Test
  void aWrongBucketIsNamed() {
    assertThatThrownBy(
            () ->
                new Lake(
                    "s3a://absent/lake", "p", reaching(endpoint(), TestS3.server().secretKey())))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining("has no bucket 'absent'");
  }

  @Test
  void aWrongKeyIsNamedAndNotShown() {
    assertThatThrownBy(
            () -> new Lake("s3a://tests/lake", "p", reaching(endpoint(), "not-the-secret")))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining("refuses access")
        .hasMessageNotContaining("not-the-secret");
    assertThatThrownBy(
            () -> new Lake("s3a://key:secret@tests/lake", "p", reaching(endpoint(), "x")))
        .hasMessageContaining("AWS_ACCESS_KEY_ID")
        .hasMessageNotContaining("key:secret");
  }

  @Test
  void aWrongEndpointIsNamed() throws IOException {
    Relay gone = new Relay(TestS3.server().port());
    String endpoint = "http://127.0.0.1:" + gone.port();
    gone.close();

    assertThatThrownBy(() -> new Lake("s3a://tests/lake", "p", reaching(endpoint, "x")))
        .isInstanceOf(StoreUnreachableException.class)
        .hasMessageContaining(endpoint);
  }

  @Test
  void aSparkWithoutAnS3ClientIsToldWhereToFindOne() {
    Configuration conf = new Configuration();
    conf.set("fs.s3a.impl", "org.example.AbsentFileSystem");

    assertThatThrownBy(() -> new Lake("s3a://no-client/lake", "p", conf))
        .isInstanceOf(UsageException.class)
        .hasMessageContainingAll("S3 client is missing", "lib/s3/*");
  }

  @Test
  void aStoreThatIgnoresConditionalPutsIsRefused() throws IOException {
    Configuration conf = new Configuration();
    conf.set("fs.s3a.impl", Careless.class.getName());
    conf.setBoolean("fs.s3a.impl.disable.cache", true);
    Lake lake = new Lake("s3a://careless" + folder, "p", conf);

    assertThatThrownBy(() -> lake.runs().create("first", "{}"))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining("ignores conditional puts");
    assertThat(folder.resolve("p")).isEmptyDirectory();
  }

  /** The local disk under S3's name, where every put succeeds. */
  public static final class Careless extends org.apache.hadoop.fs.RawLocalFileSystem {
    @Override
    protected void checkPath(org.apache.hadoop.fs.Path path) {}

    @Override
    public org.apache.hadoop.fs.FSDataOutputStreamBuilder<?, ?> createFile(
        org.apache.hadoop.fs.Path file) {
      return new Put(this, file);
    }
  }

  private static final class Put
      extends org.apache.hadoop.fs.FSDataOutputStreamBuilder<
          org.apache.hadoop.fs.FSDataOutputStream, Put> {
    Put(Careless store, org.apache.hadoop.fs.Path file) {
      super(store, file);
    }

    @Override
    public Put getThisBuilder() {
      return this;
    }

    @Override
    public org.apache.hadoop.fs.FSDataOutputStream build() throws IOException {
      return getFS().create(getPath(), true);
    }
  }
}
