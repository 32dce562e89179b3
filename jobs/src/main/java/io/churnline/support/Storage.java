package io.churnline.support;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FSDataOutputStreamBuilder;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.util.functional.RemoteIterators;

/** How files are reached, on the local disk and on S3, with or without Spark. */
public final class Storage {
  private static final String SPARK_PREFIX = "spark.hadoop.";
  private static final String S3A = "org.apache.hadoop.fs.s3a.S3AFileSystem";

  private Storage() {}

  /** Churnline's defaults, then the machine's core-site.xml, then spark-submit's settings. */
  public static Configuration configuration() {
    Configuration conf = new Configuration();
    settings().forEach(conf::set);
    return conf;
  }

  /**
   * What {@link #configuration} adds to the machine's own Hadoop settings. Holds no secret of ours.
   */
  public static Map<String, String> settings() {
    Configuration site = new Configuration();
    Map<String, String> settings = defaults(System.getenv());
    settings.keySet().removeIf(key -> setBySite(site, key));
    for (String key : System.getProperties().stringPropertyNames()) {
      if (key.startsWith(SPARK_PREFIX)) {
        settings.put(key.substring(SPARK_PREFIX.length()), System.getProperty(key));
      }
    }
    return settings;
  }

  public static byte[] read(Path file, Configuration conf) throws IOException {
    try (InputStream in = file.getFileSystem(conf).open(file)) {
      return in.readAllBytes();
    }
  }

  /** Empty if there is no such file. */
  public static Optional<String> textIfAny(Path file, Configuration conf) {
    try {
      return Optional.of(new String(read(file, conf), StandardCharsets.UTF_8));
    } catch (FileNotFoundException e) {
      return Optional.empty();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** For a file whose name is random, so S3 is not asked whether it exists. */
  public static FSDataOutputStream create(Path file, Configuration conf) throws IOException {
    if (!isS3(file.toString())) {
      try {
        // Hadoop would not say why it could not.
        Files.createDirectories(java.nio.file.Path.of(shown(file.getParent())));
      } catch (IOException e) {
        throw new CannotWriteException(file, e);
      }
    }
    FSDataOutputStreamBuilder<?, ?> put = file.getFileSystem(conf).createFile(file);
    return put.overwrite(true).recursive().opt("fs.s3a.create.performance", true).build();
  }

  /** The folder's entries by name; none if it does not exist. */
  public static List<FileStatus> list(Path folder, Configuration conf) throws IOException {
    try {
      return Arrays.stream(folder.getFileSystem(conf).listStatus(folder))
          .sorted(Comparator.comparing(entry -> entry.getPath().getName()))
          .toList();
    } catch (FileNotFoundException e) {
      return List.of();
    }
  }

  /** Every file at any depth; none if the folder does not exist. */
  public static List<FileStatus> filesBelow(Path folder, Configuration conf) throws IOException {
    if (isS3(folder.toString())) {
      try {
        return List.copyOf(
            RemoteIterators.toList(folder.getFileSystem(conf).listFiles(folder, true)));
      } catch (FileNotFoundException e) {
        return List.of();
      }
    }
    List<FileStatus> files = new ArrayList<>();
    // Hadoop's own recursive listing starts a process for each local file, to learn its owner.
    for (FileStatus entry : list(folder, conf)) {
      files.addAll(entry.isDirectory() ? filesBelow(entry.getPath(), conf) : List.of(entry));
    }
    return files;
  }

  /** As a user would write it. */
  public static String shown(Path path) {
    return isS3(path.toString()) ? path.toString() : path.toUri().getPath();
  }

  public static boolean isS3(String location) {
    return location.startsWith("s3a://") || location.startsWith("s3://");
  }

  private static Map<String, String> defaults(Map<String, String> environment) {
    Map<String, String> defaults = new TreeMap<>();
    if (System.getProperty("spark.master") == null) {
      defaults.put("fs.file.impl", PlainLocalFileSystem.class.getName());
    }
    defaults.put("fs.s3.impl", S3A);
    defaults.put(
        "fs.s3a.aws.credentials.provider",
        "software.amazon.awssdk.auth.credentials.DefaultCredentialsProvider");
    // Hadoop's own limits keep a job hanging for many minutes on a store that has gone.
    defaults.put("fs.s3a.attempts.maximum", "2");
    defaults.put("fs.s3a.retry.limit", "4");
    String endpoint =
        environment.getOrDefault(
            "AWS_ENDPOINT_URL_S3", environment.getOrDefault("AWS_ENDPOINT_URL", ""));
    if (!endpoint.isEmpty()) {
      defaults.put("fs.s3a.endpoint", endpoint);
      defaults.put("fs.s3a.path.style.access", "true");
      defaults.put("fs.s3a.endpoint.region", "us-east-1");
    }
    String region =
        environment.getOrDefault("AWS_REGION", environment.getOrDefault("AWS_DEFAULT_REGION", ""));
    if (!region.isEmpty()) {
      defaults.put("fs.s3a.endpoint.region", region);
    }
    return defaults;
  }

  private static boolean setBySite(Configuration site, String key) {
    String[] sources = site.get(key) == null ? null : site.getPropertySources(key);
    return sources != null && !Arrays.asList(sources).contains("core-default.xml");
  }
}
