package io.churnline.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import java.io.PrintWriter;
import java.io.StringReader;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.function.Uncheck;

/**
 * The command line, in this JVM, on the pipeline {@code p.yaml} of a folder. It uses no other class
 * of the product, so a test that is written with it also runs against an earlier release.
 */
public final class Shell {
  private final Path folder;
  private long writes;

  public Shell(Path folder) {
    this.folder = folder;
  }

  /**
   * @param yaml a pipeline file without its name
   */
  public Shell define(String yaml) {
    return write("p.yaml", "name: p\n" + yaml);
  }

  public Shell write(String name, String content) {
    Uncheck.run(
        () -> {
          Files.createDirectories(path(name).getParent());
          Files.writeString(path(name), content);
          // Two writes within one tick of the clock must still differ.
          Files.setLastModifiedTime(path(name), FileTime.fromMillis(1000 * ++writes));
        });
    return this;
  }

  public String read(String name) {
    return Uncheck.get(() -> Files.readString(path(name)));
  }

  public Path path(String name) {
    return folder.resolve(name);
  }

  /** Takes a command without its pipeline, as in {@code run --date 2025-03-01}. */
  public Exit run(String command) {
    List<String> words = new ArrayList<>(List.of(command.split(" ", -1)));
    words.add(1, path("p.yaml").toString());
    if (!words.contains("--lake") && !words.get(0).equals("check")) {
      words.addAll(List.of("--lake", path("lake").toString()));
    }
    return execute(words.toArray(String[]::new));
  }

  /** Returns what the command printed. */
  public String expect(int code, String command) {
    Exit exit = run(command);
    assertThat(exit.code()).as("%s%n%s", command, exit.message()).isEqualTo(code);
    return exit.message();
  }

  /** The rows that {@code export} writes with these flags, as in {@code --table features}. */
  public List<Map<String, String>> export(String flags) {
    expect(0, ("export --out " + path("exported.csv") + " " + flags).strip());
    return csv("exported.csv");
  }

  /** An empty cell is null. */
  public List<Map<String, String>> csv(String name) {
    CsvParserSettings settings = new CsvParserSettings();
    settings.setHeaderExtractionEnabled(true);
    settings.setMaxColumns(10_000);
    return new CsvParser(settings)
        .parseAllRecords(new StringReader(read(name))).stream()
            .map(record -> record.toFieldMap())
            .toList();
  }

  /** Any command, with all its words. */
  public static Exit execute(String... words) {
    StringWriter printed = new StringWriter();
    int code =
        Churnline.commandLine()
            .setOut(new PrintWriter(printed, true))
            .setErr(new PrintWriter(printed, true))
            .execute(words);
    return new Exit(code, printed.toString());
  }
}
