package io.churnline.run.result;

import io.churnline.job.JobContext;
import io.churnline.job.LakeView;
import io.churnline.job.lists.BlockList;
import io.churnline.job.lists.Lists;
import io.churnline.job.publish.PublishJob;
import io.churnline.lake.Reports;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.DataFile;
import io.churnline.lake.table.ParquetRows;
import io.churnline.lake.table.Snapshot;
import io.churnline.model.Model;
import io.churnline.support.Fingerprint;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.Function;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * Where the lists stand after a command. Needs no Spark session.
 *
 * @param listed those of the command's dates that have a list
 * @param last the list of the last of them; null if there is none
 * @param out the newest list, if every place has it; else null
 * @param settledBefore the last date before all those asked for that was scored or withdrawn; null
 *     if there is none, or if the pipeline needs no list for each day
 */
public record ListStanding(
    List<LocalDate> listed, Summary last, Summary out, LocalDate settledBefore) {
  // While one run has published its list, others may have scored later dates.
  private static final int NEWEST_LOOKED_AT = 20;

  /**
   * @param flagged null for a model that flags nobody
   * @param report null if there is none, and the run writes none
   * @param version another whenever what is published of the list may differ
   */
  public record Summary(
      LocalDate asOfDate, long rows, Long flagged, String modelId, String report, String version) {}

  /**
   * @param first the earliest date that the command was asked about
   */
  public static ListStanding of(JobContext before, LocalDate first) {
    JobContext context = before.lookingAgain();
    Lists lists = Lists.of(context.view());
    Map<LocalDate, Summary> known = new HashMap<>();
    Function<LocalDate, Summary> summary =
        date -> known.computeIfAbsent(date, any -> summary(context, date));
    List<LocalDate> listed = context.dates().each().stream().filter(lists::has).toList();
    return new ListStanding(
        listed,
        listed.isEmpty() ? null : summary.apply(listed.get(listed.size() - 1)),
        lists
            .scores()
            .dates()
            .sorted(Comparator.reverseOrder())
            .filter(date -> lists.isScored(date) && !lists.isRetracted(date))
            .limit(NEWEST_LOOKED_AT)
            .filter(new PublishJob(context)::isAtEachPlace)
            .findFirst()
            .filter(lists::isOpen)
            .map(summary)
            .orElse(null),
        lists.settledBefore(first).orElse(null));
  }

  private static Summary summary(JobContext context, LocalDate date) {
    LakeView view = context.view();
    Stamps.Scored stamp = view.scores().stamps().get(date.toString());
    Reports reports = view.lake().reports();
    // After score, the report of the run's last date is yet to be written.
    boolean hasReport = date.equals(context.dates().to()) || reports.read(date).isPresent();
    return new Summary(
        date,
        view.scores().rows(date.toString()),
        flagged(view, date.toString()),
        stamp.modelId(),
        hasReport ? reports.location(date) : null,
        Fingerprint.of(
            date,
            stamp.features(),
            stamp.modelId(),
            stamp.ruleVersion(),
            stamp.picked(),
            new TreeSet<>(view.forgotten().marks()),
            new BlockList(view).digest().orElse(null)));
  }

  private static Long flagged(LakeView view, String slice) {
    Snapshot<Stamps.Scored> scores = view.scores();
    StructType column = new StructType().add(Model.FLAGGED, DataTypes.BooleanType);
    LongSummaryStatistics flags = new LongSummaryStatistics();
    for (DataFile file : scores.state().filesOf(slice)) {
      ParquetRows.forEach(
          scores.stored(file),
          column,
          view.lake().configuration(),
          row -> {
            if (!row.isNullAt(0)) {
              flags.accept(row.getBoolean(0) ? 1 : 0);
            }
          });
    }
    return flags.getCount() == scores.rows(slice) ? flags.getSum() : null;
  }
}
