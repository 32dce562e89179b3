package io.churnline.clean;

import io.churnline.input.SourceSurvey;
import io.churnline.lake.LakeColumns;
import io.churnline.lake.Stamps;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * A first pass over files that are not cleaned yet.
 *
 * @param slices for each file id, the slices that its records fall in
 * @param columns what its columns hold, from which their types are settled
 */
record FileSurvey(Map<String, Set<String>> slices, SourceSurvey columns) implements Serializable {

  static FileSurvey empty(RawSource source) {
    return new FileSurvey(new HashMap<>(), new SourceSurvey(source.pipeline(), source.name()));
  }

  static FileSurvey of(Dataset<Row> raw, RawSource source) {
    return raw.select(LakeColumns.FILE_ID, LakeColumns.RECORD)
        .javaRDD()
        .mapPartitions(records -> List.of(survey(records, source)).iterator())
        .fold(empty(source), FileSurvey::merge);
  }

  private static FileSurvey survey(Iterator<Row> records, RawSource source) {
    FileSurvey survey = empty(source);
    Map<String, Set<LocalDate>> days = new HashMap<>();
    while (records.hasNext()) {
      Row record = records.next();
      Stamps.RawFile file = source.files().get(record.getString(0));
      LocalDate day = survey.columns.add(file.layout(), file.date(), record.getString(1));
      days.computeIfAbsent(record.getString(0), id -> new HashSet<>()).add(day);
    }
    days.forEach(
        (id, seen) ->
            survey.slices.put(
                id, seen.stream().map(day -> source.sliceOf(id, day)).collect(Collectors.toSet())));
    return survey;
  }

  private FileSurvey merge(FileSurvey other) {
    other.slices.forEach(
        (id, more) -> slices.computeIfAbsent(id, key -> new HashSet<>()).addAll(more));
    return new FileSurvey(slices, columns.merge(other.columns));
  }
}
