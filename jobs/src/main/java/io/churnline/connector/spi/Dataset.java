package io.churnline.connector.spi;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/**
 * A place, by OpenLineage's naming, so that a catalog joins other tools' lineage to ours.
 *
 * @param queryOf the source whose query is read here, and else null. The name is then what a
 *     table's name would start with, as {@code shop.public}
 */
public record Dataset(String namespace, String name, String queryOf) {
  // What stands before an @ is left out if it has a password. Azure's container@account has none.
  private static final Pattern REMOTE =
      Pattern.compile("(?!file:)([\\w+.-]+)://(?:[^/@:]*:(?!\\d+/).*@)?([^/?]*)([^?]*).*");

  public Dataset(String namespace, String name) {
    this(namespace, name, null);
  }

  /** Of a file or folder: an absolute path, or an address such as {@code s3a://bucket/key}. */
  public static Dataset at(String location) {
    Matcher remote = REMOTE.matcher(location);
    if (!remote.matches()) {
      return new Dataset("file", "/" + trimmed(location.replaceFirst("^file:", "")));
    }
    String scheme = remote.group(1).replaceFirst("^s3[an]$", "s3");
    String key = trimmed(remote.group(3));
    boolean rooted = key.isEmpty() || scheme.equals("hdfs");
    return new Dataset(scheme + "://" + remote.group(2), rooted ? "/" + key : key);
  }

  private static String trimmed(String path) {
    return StringUtils.strip(path.replaceAll("/+", "/"), "/");
  }
}
