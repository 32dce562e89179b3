package io.churnline.job.quality;

import io.churnline.job.JobContext;
import io.churnline.job.LakeView;
import io.churnline.job.NotReadyException;
import io.churnline.job.Stage;
import io.churnline.lake.Stamps;
import io.churnline.pipeline.time.Dates;
import io.churnline.support.Console;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Which of a job's dates the gates let through. */
public final class GateDecision {
  private static final int MOST_LISTED = 5;

  private final LakeView view;
  private final Gates gates;
  private final Dates dates;
  private final List<Dates> cleared;
  private final List<LocalDate> heldBack = new ArrayList<>();
  private final Set<GateResult> failures = new LinkedHashSet<>();

  /**
   * @throws NotReadyException if the pipeline's checks have yet to be measured
   */
  public GateDecision(JobContext context, Stage stage) {
    Optional<String> unmeasured = Checks.unmeasuredSource(context);
    if (unmeasured.isPresent()) {
      throw new NotReadyException(
          "The quality checks of '" + unmeasured.get() + "' have not been run on these days.",
          Stage.CLEAN,
          context.dates());
    }
    this.view = context.view();
    this.dates = context.dates();
    this.gates = Gates.forWorkOf(stage, context.view());
    List<LocalDate> open = new ArrayList<>();
    for (LocalDate date : context.dates().each()) {
      List<GateResult> failed = gates.holdingBack(date);
      failures.addAll(failed);
      (failed.isEmpty() ? open : heldBack).add(date);
    }
    this.cleared = Dates.stretches(open);
  }

  /** The unbroken stretches of dates that may be published. */
  public List<Dates> cleared() {
    return cleared;
  }

  /**
   * @param cleaned the days that the run has cleaned, which are judged beside its own dates
   */
  public void warn(Console console, Set<LocalDate> cleaned) {
    Set<GateResult> warnings =
        Stream.concat(dates.each().stream(), cleaned.stream())
            .flatMap(day -> gates.on(day).stream())
            .filter(result -> result.verdict() == GateResult.Verdict.WARNED)
            .filter(
                result ->
                    !result.gate().equals(FreshnessGate.NAME)
                        || dates.to().equals(result.lastDay()))
            .collect(Collectors.toCollection(LinkedHashSet::new));
    listed(warnings).forEach(line -> console.warn("quality: " + line));
    warnOfEarlierFailures(console);
  }

  /** Those that hold back none of these dates. They are repeated until someone settles them. */
  public void warnOfEarlierFailures(Console console) {
    Set<GateResult> earlier = new LinkedHashSet<>(gates.failedBy(dates.to()));
    earlier.removeAll(failures);
    if (!earlier.isEmpty()) {
      console.warn(
          "A quality gate failed on an earlier day:\n  "
              + String.join("\n  ", listed(earlier))
              + "\nTraining leaves out the dates that it spoils, and today's features lack the day's lost"
              + " or rejected rows. Correct the input, or list the day under quality.accept.");
    }
  }

  /** With every measurement, if any date is held back. */
  public Optional<GateFailedException> failure() {
    if (heldBack.isEmpty()) {
      return Optional.empty();
    }
    // The other gates on whole exports name their own way out.
    String remedy = "";
    if (failures.stream().anyMatch(each -> each.firstDay() != null)) {
      remedy = ", or list the day under quality.accept";
    } else if (failures.stream()
        .noneMatch(
            each ->
                List.of(VolumeGate.NAME, BlockListGate.NAME, IdsGate.NAME).contains(each.gate()))) {
      remedy = ", or change the gate under quality";
    }
    return Optional.of(
        new GateFailedException(
            "A quality gate failed, so nothing is published for %s.\n  %s\n"
                    .formatted(Words.dates(heldBack), String.join("\n  ", listed(failures)))
                + filesAtFault()
                + "Published scores are as they were. Correct the input and run again%s."
                    .formatted(remedy)));
  }

  private String filesAtFault() {
    Set<String> names = new TreeSet<>();
    for (GateResult failure : failures) {
      if (failure.firstDay() != null && view.pipeline().sources().containsKey(failure.source())) {
        Map<String, Stamps.RawFile> raw = view.raw(failure.source()).stamps();
        view
            .clean()
            .slicesByDay(failure.source())
            .subMap(failure.firstDay(), true, failure.lastDay(), true)
            .values()
            .stream()
            .flatMap(
                slice ->
                    view
                        .clean()
                        .table(failure.source())
                        .stamps()
                        .get(slice)
                        .files()
                        .keySet()
                        .stream())
            .filter(raw::containsKey)
            .forEach(id -> names.add(raw.get(id).name()));
      }
    }
    return names.isEmpty()
        ? ""
        : "The records came from %s.\n".formatted(Words.firstOf(List.copyOf(names), MOST_LISTED));
  }

  private static List<String> listed(Set<GateResult> results) {
    List<String> lines =
        new ArrayList<>(results.stream().limit(MOST_LISTED).map(GateResult::describe).toList());
    if (results.size() > MOST_LISTED) {
      String more = Words.number(results.size() - MOST_LISTED);
      lines.add("and " + more + " more; 'churnline status --date D' shows a day's gates.");
    }
    return lines;
  }
}
