package io.churnline.cli.setup;

import io.churnline.connector.schema.PeriodColumns;
import io.churnline.job.quality.IdBreak;
import io.churnline.job.quality.IdOverlap;
import io.churnline.lake.Stamps.MatchedDay;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.QualitySpec;
import java.io.PrintWriter;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.apache.commons.lang3.ObjectUtils;
import org.apache.hadoop.conf.Configuration;

/** The {@code ids} gate, as {@code check} sees it. */
final class SharedIds {
  private final Pipeline pipeline;
  private final Map<String, Inspection> inspections;
  private final Configuration conf;

  SharedIds(Pipeline pipeline, Map<String, Inspection> inspections, Configuration conf) {
    this.pipeline = pipeline;
    this.inspections = new HashMap<>(inspections);
    this.conf = conf;
  }

  void check(String source, String main, PrintWriter out, List<String> faults) {
    List<String> both = List.of(source, main);
    IdOverlap overlap = overlap(source, main);
    // The first records of two inputs may well be of different customers.
    if (!overlap.matches() && !areWhole(both)) {
      readWholeIfSmall(both);
      overlap = overlap(source, main);
    }
    if (overlap.ids() == 0 || overlap.customers() == 0) {
      return;
    }
    String finding = finding(source, both, overlap.describe(source, main));
    if (!overlap.matches()
        && areWhole(both)
        && overlap.action(pipeline, source) == QualitySpec.Action.FAIL) {
      faults.add(finding);
    } else {
      out.println(finding);
    }
    if (overlap.matches() && pipeline.source(source).dated()) {
      checkDays(source, main, out, faults);
    }
  }

  private void checkDays(String source, String main, PrintWriter out, List<String> faults) {
    // The start of a file does not show what became of its ids.
    List<String> both = List.of(source, main);
    readWholeIfSmall(both);
    NavigableMap<LocalDate, MatchedDay> days = countsByDay(source, main);
    for (IdBreak found : IdBreak.in(days, pipeline.quality().accept())) {
      String finding = finding(source, both, found.describe(source, main));
      if (found.ongoing()
          && areWhole(both)
          && IdOverlap.onUnknownIds(pipeline, source) == QualitySpec.Action.FAIL) {
        faults.add(finding);
      } else if (!pipeline.quality().accept().contains(found.first())) {
        out.println(finding);
      }
    }
  }

  private String finding(String source, List<String> read, String what) {
    String part = areWhole(read) ? "" : ", in the part that was read";
    return "The ids of %s%s: %s.".formatted(source, part, what);
  }

  private NavigableMap<LocalDate, MatchedDay> countsByDay(String source, String main) {
    Inspection customers = inspections.get(main);
    PeriodColumns periods =
        pipeline.role(main).customerSince().isPresent()
            ? new PeriodColumns(customers.source(), customers.schema(), pipeline.timezone())
            : null;
    Map<String, LocalDate> since = new HashMap<>();
    forEachDated(
        main,
        periods == null ? this::dayOf : row -> periods.start(row.typed()),
        (id, day) -> since.merge(id, day, ObjectUtils::min));
    Map<LocalDate, Set<String>> ids = new HashMap<>();
    forEachDated(
        source, this::dayOf, (id, day) -> ids.computeIfAbsent(day, key -> new HashSet<>()).add(id));
    NavigableMap<LocalDate, MatchedDay> days = new TreeMap<>();
    ids.forEach(
        (day, own) -> {
          long known = own.stream().filter(id -> since.getOrDefault(id, day).isBefore(day)).count();
          days.put(day, new MatchedDay(null, own.size(), known, null));
        });
    return days;
  }

  private LocalDate dayOf(Inspection.Row row) {
    return row.day(pipeline.timezone());
  }

  private void forEachDated(
      String source,
      Function<Inspection.Row, LocalDate> dayOf,
      BiConsumer<String, LocalDate> action) {
    inspections
        .get(source)
        .forEachUsableRow(
            row -> {
              LocalDate day = dayOf.apply(row);
              if (day != null) {
                action.accept(row.typed().entityId(), day);
              }
            });
  }

  private void readWholeIfSmall(List<String> sources) {
    sources.stream()
        .filter(name -> !inspections.get(name).complete())
        .forEach(name -> inspections.put(name, Inspection.wholeIfSmall(pipeline, name, conf)));
  }

  private boolean areWhole(List<String> sources) {
    return sources.stream().map(inspections::get).allMatch(Inspection::complete);
  }

  private IdOverlap overlap(String source, String main) {
    Set<String> ids = idsOf(source);
    Set<String> customers = idsOf(main);
    return new IdOverlap(
        ids.size(), ids.stream().filter(customers::contains).count(), customers.size());
  }

  private Set<String> idsOf(String source) {
    Set<String> ids = new HashSet<>();
    inspections.get(source).forEachUsableRow(row -> ids.add(row.typed().entityId()));
    return ids;
  }
}
