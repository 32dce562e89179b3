package io.churnline.run;

import com.fasterxml.jackson.annotation.JsonValue;
import io.churnline.job.CleanSnapshot;
import io.churnline.job.Job;
import io.churnline.job.JobContext;
import io.churnline.job.NotReadyException;
import io.churnline.job.Stage;
import io.churnline.job.lists.Lists;
import io.churnline.job.quality.GateResult;
import io.churnline.job.quality.Gates;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Where each date of a range stands, judged from the input's listing and the lake's commits. */
public final class Plan {
  /** What a run would find. */
  public enum State {
    DONE,
    STALE,
    TO_DO,
    BLOCKED;

    @JsonValue
    public String words() {
      return Words.lowerCase(this).replace('_', ' ');
    }
  }

  /** Consecutive dates that stand alike. */
  public record Stretch(LocalDate from, LocalDate to, State state, String why) {
    public String describe() {
      String dates = from.equals(to) ? from.toString() : from + " to " + to;
      return "%-24s  %-7s  %s".formatted(dates, state.words(), why).stripTrailing();
    }
  }

  private record Standing(State state, String why) {}

  private final JobContext context;

  private final Lists lists;
  private final CleanSnapshot clean;
  private final Gates gates;
  private final Map<Stage, Job> jobs = new EnumMap<>(Stage.class);

  public Plan(JobContext context) {
    this.context = context;
    this.lists = Lists.of(context.view());

    this.clean = context.view().clean();
    this.gates = Gates.of(context.view());
    Stream.of(Stage.values())
        .filter(context::includes)
        .forEach(stage -> jobs.put(stage, Jobs.of(stage, context.withForce(false))));
  }

  /** Where the lists of these dates stand, whatever else a run would write. */
  public List<Stretch> ofLists(Collection<LocalDate> dates) {
    return of(dates, date -> Optional.empty());
  }

  /** What a run of the context's dates would find. It writes only the last date's report. */
  public List<Stretch> ofRun() {
    return of(context.dates().each(), this::besideTheList);
  }

  private Optional<Job.Pending> besideTheList(LocalDate date) {
    boolean reported = date.equals(context.dates().to());
    try {
      return pending(Stage.FEATURES, date)
          .or(() -> reported ? pending(Stage.REPORT, date) : Optional.empty());
    } catch (NotReadyException e) {
      return Job.Pending.when(true, "there is a source that has never been read");
    }
  }

  private List<Stretch> of(
      Collection<LocalDate> dates, Function<LocalDate, Optional<Job.Pending>> otherWork) {
    List<Stretch> stretches = new ArrayList<>();
    // What is clean for the last date is clean for all before it.
    boolean allClean = pending(Stage.CLEAN, Collections.max(dates)).isEmpty();
    for (LocalDate date : dates) {
      Standing standing = standing(date, allClean, otherWork);
      Stretch last = stretches.isEmpty() ? null : stretches.get(stretches.size() - 1);
      if (last != null
          && last.to().plusDays(1).equals(date)
          && standing.equals(new Standing(last.state(), last.why()))) {
        stretches.set(
            stretches.size() - 1, new Stretch(last.from(), date, last.state(), last.why()));
      } else {
        stretches.add(new Stretch(date, date, standing.state(), standing.why()));
      }
    }
    return stretches;
  }

  public void print() {
    context.say("Plan:");
    ofRun().forEach(stretch -> context.say("  " + stretch.describe()));
  }

  private Optional<Job.Pending> pending(Stage stage, LocalDate date) {
    return Optional.ofNullable(jobs.get(stage)).flatMap(job -> job.pending(date));
  }

  private Standing standing(
      LocalDate date, boolean allClean, Function<LocalDate, Optional<Job.Pending>> otherWork) {
    if (lists.isRetracted(date) && !(lists.isWithdrawn(date) && context.force())) {
      return new Standing(
          State.BLOCKED,
          lists.isWithdrawn(date) ? "withdrawn; --force scores it again" : "it has not come yet");
    }
    boolean published = lists.scores().stamps().containsKey(date.toString());
    State waiting = published ? State.STALE : State.TO_DO;
    Optional<Job.Pending> score = pending(Stage.SCORE, date);
    Optional<Job.Pending> input =
        score
            .filter(Job.Pending::settingsChanged)
            .or(() -> pending(Stage.INGEST, date))
            .or(() -> allClean ? Optional.empty() : pending(Stage.CLEAN, date));
    if (input.isPresent()) {
      return new Standing(waiting, input.get().why());
    }
    List<GateResult> failures = gates.holdingBack(date);
    if (!failures.isEmpty()) {
      return new Standing(State.BLOCKED, "failed " + failures.get(0).describe());
    }
    if (!clean.hasRowsBy(date)) {
      return new Standing(State.BLOCKED, "there is no input on or before this date");
    }
    if (!published && score.isEmpty()) {
      return withoutModel(date);
    }
    return score
        .or(() -> pending(Stage.TRAIN, date))
        .or(() -> pending(Stage.PUBLISH, date))
        .or(() -> Job.Pending.when(context.force(), "forced"))
        .or(() -> otherWork.apply(date))
        .map(work -> new Standing(waiting, work.why()))
        .orElse(new Standing(State.DONE, ""));
  }

  private Standing withoutModel(LocalDate date) {
    if (!context.pipeline().target().timing().labelsComeWithRows()
        && gates.exampleDates(clean, date).isEmpty()) {
      return new Standing(State.BLOCKED, "not enough history yet for a model");
    }
    return pending(Stage.TRAIN, date).isPresent()
        ? new Standing(State.TO_DO, "not trained and scored yet")
        : new Standing(State.BLOCKED, "there is no model; 'churnline models' says why");
  }
}
