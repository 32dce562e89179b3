package io.churnline.lake.table;

import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.length;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.udf;
import static org.apache.spark.sql.functions.when;

import io.churnline.connector.spi.RejectReason;
import io.churnline.connector.values.Ids;
import io.churnline.pipeline.columns.Columns;
import io.churnline.support.Storage;
import java.io.IOException;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;

/**
 * The customers who must stay out of the lake. Only each id's length and hash are kept, as the name
 * of a file.
 */
public record ErasedIds(Set<String> marks) implements Serializable {
  /** What the commits of an erasure are called in the log. */
  public static final String OPERATION = "FORGET";

  public static final String FOLDER = "forgotten";

  private static final String NAMED = "0-named-";

  /** A new mark that is of no customer. Like any other, it makes running jobs start over. */
  public static ErasedIds nobody() {
    return new ErasedIds(Set.of("0-" + UUID.randomUUID()));
  }

  public static ErasedIds only(Collection<String> ids) {
    return new ErasedIds(ids.stream().map(ErasedIds::markOf).collect(Collectors.toSet()));
  }

  /** Marks, of no customer, which record that a feature is named after a value of one of these. */
  public ErasedIds namedInFeatures() {
    return new ErasedIds(marks.stream().map(mark -> NAMED + mark).collect(Collectors.toSet()));
  }

  /**
   * For a lake that no longer has the features of {@link #namedInFeatures}. The number of marks
   * stays, since the folders of data files are named by it.
   */
  public ErasedIds freedOfFeatures() {
    return new ErasedIds(
        marks.stream().map(mark -> mark.replace(NAMED, "0-freed-")).collect(Collectors.toSet()));
  }

  /** Adds the marks that a lake's folder lacks. */
  public void writeBelow(Path lake, Configuration conf) throws IOException {
    Path folder = new Path(lake, FOLDER);
    Set<String> missing = new HashSet<>(marks);
    Storage.list(folder, conf).forEach(file -> missing.remove(file.getPath().getName()));
    for (String mark : missing) {
      AtomicFiles.create(
          new Path(folder, mark), "forgotten\n".getBytes(StandardCharsets.UTF_8), conf);
    }
  }

  public boolean isEmpty() {
    return marks.isEmpty();
  }

  /** Marks and old rows may spell the id as its file did. */
  public boolean includes(String id) {
    return id != null
        && !isEmpty()
        && Ids.spellings(id).stream().anyMatch(each -> marks.contains(markOf(each)));
  }

  /**
   * Whether a record is theirs. One whose id cannot be read may be theirs all the same.
   *
   * @param rejection why the record cannot be used, or null
   */
  public boolean includes(String id, String rejection, String text) {
    if (id != null || isEmpty()) {
      return includes(id);
    }
    return !RejectReason.NO_ID.text.equals(rejection) && mentions().test(text);
  }

  /** True where the column is one of the ids. */
  public Column includes(Column id) {
    return when(
        id.isNotNull(),
        udf((UDF1<String, Boolean>) this::includes, DataTypes.BooleanType).apply(id));
  }

  /** A test of whether one of the ids stands in a text as a word of its own. */
  public Predicate<String> mentions() {
    Function<String, List<String>> search = search();
    return text -> !search.apply(text).isEmpty();
  }

  /** Finds the ids that stand in a text as words of their own. */
  public Function<String, List<String>> search() {
    int[] lengths =
        marks.stream()
            .mapToInt(mark -> Integer.parseInt(mark.substring(0, mark.indexOf('-'))))
            .filter(length -> length > 0)
            .distinct()
            .toArray();
    return text -> {
      List<String> found = new ArrayList<>();
      int[] letters = text.codePoints().toArray();
      for (int from = 0; from < letters.length; from++) {
        if (from > 0 && Character.isLetterOrDigit(letters[from - 1])) {
          continue;
        }
        for (int length : lengths) {
          int to = from + length;
          if (to <= letters.length
              && (to == letters.length || !Character.isLetterOrDigit(letters[to]))
              && includes(new String(letters, from, length))) {
            found.add(new String(letters, from, length));
          }
        }
      }
      return found;
    };
  }

  /** True for their rows, and never null. Empty if rows with these columns are of no customer. */
  public Optional<Column> rowsIn(Dataset<Row> rows) {
    List<String> columns = List.of(rows.columns());
    // In a clean table, entity_id may be one of the user's own columns.
    Optional<Column> theirs =
        Stream.of(LakeColumns.CLEAN_ID, Columns.ENTITY_ID)
            .filter(columns::contains)
            .findFirst()
            .map(id -> includes(Columns.named(id)));
    boolean rejects =
        columns.contains(LakeColumns.CLEAN_ID)
            && !columns.contains(LakeColumns.CLEAN_FILE)
            && columns.contains(LakeColumns.RECORD);
    return theirs.map(known -> coalesce(known, rejects ? unreadableMention() : lit(false)));
  }

  Dataset<Row> without(Dataset<Row> rows) {
    return isEmpty() ? rows : rowsIn(rows).map(theirs -> rows.where(not(theirs))).orElse(rows);
  }

  // A record whose id cannot be read may be theirs all the same.
  private Column unreadableMention() {
    Column mentioned =
        udf((UDF1<String, Boolean>) text -> mentions().test(text), DataTypes.BooleanType)
            .apply(col(LakeColumns.RECORD));
    return col(LakeColumns.REASON).notEqual(RejectReason.NO_ID.text).and(mentioned);
  }

  private static String markOf(String id) {
    return id.codePointCount(0, id.length()) + "-" + DigestUtils.sha256Hex(id);
  }
}
