package io.churnline.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** A JVM of its own that runs a main class from the tests' classpath. */
public final class ProductProcess implements AutoCloseable {
  public static final Path HOME = Path.of("..").toAbsolutePath().normalize();
  private static final int MINUTES_BEFORE_GIVING_UP = 15;

  private final Process process;
  private final Path output;

  public ProductProcess(
      Path folder, Map<String, String> environment, Class<?> main, List<String> arguments)
      throws IOException {
    this(List.of(), folder, environment, main, arguments);
  }

  /**
   * @param wrapper a command that runs the words which follow it
   */
  public ProductProcess(
      List<String> wrapper,
      Path folder,
      Map<String, String> environment,
      Class<?> main,
      List<String> arguments)
      throws IOException {
    output = Files.createTempFile(folder, "output", ".txt");
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "@" + HOME.resolve("conf/jvm.options"),
                "-Xmx1g",
                "-XX:TieredStopAtLevel=1",
                "-Dlog4j2.configurationFile=" + HOME.resolve("conf/log4j2.properties"),
                "-Dchurnline.log=" + output + ".log",
                "-Dchurnline.terminal=true",
                "-Djava.io.tmpdir=" + folder,
                "-cp",
                System.getProperty("java.class.path"),
                main.getName()));
    command.addAll(0, wrapper);
    command.addAll(arguments);
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile());
    builder
        .environment()
        .keySet()
        .removeIf(
            name -> name.startsWith("AWS_") || name.matches("CHURNLINE_(LAKE|HOME|AIRFLOW_CONF)"));
    builder.environment().put("AWS_EC2_METADATA_DISABLED", "true");
    builder.environment().putAll(environment);
    process = builder.start();
  }

  public boolean isRunning() {
    return process.isAlive();
  }

  public String printed() {
    try {
      return new String(Files.readAllBytes(output), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Waits until the condition holds, which it must before the process ends. */
  public void await(BooleanSupplier condition) throws InterruptedException {
    while (!condition.getAsBoolean()) {
      assertThat(process.waitFor(25, TimeUnit.MILLISECONDS))
          .as(() -> "ended too early:\n" + printed())
          .isFalse();
    }
  }

  /** Waits for the end, and returns what was printed. */
  public String expectExit(int code) throws InterruptedException {
    assertThat(process.waitFor(MINUTES_BEFORE_GIVING_UP, TimeUnit.MINUTES))
        .as(this::printed)
        .isTrue();
    assertThat(process.exitValue()).as(this::printed).isEqualTo(code);
    return printed();
  }

  /** As kill -9. */
  public void kill() {
    process.destroyForcibly().onExit().join();
  }

  @Override
  public void close() {
    kill();
  }
}
