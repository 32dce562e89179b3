package io.churnline.connector.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.churnline.connector.spi.BadFileException;
import io.churnline.connector.spi.Conventions;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.FileLayout.Kind;
import io.churnline.connector.spi.InputFile;
import io.churnline.connector.spi.Limits;
import io.churnline.connector.spi.RawRecord;
import io.churnline.connector.spi.Records;
import io.churnline.connector.text.ChangeLog;
import io.churnline.connector.text.Encodings;
import io.churnline.connector.text.Lines;
import io.churnline.connector.text.TableDetector;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.DataException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;

/** Tells from a file's content what kind of file it is and how it is written. */
public final class LayoutDetector {
  private static final int SAMPLE_LINES = 300;
  private static final Pattern JSON_ARRAY = Pattern.compile("\\s*\\[\\s*(\\{|\\[|]|$)");
  private static final Pattern JSON_OBJECT = Pattern.compile("\\s*\\{\\s*(\"|}|$)");
  private static final Pattern JOINED_OBJECTS = Pattern.compile("} ?\\{\"");
  private static final Map<String, String> UNSUPPORTED =
      Map.ofEntries(
          Map.entry("\u00d0\u00cf\u0011\u00e0", "an old or password-protected Excel workbook"),
          Map.entry("%PDF-", "a PDF document"),
          Map.entry("\u00fd7zXZ", "packed with xz"),
          Map.entry("x\u009c", "packed with deflate"),
          Map.entry("\u0004\"M\u0018", "packed with LZ4"),
          Map.entry("\u00ff\u0006\0\0sNaPpY", "packed with Snappy"),
          Map.entry("\u001f\u008b", "packed twice"),
          Map.entry("7z\u00bc\u00af", "a 7z archive"),
          Map.entry("Obj\u0001", "an Avro file"),
          Map.entry("PGCOPY\n", "in the binary format of PostgreSQL's COPY"),
          Map.entry("SQLite format", "an SQLite database"),
          Map.entry("<?xml", "XML"),
          Map.entry("<!DOCTYPE", "a web page"),
          Map.entry("<html", "a web page"));

  private final SourceSpec source;
  private final FileContent content;

  private LayoutDetector(InputFile file, SourceSpec source, Configuration conf) {
    this.source = source;
    this.content = new FileContent(file, source.format().entry(), conf);
  }

  private FileLayout detect() throws IOException {
    FileLayout layout = withConventions(structure().at(content.file().name()));
    return Boolean.FALSE.equals(source.format().changeLog())
        ? layout
        : layout.withChangeLog(ChangeLog.isIn(layout, () -> firstRecords(layout)));
  }

  private FileLayout withConventions(FileLayout layout) throws IOException {
    try (Records records = RecordReader.records(content, layout, FilePart.WHOLE)) {
      ConventionSurvey survey = new ConventionSurvey(content.file(), source, layout);
      Conventions conventions = survey.read(records);
      return layout.with(survey.names(), conventions);
    }
  }

  private FileLayout structure() throws IOException {
    if (content.file().deltaTable()) {
      return layout(Kind.DELTA, null, null);
    }
    byte[] head = content.head();
    if (FileContent.startsWith(head, ZipArchive.SIGNATURE)) {
      return SheetDetector.detect(content, source);
    }
    if (FileContent.startsWith(head, "PAR1")) {
      return layout(Kind.PARQUET, null, null);
    }
    UNSUPPORTED.forEach(
        (signature, what) -> {
          if (FileContent.startsWith(head, signature)) {
            throw unsupported(what);
          }
        });
    if (new String(head, 0, Math.min(head.length, 262), ISO_8859_1).startsWith("\0ustar", 256)) {
      throw unsupported("a tar archive");
    }
    if (isBinary(head)) {
      throw unsupported(FileContent.startsWith(head, "ORC") ? "an ORC file" : "not text");
    }
    String encoding = Encodings.detect(head, source.format().encoding());
    List<String> start = startOf(head, encoding);
    if (start.isEmpty() && head.length < FileContent.HEAD_BYTES) {
      return FileLayout.EMPTY;
    }
    Kind json = jsonKind(start);
    if (json != null) {
      JsonOrient.refuseOthersThanRecords(head, encoding, source);
      String list = JsonEnvelope.listIn(head, encoding, source);
      String entry = source.format().entry();
      return list == null
          ? layout(json, encoding, null)
          : new FileLayout(
              Kind.JSON, entry, null, list, encoding, null, null, Conventions.UNKNOWN, null, null);
    }
    List<RawRecord> sample;
    try (Lines lines = new Lines(content.open(), encoding, 1)) {
      sample = sample(lines);
    }
    FileLayout.Table table = new TableDetector(sample, source).detect();
    if (table == null) {
      return FileLayout.EMPTY;
    }
    return layout(table.separator() == null ? Kind.ALIGNED : Kind.DELIMITED, encoding, table);
  }

  private FileLayout layout(Kind kind, String encoding, FileLayout.Table table) {
    return FileLayout.of(kind, source.format().entry(), encoding, table);
  }

  /** Lines from the head alone, since an array may stand on one line of any length. */
  private static List<String> startOf(byte[] head, String encoding) throws IOException {
    try (Lines lines = new Lines(new ByteArrayInputStream(head), encoding, 1)) {
      return sample(lines::nextFilled).stream().map(RawRecord::text).toList();
    }
  }

  static List<RawRecord> sample(Records lines) throws IOException {
    List<RawRecord> sample = new ArrayList<>();
    long length = 0;
    int filled = 0;
    while (filled < SAMPLE_LINES && length < Limits.RECORD_BYTES / 4) {
      RawRecord line = lines.next();
      if (line == null) {
        break;
      }
      if (filled > 0 || !line.text().isBlank()) {
        sample.add(line);
        length += line.text().length() + 1;
        filled++;
      }
    }
    return sample;
  }

  private static Kind jsonKind(List<String> lines) {
    if (lines.isEmpty()) {
      return null;
    }
    if (JSON_ARRAY.matcher(lines.get(0)).lookingAt()) {
      return Kind.JSON;
    }
    // Some collectors write one object after another, with no line break.
    if (lines.size() <= 2
        && JOINED_OBJECTS.matcher(lines.get(0)).results().limit(2).count() >= lines.size()
        && lines.get(0).startsWith("{")) {
      return Kind.JSON;
    }
    // By the many and not by the first, which may be the damaged one.
    long objects = lines.stream().filter(line -> line.stripLeading().startsWith("{\"")).count();
    if (objects * 2 >= lines.size() && !lines.get(0).strip().endsWith("[")) {
      return Kind.JSON_LINES;
    }
    if (!JSON_OBJECT.matcher(lines.get(0)).lookingAt()) {
      return null;
    }
    return lines.get(0).stripTrailing().endsWith("}") ? Kind.JSON_LINES : Kind.JSON;
  }

  /** Zeros do not count, since UTF-16 is full of them. */
  private static boolean isBinary(byte[] head) {
    int controls = 0;
    int zeros = 0;
    for (byte b : head) {
      zeros += b == 0 ? 1 : 0;
      controls += b > 1 && b < 0x1a && (b < '\t' || b > '\r') ? 1 : 0;
    }
    boolean marked =
        FileContent.startsWith(head, "\u00ff\u00fe")
            || FileContent.startsWith(head, "\u00fe\u00ff");
    return head.length > 0
        && !marked
        && (zeros == head.length || (controls * 25 > head.length && zeros * 5 < head.length));
  }

  private static BadFileException unsupported(String what) {
    return new BadFileException(
        "it is "
            + what
            + ". Churnline reads CSV, JSON, .xlsx, Parquet and Delta, and unpacks gzip, bzip2, zstd and"
            + " zip. Convert it, or leave it out with a path such as folder/*.csv");
  }

  /**
   * Looks at the start of the file, and further only to tell day from month or a decimal mark from
   * a thousands separator.
   *
   * @throws DataException naming the file, the cause and the setting
   */
  public static FileLayout detect(InputFile file, SourceSpec source, Configuration conf) {
    try {
      return new LayoutDetector(file, source, conf).detect();
    } catch (IOException | RuntimeException e) {
      throw BadFileException.refusal(file, e);
    }
  }

  private List<RawRecord> firstRecords(FileLayout layout) throws IOException {
    try (Records records = RecordReader.records(content, layout, FilePart.WHOLE)) {
      return sample(records);
    }
  }
}
