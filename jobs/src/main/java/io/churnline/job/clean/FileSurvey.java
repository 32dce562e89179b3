package io.churnline.job.clean;

import io.churnline.connector.schema.SchemaDraft;
import io.churnline.connector.schema.SchemaInference;
import io.churnline.job.JobContext;
import io.churnline.lake.RawPart;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.support.Partitions;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.SerializableConfiguration;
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
  private record Part(Set<LocalDate> days, SchemaInference columns) implements Serializable {
    Part merge(Part other) {
      days.addAll(other.days);
      return new Part(days, columns.merge(other.columns));
    }
  }

  static FileSurvey of(JobContext context, Snapshot<Stamps.RawFile> raw, RawSource files) {
    JavaSparkContext cluster = JavaSparkContext.fromSparkContext(context.spark().sparkContext());
    Broadcast<RawSource> source = cluster.broadcast(files);
    Broadcast<SerializableConfiguration> conf = context.configurationForTasks();
    List<RawPart> parts =
        files.files().keySet().stream().flatMap(id -> RawPart.of(raw, id).stream()).toList();
    int tasks = Partitions.forRows(context.spark(), parts.stream().mapToLong(RawPart::rows).sum());
    JavaPairRDD<String, Part> surveyed =
        cluster
            .parallelize(parts, Math.min(parts.size(), tasks))
            .mapToPair(
                part ->
                    new Tuple2<>(part.fileId(), read(part, source.value(), conf.value().value())));
    return (parts.size() > files.files().size() ? surveyed.reduceByKey(Part::merge) : surveyed)
        .map(file -> of(file._1(), file._2(), source.value()))
        .reduce(FileSurvey::and);
  }

  private static FileSurvey of(String id, Part file, RawSource source) {
    Set<String> slices =
        file.days().stream().map(day -> source.sliceOf(id, day)).collect(Collectors.toSet());
    return new FileSurvey(Map.of(id, slices), file.columns().draft());
  }

  private static Part read(RawPart part, RawSource source, Configuration conf) {
    Stamps.RawFile file = source.files().get(part.fileId());
    SchemaInference columns =
        new SchemaInference(
            source.pipeline(),
            source.name(),
            file.layout(),
            file.name(),
            file.date(),
            file.scoring());
    Set<LocalDate> days = new HashSet<>();
    part.forEach(conf, record -> days.add(columns.add(record.text())));
    return new Part(days, columns);
  }

  private FileSurvey and(FileSurvey other) {
    Map<String, Set<String>> all = new HashMap<>(slices);
    all.putAll(other.slices);
    return new FileSurvey(all, columns.and(other.columns));
  }
}
