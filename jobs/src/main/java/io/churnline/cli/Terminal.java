package io.churnline.cli;

import io.churnline.support.Console;
import java.io.PrintWriter;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine;

/**
 * Results go to standard output, warnings and progress to standard error. On a terminal, progress
 * is one line that counts seconds; in a log, a step is named only once it has proved long.
 */
final class Terminal implements Console, AutoCloseable {
  static final String VERBOSE = "--verbose";

  private static final String ERASE_LINE = "\r\033[K";
  private static final int SECONDS_BEFORE_LOGGING = 5;
  private static final int SECONDS_BETWEEN_LOGGING = 60;

  private final PrintWriter out;
  private final PrintWriter err;
  private final boolean verbose;
  // The launcher knows; System.console() does not tell about standard error.
  private final boolean interactive = Boolean.getBoolean("churnline.terminal");
  private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
  private final ScheduledFuture<?> ticking;
  private String step;
  private int seconds;

  Terminal(CommandLine command) {
    this.verbose = command.getParseResult().hasMatchedOption(VERBOSE);
    this.out = command.getOut();
    this.err = command.getErr();
    this.ticking = clock.scheduleAtFixedRate(this::tick, 1, 1, TimeUnit.SECONDS);
  }

  @Override
  public synchronized void say(String text) {
    endStep();
    out.println(text);
    out.flush();
  }

  @Override
  public void detail(String text) {
    if (verbose) {
      say(text);
    }
  }

  @Override
  public synchronized void warn(String text) {
    endStep();
    err.println("warning: " + text);
    err.flush();
  }

  @Override
  public synchronized void progress(String next) {
    step = next;
    seconds = 0;
    draw();
  }

  @Override
  public synchronized void close() {
    ticking.cancel(false);
    clock.shutdown();
    endStep();
  }

  private synchronized void tick() {
    seconds++;
    if (step != null) {
      draw();
    }
  }

  private void draw() {
    String line = step + "... " + seconds + " s";
    if (interactive) {
      err.print(ERASE_LINE + line);
    } else if (seconds % SECONDS_BETWEEN_LOGGING == SECONDS_BEFORE_LOGGING) {
      err.println(line);
    }
    err.flush();
  }

  private void endStep() {
    if (step != null && interactive) {
      err.print(ERASE_LINE);
      err.flush();
    }
    step = null;
  }
}
