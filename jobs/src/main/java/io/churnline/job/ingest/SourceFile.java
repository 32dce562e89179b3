package io.churnline.job.ingest;

import io.churnline.connector.Connectors;
import io.churnline.connector.spi.InputFile;
import io.churnline.connector.spi.Source;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.Fingerprint;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;

/**
 * A file of a source, with its place in {@code raw}.
 *
 * @param scoring whether it holds a customer table's rows to score
 */
record SourceFile(InputFile file, boolean scoring) implements Serializable {

  /** Made from the name below the source's root, so that moving the root re-reads no history. */
  String id() {
    return id(file.name(), scoring);
  }

  /** The same for a Delta table and all of its data files. */
  String wholeId() {
    return id(file.whole().name(), scoring);
  }

  static String id(String name, boolean scoring) {
    return Fingerprint.of(scoring, name);
  }

  static List<SourceFile> listAll(SourceSpec source, Configuration conf) {
    Source files = Connectors.source(source, conf);
    return Stream.of(false, true)
        .flatMap(
            scoring ->
                (scoring ? files.listToScore() : files.list())
                    .stream()
                        .flatMap(listed -> files.units(listed).stream())
                        .map(file -> new SourceFile(file, scoring)))
        .toList();
  }
}
