package io.churnline.job.publish;

import io.churnline.connector.spi.ListHead;
import io.churnline.job.ConflictRetry;
import io.churnline.job.LakeView;
import io.churnline.job.lists.Lists;
import io.churnline.lake.Lake;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.PublishSpec;
import io.churnline.support.Console;
import io.churnline.support.DataException;
import io.churnline.support.DatabaseException;
import io.churnline.support.StoreUnreachableException;
import io.churnline.support.UsageException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.spark.sql.SparkSession;

/** What an erasure does outside the lake. */
public record PublishedLists(
    Pipeline pipeline, Lake lake, Console console, Supplier<SparkSession> spark) {
  /**
   * Delivers each published list again, of the same date, without the forgotten customers.
   *
   * @return a sentence for each place that may still hold one of them
   */
  public List<String> erase() {
    List<String> left = new ArrayList<>();
    for (Destination destination : Destination.all(pipeline, lake)) {
      check(destination, () -> ConflictRetry.outlast(() -> deliverAgain(destination)))
          .ifPresent(left::add);
    }
    Map<String, PublishNote> unnamed = PublishNote.all(lake);
    Destination.all(pipeline, lake).forEach(named -> unnamed.remove(named.noteName()));
    unnamed.forEach((name, note) -> inUnnamed(name, note).ifPresent(left::add));
    return left;
  }

  private static Optional<String> check(Destination destination, Supplier<Optional<String>> work) {
    try {
      return work.get().map(why -> destination.place() + " still holds the id. " + why);
    } catch (UsageException | DatabaseException | StoreUnreachableException e) {
      // A lake that has never sent a list there needs no password for it.
      return destination.mayHaveBeenUsed()
          ? Optional.of(destination.place() + " may still hold the id. " + e.getMessage())
          : Optional.empty();
    }
  }

  /** Returns what to do, if the place keeps one of them. */
  private Optional<String> deliverAgain(Destination destination) {
    destination.deleteDrafts();
    Optional<LocalDate> date = destination.date();
    Optional<ListHead> head = destination.head();
    if (head.isEmpty()) {
      return Optional.empty();
    }
    Lists lists = Lists.of(new LakeView(pipeline, lake));
    Optional<String> notOurs = destination.whyNotOurs(head);
    Optional<LocalDate> again =
        date.or(() -> head.map(ListHead::date))
            .filter(day -> !lists.isRetracted(day) && destination.has(lists, day));

    String remedy =
        notOurs
            .map(why -> "It " + why + ". Erase the customer there too.")
            .orElse("The lake no longer has its list. Publish a new one with 'churnline run'.");
    if (notOurs.isEmpty() && again.isPresent()) {
      try {
        destination.deliver(again.get(), head, spark);
        console.say("  published again: " + destination.place());
        return Optional.empty();
      } catch (DataException e) {
        remedy = e.getMessage();
      }
    }
    return destination.holdsAny(lake.forgotten()) ? Optional.of(remedy) : Optional.empty();
  }

  /** A file can be searched, but the note of a table has no password. */
  private Optional<String> inUnnamed(String name, PublishNote note) {
    String remedy =
        "The list of %s went there, and the pipeline no longer names the place. Name it under 'publish' again, or delete "
            .formatted(note.date());
    if (note.place().contains(" in jdbc:")) {
      return Optional.of(
          "%s may still hold the id. %sthe customer's rows there and then %s/published/%s."
              .formatted(note.place(), remedy, lake, name));
    }
    Destination file = new Destination(pipeline, lake, PublishSpec.ofFile(note.place()));
    return check(
        file,
        () -> {
          file.deleteDrafts();
          return file.holdsAny(lake.forgotten())
              ? Optional.of(remedy + "the file.")
              : Optional.empty();
        });
  }
}
