package io.churnline.job.clean;

import io.churnline.connector.schema.RecordTyper;
import io.churnline.connector.schema.RowKeys;
import io.churnline.connector.schema.SourceSchema;
import io.churnline.connector.schema.TypedRecord;
import io.churnline.connector.spi.RejectReason;
import io.churnline.lake.CleanSlices;
import io.churnline.lake.RawRow;
import io.churnline.lake.Stamps;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Understands raw records, fastest where those of one file come together. Not for several threads.
 */
final class RawRecordParser {
  private final RawSource source;
  private final SourceSchema schema;
  private final boolean numbersRows;
  private final Map<String, String> copies;
  private final Map<String, Long> filesPerSlice;
  private final Map<LocalDate, String> slicesOfFile = new HashMap<>();
  private String fileId;
  private Stamps.RawFile file;
  private String timeless;
  private RecordTyper typer;

  RawRecordParser(RawSource source, SourceSchema schema) {
    this.source = source;
    this.schema = schema;
    this.numbersRows = source.source().id() == null;
    this.copies = source.copies();
    this.filesPerSlice =
        source.files().keySet().stream()
            .filter(id -> !copies.containsKey(id))
            .collect(Collectors.groupingBy(id -> source.sliceOf(id, null), Collectors.counting()));
  }

  CleanRow of(RawRow raw) {
    if (!raw.fileId().equals(fileId)) {
      fileId = raw.fileId();
      file = source.files().get(fileId);
      timeless = CleanSlices.timeless(fileId);
      typer = new RecordTyper(source.pipeline(), source.name(), schema, file.layout(), file.date());
      slicesOfFile.clear();
    }
    TypedRecord record = typer.type(raw.text());
    if (typer.amends()) {
      RowKeys.require(source.name(), source.role(), file.name());
    }
    String slice =
        slicesOfFile.computeIfAbsent(
            record.time() == null
                ? null
                : LocalDate.ofInstant(record.time(), source.pipeline().timezone()),
            day -> source.sliceOf(fileId, day));
    String id = numbersRows ? rowId(slice, raw.row()) : record.entityId();
    return new CleanRow(raw, file.name(), slice, id, record, reason(record, slice));
  }

  /** It still holds the last record. */
  RecordTyper typer() {
    return typer;
  }

  private String reason(TypedRecord record, String slice) {
    if (record.rejection() != null) {
      return record.rejection();
    }
    if (slice.equals(timeless)) {
      return RejectReason.BAD_TIME.with(String.valueOf(record.time()));
    }
    return copies.containsKey(fileId)
        ? RejectReason.DUPLICATE.with("the file is a copy of " + copies.get(fileId))
        : null;
  }

  // In a table with no id, a customer is a row: the third data row is "3".
  private String rowId(String slice, long row) {
    return filesPerSlice.getOrDefault(slice, 0L) > 1 ? file.name() + ":" + row : Long.toString(row);
  }
}
