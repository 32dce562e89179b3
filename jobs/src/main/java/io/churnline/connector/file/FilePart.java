package io.churnline.connector.file;

import io.churnline.connector.spi.BadFileException;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.FileLayout.Kind;
import io.churnline.connector.spi.InputFile;
import io.churnline.connector.spi.Limits;
import io.churnline.connector.spi.Records;
import io.churnline.connector.text.Encodings;
import io.churnline.connector.text.Lines;
import io.churnline.connector.text.TableRecords;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;

/**
 * A stretch of a file that one task can read, and that gives the very records, with the very line
 * numbers, that reading the whole file would.
 *
 * @param start in bytes
 * @param recordsBefore how many records the earlier parts hold
 */
public record FilePart(long start, long end, long firstLine, long recordsBefore)
    implements Serializable {
  public static final FilePart WHOLE = new FilePart(0, Long.MAX_VALUE, 1, 0);

  private static final Set<Kind> SPLITTABLE =
      Set.of(Kind.DELIMITED, Kind.ALIGNED, Kind.JSON_LINES, Kind.PARQUET);

  /**
   * What a part holds.
   *
   * @param unfinished true if it ends inside the header or inside quotes
   */
  public record Count(long lines, long records, boolean unfinished) implements Serializable {}

  /**
   * Divides a plain file into parts of about the given size. Any other file is one part.
   *
   * @param counter applies {@link #count} to each of some parts, as much in parallel as it can
   */
  public static List<FilePart> of(
      InputFile file,
      FileLayout layout,
      long bytesEach,
      Configuration conf,
      Function<List<FilePart>, List<Count>> counter) {
    List<Long> cuts;
    try {
      cuts = cuts(new FileContent(file, layout.entry(), conf), layout, bytesEach);
    } catch (IOException | RuntimeException e) {
      throw BadFileException.refusal(file, e);
    }
    while (cuts.size() > 2) {
      // Only the first part has a header to pass over.
      long pastHeader = layout.table() == null ? 1 : layout.table().firstLine();
      List<FilePart> trials = new ArrayList<>();
      for (int i = 0; i + 1 < cuts.size(); i++) {
        trials.add(new FilePart(cuts.get(i), cuts.get(i + 1), i == 0 ? 1 : pastHeader, 0));
      }
      List<Count> counts = counter.apply(trials);
      List<Long> sound = new ArrayList<>(cuts);
      for (int i = 0; i + 1 < counts.size(); i++) {
        if (counts.get(i).unfinished()) {
          sound.remove(cuts.get(i + 1));
        }
      }
      if (sound.size() == cuts.size()) {
        return numbered(trials, counts);
      }
      cuts = sound;
    }
    return List.of(WHOLE);
  }

  public Count count(InputFile file, FileLayout layout, Configuration conf) {
    FileContent content = new FileContent(file, layout.entry(), conf);
    try {
      if (layout.kind() == Kind.PARQUET) {
        long rows = ParquetRecords.count(content, this);
        return new Count(rows, rows, false);
      }
      Lines lines = new Lines(content.open(this), layout.encoding(), firstLine);
      try (Records records = RecordReader.textRecords(lines, layout)) {
        long count = 0;
        while (records.next() != null) {
          count++;
        }
        boolean unfinished =
            records instanceof TableRecords rows
                && (rows.ranOutInQuotes() || lines.nextLine() < layout.table().firstLine());
        return new Count(lines.nextLine() - firstLine, count, unfinished);
      }
    } catch (IOException | RuntimeException e) {
      throw BadFileException.refusal(file, e);
    }
  }

  private static List<FilePart> numbered(List<FilePart> trials, List<Count> counts) {
    List<FilePart> parts = new ArrayList<>();
    long line = 1;
    long records = 0;
    for (int i = 0; i < trials.size(); i++) {
      parts.add(new FilePart(trials.get(i).start, trials.get(i).end, line, records));
      line += counts.get(i).lines();
      records += counts.get(i).records();
    }
    return parts;
  }

  private static List<Long> cuts(FileContent content, FileLayout layout, long bytesEach)
      throws IOException {
    long size = content.file().size();
    boolean wide = layout.encoding() != null && !Encodings.hasPlainLineFeeds(layout.encoding());
    List<Long> cuts = new ArrayList<>(List.of(0L));
    if (size >= 2 * bytesEach && SPLITTABLE.contains(layout.kind()) && !wide && content.isPlain()) {
      try (FSDataInputStream in = content.openStored()) {
        long cut = 0;
        while (cut + bytesEach < size) {
          cut =
              layout.kind() == Kind.PARQUET
                  ? cut + bytesEach
                  : lineAfter(in, cut + bytesEach, size);
          cuts.add(cut);
        }
      }
      cuts.remove(Long.valueOf(size));
    }
    cuts.add(size);
    return cuts;
  }

  /** Where the next line starts, or the file's size if no line feed comes in time. */
  private static long lineAfter(FSDataInputStream in, long offset, long size) throws IOException {
    in.seek(offset);
    InputStream bytes = new BufferedInputStream(in);
    for (long at = offset; at < Math.min(size, offset + Limits.RECORD_BYTES); at++) {
      if (bytes.read() == '\n') {
        return at + 1;
      }
    }
    return size;
  }
}
