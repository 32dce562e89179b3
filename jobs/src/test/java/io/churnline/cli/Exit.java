package io.churnline.cli;

import java.io.PrintWriter;
import java.io.StringWriter;

/** How the command line would end, had it done this work. */
public record Exit(int code, String message) {
  public static Exit of(Runnable work) {
    try {
      work.run();
      return new Exit(0, "");
    } catch (Exception e) { // Scala throws SparkException without declaring it.
      StringWriter message = new StringWriter();
      return new Exit(Failures.report(e, new PrintWriter(message)), message.toString());
    }
  }
}
