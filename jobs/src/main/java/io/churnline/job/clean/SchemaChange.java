package io.churnline.job.clean;

import io.churnline.connector.schema.SchemaDraft;
import io.churnline.connector.schema.SourceColumn;
import io.churnline.connector.schema.SourceSchema;
import io.churnline.connector.schema.SqlLiterals;
import io.churnline.job.JobContext;
import io.churnline.job.NeededColumns;
import io.churnline.lake.CleanSlices;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Snapshot;
import io.churnline.pipeline.spec.ColumnType;
import io.churnline.support.Console;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;

/**
 * What new, changed and removed files do to a source's columns. The result is always the schema of
 * one load of all files, but all are read again only if one that settled something is displaced.
 *
 * @param newFiles those that were not cleaned yet
 */
record SchemaChange(
    RawSource source, SourceSchema before, SourceSchema after, FileSurvey newFiles) {

  /** Surveys the files that the plan has not placed yet, and places them. */
  static SchemaChange of(
      JobContext context,
      RawSource source,
      Snapshot<Stamps.RawFile> raw,
      CleanPlan plan,
      SourceSchema settled) {
    Set<String> unplaced = plan.unplacedFiles();
    FileSurvey newFiles = FileSurvey.of(context, raw, source.only(unplaced), settled);
    newFiles.slices.forEach((id, slices) -> slices.forEach(slice -> plan.place(id, slice)));
    SourceSchema schema = SchemaDraft.of(settled).and(newFiles.columns).settle();
    if (!schema.extendsOnly(settled)
        || plan.slicesOfOldFiles().stream().anyMatch(slice -> restsOn(settled, slice))) {
      schema = FileSurvey.of(context, raw, source, SourceSchema.EMPTY).columns.settle();
    }
    SqlLiterals.requireSpelt(source.pipeline(), source.name(), schema);
    SchemaChange change = new SchemaChange(source, settled, schema, newFiles);
    if (!change.gone().isEmpty() || !change.turnedText().isEmpty()) {
      new NeededColumns(context).requireKept(source.name(), change.gone(), change.turnedText());
    }
    return change;
  }

  /** The slices whose rows may differ under the new schema, though their files are the same. */
  Predicate<String> alteredSlices() {
    // A fill also goes into the rows of files that never had the column.
    Map<String, SourceColumn> earlier = before.byKey();
    boolean all =
        !after.extendsOnly(before)
            || after.columns().stream()
                .filter(column -> source.source().fill().containsKey(column.name()))
                .anyMatch(column -> !earlier.containsKey(column.key()));
    return slice -> all || after.gainsCodesOn(CleanSlices.day(slice).orElse(null), before);
  }

  void report(String heading, Console console) {
    Map<String, SourceColumn> earlier = before.byKey();
    for (SourceColumn column : after.columns()) {
      SourceColumn was = earlier.get(column.key());
      if (was == null && !earlier.isEmpty()) {
        console.say(heading + "new column '" + column.name() + "' (" + typeOf(column) + ").");
      } else if (was != null && was.type() != column.type() && was.origin().values() > 0) {
        console.warn(
            String.format(
                "The column '%s' was %s and is now %s, as its earliest file, %s, has it."
                    + " sources.%s.types can fix its type.",
                column.name(), typeOf(was), typeOf(column), column.origin().file(), source.name()));
      }
    }
    gone().forEach(name -> console.warn("No file has a value for '" + name + "' any more."));
    for (Map.Entry<String, List<String>> lacking : filesByLackingColumn().entrySet()) {
      List<String> files = lacking.getValue();
      String have = files.size() == 1 ? " has" : " and " + (files.size() - 1) + " more have";
      console.warn(files.get(0) + have + " no column '" + lacking.getKey() + "'.");
    }
  }

  private List<String> gone() {
    Map<String, SourceColumn> kept = after.byKey();
    return before.columns().stream()
        .filter(column -> !kept.containsKey(column.key()))
        .map(SourceColumn::name)
        .toList();
  }

  private List<String> turnedText() {
    Map<String, SourceColumn> now = after.byKey();
    return before.columns().stream()
        .filter(was -> was.type() != ColumnType.TEXT && now.containsKey(was.key()))
        .filter(was -> now.get(was.key()).type() == ColumnType.TEXT)
        .map(SourceColumn::name)
        .toList();
  }

  private Map<String, List<String>> filesByLackingColumn() {
    Map<String, List<String>> files = new TreeMap<>();
    for (String id : newFiles.slices.keySet()) {
      Stamps.RawFile file = source.files().get(id);
      LocalDate date =
          newFiles.slices.get(id).stream()
              .flatMap(slice -> CleanSlices.day(slice).stream())
              .max(Comparator.naturalOrder())
              .orElse(file.date());
      after.lackingIn(file.layout(), file.name(), date, file.scoring()).stream()
          .filter(name -> !(file.scoring() && source.pipeline().onlyTrainsOn(name)))
          .forEach(name -> files.computeIfAbsent(name, k -> new ArrayList<>()).add(file.name()));
    }
    files.values().forEach(names -> names.sort(null));
    return files;
  }

  private static boolean restsOn(SourceSchema schema, String slice) {
    if (slice.startsWith(CleanSlices.timeless(""))) {
      return schema.restsOn(null);
    }
    return CleanSlices.day(slice).map(schema::restsOn).orElse(true);
  }

  private static String typeOf(SourceColumn column) {
    return Words.lowerCase(column.type());
  }
}
