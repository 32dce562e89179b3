package io.churnline.job.ingest;

import io.churnline.connector.spi.TableRead;
import io.churnline.connector.spi.TableSource;
import io.churnline.job.JobContext;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.Fingerprint;

/**
 * A source's table and its part of {@code raw}, before any row is read.
 *
 * @param last what the last read noted
 * @param place fingerprint of where the table is
 * @param settings fingerprint of that, its columns and how it is read
 */
record TableSetup(
    TableRead table,
    Change<Stamps.RawFile> change,
    StoredTable lake,
    TableChange slices,
    TableCheckpoint last,
    String place,
    String settings) {

  static TableSetup of(
      JobContext context,
      String name,
      boolean scoring,
      Snapshot<Stamps.RawFile> raw,
      TableSource input,
      TableRead table) {
    SourceSpec source = context.pipeline().source(name);
    Change<Stamps.RawFile> change = raw.change("INGEST");
    ForgottenRecords records = new ForgottenRecords(context.pipeline(), name, change.forgotten());
    TableUnits units =
        new TableUnits(
            records, table.key(), scoring, table.watermark().isPresent(), context.dates().to());
    StoredTable lake = StoredTable.of(raw, units);
    TableChange slices = new TableChange(context, change, lake, table.layout());
    if (source.score() == null) {
      // Rows to score, from when the source named some.
      raw.stamps().keySet().stream()
          .filter(id -> !lake.stamps().containsKey(id))
          .forEach(slices::drop);
    }
    String place = Fingerprint.of(input.identity(), source.table(), source.query());
    return new TableSetup(
        table,
        change,
        lake,
        slices,
        raw.note(TableCheckpoint.class).filter(note -> !scoring).orElse(TableCheckpoint.NONE),
        place,
        Fingerprint.of(lake.version(), table.layout(), table.types(), place, source.changed()));
  }

  /** Whether it is a table of customers or periods that is read by its changes. */
  boolean listsCustomers() {
    return lake.units().incremental() && !lake.units().role().has(Trait.FEED);
  }
}
