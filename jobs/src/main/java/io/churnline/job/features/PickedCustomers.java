package io.churnline.job.features;

import static org.apache.spark.sql.functions.col;

import io.churnline.job.JobContext;
import io.churnline.job.campaign.Ledger;
import io.churnline.lake.table.LakeColumns;
import io.churnline.pipeline.columns.Columns;
import java.time.LocalDate;
import java.util.Collection;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * A campaign's picks get a label whether or not they are still in the cohort. Those who opt out
 * after a contact are often those who left, and without them any contact would seem to work.
 */
final class PickedCustomers {
  private PickedCustomers() {}

  /** The ids and dates of the cohorts, and of the picks of these dates that they lack. */
  static Dataset<Row> addTo(Dataset<Row> cohorts, Collection<LocalDate> dates, JobContext context) {
    Ledger ledger = new Ledger(context.view());
    List<LocalDate> picked = dates.stream().filter(ledger::hasTodaysIds).toList();
    if (picked.isEmpty()) {
      return cohorts;
    }
    Dataset<Row> members = cohorts.select(Columns.ENTITY_ID, Columns.AS_OF_DATE);
    Dataset<Row> outside =
        ledger
            .read(context.spark(), picked)
            .select(Columns.ENTITY_ID, Columns.AS_OF_DATE)
            .join(members, Columns.idAndDate(), "left_anti");
    if (outside.isEmpty()) {
      return cohorts;
    }
    // An id that the data no longer has would look like a customer who went silent.
    Dataset<Row> known =
        context.pipeline().customerSources().stream()
            .map(source -> context.view().clean().table(source).read(context.spark()))
            .map(rows -> rows.select(col(LakeColumns.CLEAN_ID).as(Columns.ENTITY_ID)))
            .reduce(Dataset::union)
            .orElseThrow();
    return members.unionByName(outside.join(known, Columns.ENTITY_ID, "left_semi"));
  }
}
