package io.churnline.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.churnline.support.Console;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import javax.management.JMException;
import javax.management.ObjectName;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The JVM's loaded classes in one file, from which the launcher starts Spark in half the time. */
final class ClassArchive {
  private static final Logger LOG = LoggerFactory.getLogger(ClassArchive.class);

  private ClassArchive() {}

  /** Only if the launcher has asked for one. For the end of a whole run that had work to do. */
  static void save(Console console) {
    String archive = System.getProperty("churnline.classArchive");
    if (archive == null || Files.exists(Path.of(archive))) {
      return;
    }
    console.progress("Saving loaded classes, once, so that later runs start faster");
    Path draft = Path.of(archive + "." + ProcessHandle.current().pid());
    // The JDK announces the dump on standard output, which is for results.
    PrintStream results = System.out;
    System.setOut(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8));
    try {
      ManagementFactory.getPlatformMBeanServer()
          .invoke(
              new ObjectName("com.sun.management:type=DiagnosticCommand"),
              "vmCds",
              new Object[] {new String[] {"dynamic_dump", "\"" + draft + "\""}},
              new String[] {String[].class.getName()});
      Files.move(draft, Path.of(archive), StandardCopyOption.ATOMIC_MOVE);
    } catch (JMException | IOException | RuntimeException e) {
      LOG.warn("The loaded classes could not be saved in {}", archive, e);
    } finally {
      System.setOut(results);
      draft.toFile().delete();
    }
  }
}
