package io.churnline.testing;

import io.churnline.support.Console;
import java.util.ArrayList;
import java.util.List;

/** Keeps what a job says, for tests to read. */
public final class RecordingConsole implements Console {
  private final List<String> lines = new ArrayList<>();

  @Override
  public synchronized void say(String text) {
    lines.add(text);
  }

  @Override
  public synchronized void warn(String text) {
    lines.add("warning: " + text);
  }

  @Override
  public void progress(String step) {}

  public synchronized String text() {
    return String.join("\n", lines);
  }

  @Override
  public void detail(String text) {
    say(text);
  }
}
