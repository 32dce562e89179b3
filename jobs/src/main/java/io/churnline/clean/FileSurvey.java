package io.churnline.clean;

import io.churnline.input.RecordSurvey;
import io.churnline.input.SchemaDraft;
import io.churnline.lake.LakeColumns;
import io.churnline.lake.Stamps;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import scala.Tuple2;

/**
 * A first pass over files that are not cleaned yet.
 *
 * @param slices for each file id, the slices that its records fall in
 * @param columns what its columns hold, from which their types are settled
 */
record FileSurvey(Map<String, Set<String>> slices, SchemaDraft columns) implements Serializable {
  static final FileSurvey EMPTY = new FileSurvey(Map.of(), SchemaDraft.EMPTY);

  /** Some records of one file. */
  private record Part(Set<LocalDate> days, RecordSurvey columns) implements Serializable {
    Part merge(Part other) {
      days.addAll(other.days);
      return new Part(days, columns.merge(other.columns));
    }
  }

  static FileSurvey of(Dataset<Row> raw, RawSource source) {
    return raw.select(LakeColumns.FILE_ID, LakeColumns.RECORD)
        .javaRDD()
        .mapPartitionsToPair(records -> parts(records, source))
        .reduceByKey(Part::merge)
        .map(file -> of(file._1(), file._2(), source))
        .fold(EMPTY, FileSurvey::and);
  }

  private static FileSurvey of(String id, Part file, RawSource source) {
    Set<String> slices =
        file.days().stream().map(day -> source.sliceOf(id, day)).collect(Collectors.toSet());
    return new FileSurvey(Map.of(id, slices), file.columns().draft());
  }

  private static Iterator<Tuple2<String, Part>> parts(Iterator<Row> records, RawSource source) {
    Map<String, Part> parts = new HashMap<>();
    while (records.hasNext()) {
      Row record = records.next();
      Part part = parts.computeIfAbsent(record.getString(0), id -> newPart(id, source));
      part.days().add(part.columns().add(record.getString(1)));
    }
    return parts.entrySet().stream().map(e -> new Tuple2<>(e.getKey(), e.getValue())).iterator();
  }

  private static Part newPart(String id, RawSource source) {
    Stamps.RawFile file = source.files().get(id);
    return new Part(
        new HashSet<>(),
        new RecordSurvey(
            source.pipeline(),
            source.name(),
            file.layout(),
            file.name(),
            file.date(),
            file.scoring()));
  }

  private FileSurvey and(FileSurvey other) {
    Map<String, Set<String>> all = new HashMap<>(slices);
    all.putAll(other.slices);
    return new FileSurvey(all, columns.and(other.columns));
  }
}
