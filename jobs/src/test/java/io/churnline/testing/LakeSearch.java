package io.churnline.testing;

import io.churnline.lake.Lake;
import io.churnline.support.Storage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.hadoop.ParquetReader;
import org.apache.parquet.hadoop.example.GroupReadSupport;

/** Searches every file of a lake, in use or not, with Parquet files and checkpoints decoded. */
public final class LakeSearch {
  private static final String PARQUET = "PAR1";

  private LakeSearch() {}

  /** The paths, below the lake, of the files that have the text in their name or content. */
  public static Set<String> filesHolding(Lake lake, String text) {
    return filesHolding(lake, Pattern.compile(Pattern.quote(text)));
  }

  /** The same for a short id, which as a part of a hash or of a longer id is no find. */
  public static Set<String> filesHoldingWord(Lake lake, String word) {
    return filesHolding(lake, Pattern.compile("(?<![\\w-])" + Pattern.quote(word) + "(?![\\w-])"));
  }

  private static Set<String> filesHolding(Lake lake, Pattern text) {
    Path root = new Path(lake.toString());
    Set<String> found = new TreeSet<>();
    try {
      for (FileStatus file : Storage.filesBelow(root, lake.configuration())) {
        String name =
            file.getPath().toUri().getPath().substring(root.toUri().getPath().length() + 1);
        if (text.matcher(name).find() || holds(file.getPath(), text, lake.configuration())) {
          found.add(name);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return found;
  }

  /** The top folders of those files, such as "raw" and "reports". */
  public static Set<String> foldersHolding(Lake lake, String text) {
    return filesHolding(lake, text).stream()
        .map(name -> name.replaceFirst("/.*", ""))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  private static boolean holds(Path file, Pattern text, Configuration conf) throws IOException {
    String bytes = new String(Storage.read(file, conf), StandardCharsets.UTF_8);
    if (text.matcher(bytes).find()) {
      return true;
    }
    // A file that a crash cut short has no footer to decode it by.
    if (bytes.length() <= PARQUET.length()
        || !bytes.startsWith(PARQUET)
        || !bytes.endsWith(PARQUET)) {
      return false;
    }
    try (ParquetReader<Group> rows =
        ParquetReader.builder(new GroupReadSupport(), file).withConf(conf).build()) {
      for (Group row = rows.read(); row != null; row = rows.read()) {
        if (text.matcher(row.toString()).find()) {
          return true;
        }
      }
    }
    return false;
  }
}
