package io.churnline.run.result;

import io.churnline.job.JobResult;
import io.churnline.support.Console;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** A console that also gathers a command's {@link RunResult}, job by job. */
public final class Journal implements Console {
  private static final class Entry {
    final Set<LocalDate> dates = new TreeSet<>();
    final List<String> lines = new ArrayList<>();
    final Set<String> warnings = new LinkedHashSet<>();
    JobResult work = JobResult.NOTHING;
    Stop stop;
  }

  private final Console console;
  private final Map<String, Entry> entries = new LinkedHashMap<>();
  private Entry current;
  private List<String> waiting = List.of();
  private ListStanding lists;
  private Map<String, Lineage> lineage = Map.of();

  public Journal(String command, Console console) {
    this.console = console;
    begin(command);
  }

  /** What follows belongs to this job. */
  public synchronized void begin(String job) {
    current = entries.computeIfAbsent(job, name -> new Entry());
  }

  public synchronized void did(Collection<LocalDate> dates, JobResult work) {
    current.dates.addAll(dates);
    current.work = current.work.and(work);
  }

  public synchronized void stop(Stop why) {
    current.stop = why;
  }

  public synchronized boolean hasStopped() {
    return entries.values().stream().anyMatch(entry -> entry.stop != null);
  }

  public synchronized void waitFor(List<String> what) {
    waiting = what;
  }

  public synchronized void note(ListStanding standing) {
    lists = standing;
  }

  public synchronized void note(Map<String, Lineage> byJob) {
    lineage = byJob;
  }

  @Override
  public synchronized void say(String text) {
    console.say(text);
    // What is indented under a result names customers, who must not reach a scheduler's database.
    if (!text.startsWith(" ")) {
      current.lines.add(text);
    }
  }

  @Override
  public void detail(String text) {
    console.detail(text);
  }

  @Override
  public synchronized void warn(String text) {
    console.warn(text);
    current.warnings.add(text);
  }

  @Override
  public void progress(String step) {
    console.progress(step);
  }

  public synchronized RunResult result() {
    List<RunResult.Job> jobs = new ArrayList<>();
    entries.forEach(
        (job, entry) ->
            jobs.add(
                new RunResult.Job(
                    job,
                    List.copyOf(entry.dates),
                    entry.work.counts(),
                    List.copyOf(entry.lines),
                    List.copyOf(entry.warnings),
                    entry.stop)));
    return new RunResult(Instant.now(), jobs, waiting, lists, lineage);
  }
}
