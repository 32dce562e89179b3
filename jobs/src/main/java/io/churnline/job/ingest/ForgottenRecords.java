package io.churnline.job.ingest;

import io.churnline.connector.schema.RecordTyper;
import io.churnline.connector.schema.SourceSchema;
import io.churnline.connector.schema.TypedRecord;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.RejectReason;
import io.churnline.lake.table.ErasedIds;
import io.churnline.pipeline.Pipeline;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.function.Predicate;

/** Tells which raw records are those of forgotten customers. */
public record ForgottenRecords(Pipeline pipeline, String source, ErasedIds forgotten)
    implements Serializable {
  /** A test of the records of one file. Not for several threads. */
  public Predicate<String> in(FileLayout layout, LocalDate fileDate) {
    if (forgotten.isEmpty()) {
      return text -> false;
    }
    RecordTyper typer = typer(layout, fileDate);
    return text -> {
      TypedRecord record = typer.type(text);
      String former = typer.formerId();
      return forgotten.includes(record.entityId(), record.rejection(), text)
          || (former != null && !former.equals(record.entityId()) && forgotten.includes(former));
    };
  }

  /** A test of whether a record of the file has nothing in the source's id column. */
  public Predicate<String> withoutIdIn(FileLayout layout, LocalDate fileDate) {
    RecordTyper typer = typer(layout, fileDate);
    return text -> RejectReason.NO_ID.explains(typer.type(text).rejection());
  }

  /** Finds the customer and time of a file's records, and no other value. */
  RecordTyper typer(FileLayout layout, LocalDate fileDate) {
    return new RecordTyper(pipeline, source, SourceSchema.EMPTY, layout, fileDate);
  }
}
