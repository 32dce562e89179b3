package io.churnline.job.publish;

import io.churnline.connector.spi.ListHead;
import io.churnline.job.Job;
import io.churnline.job.JobContext;
import io.churnline.job.JobResult;
import io.churnline.job.NotReadyException;
import io.churnline.job.Publishing;
import io.churnline.job.Stage;
import io.churnline.job.lists.Lists;
import io.churnline.support.DataException;
import io.churnline.support.DatabaseException;
import io.churnline.support.StoreUnreachableException;
import io.churnline.support.UsageException;
import io.churnline.support.Words;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Delivers the newest list to the tables and files under {@code publish}. */
public final class PublishJob implements Job {
  private final JobContext context;
  private final List<Destination> destinations;
  // A plan asks about many dates.
  private final Map<Destination, Optional<LocalDate>> unpublished = new HashMap<>();

  public PublishJob(JobContext context) {
    this.context = context;
    this.destinations = Destination.all(context.pipeline(), context.lake());
  }

  @Override
  public Optional<Pending> pending(LocalDate date) {
    return destinations.stream()
        .filter(
            each ->
                unpublished
                    .computeIfAbsent(each, key -> key.unpublished(lists()))
                    .equals(Optional.of(date)))
        .findFirst()
        .map(each -> new Pending(false, "not published to " + each.place() + " yet"));
  }

  /** Does nothing unless the newest date is among the job's, or a place has a withdrawn list. */
  @Override
  public JobResult execute() {
    Lists lists = lists();
    requireScored(lists);
    return toEach(destination -> publish(destination, lists));
  }

  /** Whether the date's list has been delivered to all places. They themselves are not asked. */
  public boolean isAtEachPlace(LocalDate date) {
    return destinations.stream().allMatch(each -> !each.has(lists(), date) || each.wasGiven(date));
  }

  /** Gives each of this lake's places the newest list that is left, whatever its date. */
  public void replaceWithdrawn() {
    Lists lists = lists();
    toEach(destination -> replaceRetracted(destination, lists));
    Optional<String> gate = lists.whyHeldBack();
    if (!destinations.isEmpty() && lists.newestFirst().findAny().isEmpty() && gate.isPresent()) {
      throw new DataException(
          "The lists that are left are held back by a gate: %s Once it passes, run 'churnline publish'."
              .formatted(gate.get()));
    }
  }

  /** For the start of a long run, which goes on: the list is worth making anyway. */
  public void warnOfUnreachable() {
    for (Destination destination : destinations) {
      try {
        destination.head();
      } catch (UsageException | DatabaseException | StoreUnreachableException e) {
        context.console().warn(e.getMessage());
      }
    }
  }

  private Lists lists() {
    return Lists.of(context.view());
  }

  /** One place that fails stops no other. */
  private JobResult toEach(Function<Destination, JobResult> work) {
    JobResult result = JobResult.NOTHING;
    RuntimeException failure = null;
    for (Destination destination : destinations) {
      try {
        result = result.and(work.apply(destination));
      } catch (UsageException | DataException | DatabaseException | StoreUnreachableException e) {
        if (failure != null) {
          context.console().warn(failure.getMessage());
        }
        failure = e;
      }
    }
    if (failure != null) {
      throw failure;
    }
    return result;
  }

  private JobResult publish(Destination destination, Lists lists) {
    Optional<LocalDate> newest = destination.newest(lists);
    Optional<LocalDate> due =
        newest.filter(context.dates()::contains).filter(date -> destination.has(lists, date));
    if (due.isEmpty()) {
      if (destination.date().filter(lists::isRetracted).isPresent()) {
        return replaceRetracted(destination, lists);
      }
      String why =
          newest
              .filter(context.dates().to()::isBefore)
              .map(date -> "the newest list is that of " + date)
              .orElse("there are no " + destination.what() + " for " + context.dates().to());
      context.say("publish: " + why + ", so " + destination.place() + " is left alone.");
      return JobResult.NOTHING;
    }
    destination.requireNoInput();
    Optional<ListHead> head = destination.head();
    Optional<String> notOurs = destination.whyNotOurs(head);
    if (notOurs.isPresent() && context.publishing() != Publishing.TAKE_OVER) {
      throw new UsageException(
          "%s %s, and is left as it is. For a trial, run with --no-publish. To publish there from %s, run 'churnline publish' with --take-over."
              .formatted(destination.place(), notOurs.get(), context.lake()));
    }
    Optional<ListHead> own = head.filter(held -> notOurs.isEmpty());
    if (!context.force() && own.filter(held -> destination.holds(due.get(), held)).isPresent()) {
      context.say("publish: nothing new for " + destination.place() + ".");
      return JobResult.NOTHING;
    }
    return deliver(destination, due.get(), own);
  }

  private JobResult replaceRetracted(Destination destination, Lists lists) {
    Optional<ListHead> head = destination.head();
    Optional<String> notOurs = destination.whyNotOurs(head);
    if (notOurs.isPresent()) {
      context.say(
          "publish: %s %s, and is left alone.".formatted(destination.place(), notOurs.get()));
      return JobResult.NOTHING;
    }
    Optional<LocalDate> left = destination.newest(lists);
    if (left.isPresent()) {
      return !destination.has(lists, left.get())
              || head.filter(held -> destination.holds(left.get(), held)).isPresent()
          ? JobResult.NOTHING
          : deliver(destination, left.get(), head);
    }
    if (head.isEmpty()) {
      destination.deleteNote();
      return JobResult.NOTHING;
    }
    destination.empty(head.get(), context::spark);
    context.say(
        "publish: no list is left to publish, so " + destination.place() + " is empty now.");
    return JobResult.of("rows", 0);
  }

  private JobResult deliver(Destination destination, LocalDate date, Optional<ListHead> old) {
    context.console().progress("Publishing");
    long rows = destination.deliver(date, old, context::spark);
    context.say(
        "publish: the %s of %s (%s) are in %s."
            .formatted(destination.what(), date, Words.counted(rows, "row"), destination.place()));
    return JobResult.of("rows", rows);
  }

  private void requireScored(Lists lists) {
    LocalDate date = context.dates().to();
    if (!lists.isWithdrawn(date)
        && (!lists.isScored(date) || lists.awaitsPicks(date, lists.scores()))
        && context.view().usableModels().liveOn(date, context.view().history()).isPresent()) {
      throw new NotReadyException(date + " has not been scored.", Stage.SCORE, context.dates());
    }
  }
}
