package io.churnline.job.ingest;

import io.churnline.connector.schema.JsonPaths;
import io.churnline.connector.spi.BadFileException;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.InputFile;
import io.churnline.connector.spi.Limits;
import io.churnline.connector.spi.RawRecord;
import io.churnline.connector.spi.RecordStream;
import io.churnline.connector.spi.Split;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.SliceWriter;
import io.churnline.lake.table.Staging;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.spec.SourceSpec;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.commons.codec.digest.MurmurHash3;
import org.apache.hadoop.conf.Configuration;

/** Copies one split of a file into {@code raw}. */
record CopyTask(SourceFile file, Split split) implements Serializable {
  /** The two sums digest the records, and add up alike however the file is divided. */
  record Copied(
      SourceFile file,
      FileLayout layout,
      long sumA,
      long sumB,
      SliceWriter.Written written,
      Set<String> paths)
      implements Serializable {
    /**
     * Refuses what clean would, while deleting the file is still enough to be rid of it.
     *
     * @param known the keys of the columns of the files that stay
     */
    static void requireFewColumns(List<Copied> tasks, Set<String> known) {
      Set<String> all = new HashSet<>(known);
      for (Copied task : tasks) {
        if (all.addAll(task.paths()) && all.size() > Limits.COLUMNS) {
          throw BadFileException.refusal(task.file().file(), Limits.tooManyColumns());
        }
      }
    }

    /** Takes all tasks of one file. */
    static Stamps.RawFile stamp(List<Copied> tasks, SourceSpec source) {
      Copied first = tasks.get(0);
      InputFile input = first.file().file();
      return new Stamps.RawFile(
          input.name(),
          first.file().scoring(),
          input.date(),
          input.version(),
          Fingerprints.reading(source),
          first.layout(),
          Stamps.RawFile.digestOf(
              first.layout(),
              tasks.stream().mapToLong(Copied::sumA).sum(),
              tasks.stream().mapToLong(Copied::sumB).sum()),
          null);
    }
  }

  Copied copyTo(Staging raw, SourceSpec source, ForgottenRecords forgotten, Configuration conf) {
    InputFile input = file.file();

    String id = file.id();
    long row = split.recordsBefore();
    long sumA = 0;
    long sumB = 0;
    try (RecordStream records = split.open(conf);
        SliceWriter out = new SliceWriter(raw, conf)) {
      FileLayout layout = records.layout();
      Predicate<String> theirs = forgotten.in(layout, input.date());
      JsonPaths paths = new JsonPaths(layout);
      if (records.hasNext()) {
        layout.requireKeyColumns(input, source);
      }
      while (records.hasNext()) {
        RawRecord record = records.next();
        paths.add(record.text());
        byte[] text = record.text().getBytes(StandardCharsets.UTF_8);
        // Forgotten records count in the digest and the row numbers, so the others' stay the same.
        long[] hash = MurmurHash3.hash128x64(text, 0, text.length, (int) ++row);
        sumA += hash[0];
        sumB += hash[1];
        if (!theirs.test(record.text())) {
          out.write(id, new Object[] {id, input.name(), record.line(), row, text});
        }
      }
      return new Copied(file, layout, sumA, sumB, out.written(), paths.keys());
    } catch (BadFileException e) {
      throw BadFileException.refusal(input, e);
    }
  }
}
