package io.churnline.job.ingest;

import io.churnline.connector.file.InputFiles;
import io.churnline.connector.spi.InputFile;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.Fingerprint;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;

/**
 * A file of a source, with its place in {@code raw}.
 *
 * @param scoring whether it holds a customer table's rows to score
 */
record SourceFile(InputFile file, boolean scoring) implements Serializable {

  /** Made from the name below the source's root, so that moving the root re-reads no history. */
  String id() {
    return Fingerprint.of(scoring, file.name());
  }

  static List<SourceFile> listAll(SourceSpec source, Configuration conf) {
    List<SourceFile> files = new ArrayList<>();
    InputFiles.list(source.path(), conf).forEach(file -> files.add(new SourceFile(file, false)));
    if (source.score() != null) {
      InputFiles.list(source.score(), conf).forEach(file -> files.add(new SourceFile(file, true)));
    }
    return files;
  }
}
