package io.churnline.connector.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.connector.schema.TypedRecord;
import io.churnline.connector.spi.Limits;
import io.churnline.connector.spi.RawRecord;
import io.churnline.support.DataException;
import io.churnline.support.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever happens to a file, each record is clean or rejected, or the file is refused by name. */
@Tag("slow")
class DamagedInputTest {
  private static final String KEYS = "id: id, time: at";
  private static final String NAME = "damaged.dat";
  private static final long SEED = Long.getLong("damage.seed", 20110910);
  private static final int TRIES = Integer.getInteger("damage.tries", 150);
  private static final String DEBRIS = "\"\"\",;|\t\\{}[]:\0\u00ff\u00c3\n x7";
  // Each row has a mark, by which it is found again.
  private static final Sample LOG = Sample.events().mapRows("id", (i, id) -> "user" + (100 + i));

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {",", ";", "\t", "quoted", "json"})
  void noRecordOfATextFileIsLostOrChangedByDamageToOthers(String form) throws IOException {
    String whole =
        switch (form) {
          case "json" -> LOG.jsonLines();
          case "quoted" ->
              LOG.joined(row -> row.stream().map(Sample::quoted).collect(Collectors.joining(",")));
          default -> LOG.csv(form);
        };
    Loaded sound = Loaded.events(Saved.file(folder.resolve(NAME), whole), KEYS);
    int header = form.equals("json") ? 0 : 1;
    Random random = new Random(SEED);
    int read = 0;
    for (int attempt = 0; attempt < TRIES; attempt++) {
      List<String> lines =
          new ArrayList<>(new String(whole.getBytes(UTF_8), ISO_8859_1).lines().toList());
      Set<Integer> harmed = new HashSet<>();
      for (int blows = 1 + random.nextInt(3); blows > 0; blows--) {
        int row = random.nextInt(Sample.ROWS);
        harmed.add(row);
        lines.set(header + row, damaged(lines.get(header + row), random));
      }
      String content = String.join("\n", lines);
      Loaded log = loadOrRefuse(content.getBytes(ISO_8859_1));
      if (log == null) {
        continue;
      }
      read++;
      String kept = log.raw().stream().map(RawRecord::text).collect(Collectors.joining("\n"));
      for (int row = 0; row < Sample.ROWS; row++) {
        String id = "user" + (100 + row);
        assertThat(kept.contains(id)).as("%s in%n%s", id, content).isEqualTo(content.contains(id));
        if (!harmed.contains(row)) {
          assertThat(log.clean())
              .as("%s in%n%s", id, content)
              .anyMatch(isRecord(id, sound.clean().get(row)));
        }
      }
    }
    assertThat(read).as("files that were not refused").isGreaterThan(TRIES * 3 / 4);
  }

  private static Predicate<TypedRecord> isRecord(String id, TypedRecord sound) {
    return record ->
        id.equals(record.entityId())
            && record.time().equals(sound.time())
            && record.misfits().isEmpty();
  }

  @Test
  void aJoinedGzipWhoseLaterPartIsDamagedIsRefused() throws IOException {
    byte[] part = Saved.gzip(LOG.csv().getBytes(UTF_8));
    byte[] joined = ArrayUtils.addAll(part, part);
    assertThat(loadOrRefuse(joined)).isNotNull();

    joined[part.length] = 0;
    assertThat(loadOrRefuse(joined)).isNull();

    joined[part.length] = 'x';
    assertThat(loadOrRefuse(joined)).isNull();

    byte[] blanked = ArrayUtils.addAll(part, new byte[part.length]);
    assertThat(loadOrRefuse(ArrayUtils.addAll(blanked, part))).isNull();
  }

  @ParameterizedTest
  @CsvSource({"0, 1", "0, 100000", "10, 1", "13, 2"})
  void aGzipThatIsPaddedAfterItsEndIsReadWhole(byte filler, int count) throws IOException {
    byte[] part = Saved.gzip(LOG.csv().getBytes(UTF_8));
    byte[] joined = ArrayUtils.addAll(part, part);
    byte[] padding = new byte[count];
    Arrays.fill(padding, filler);

    assertThat(loadOrRefuse(ArrayUtils.addAll(joined, padding)).raw())
        .isEqualTo(loadOrRefuse(joined).raw());
  }

  @ParameterizedTest
  @ValueSource(strings = {"gzip", "bzip2", "zip", "xlsx", "parquet", "array"})
  void aPackedFileIsReadWholeOrRefused(String form) throws IOException {
    byte[] csv = LOG.csv().getBytes(UTF_8);
    byte[] whole =
        switch (form) {
          case "gzip" -> Saved.gzip(csv);
          case "bzip2" -> Saved.bzip2(csv);
          case "zip" -> Saved.zip(csv, "a.csv");
          case "xlsx" -> Saved.workbook(LOG, "Data");
          case "array" -> Json.write(LOG.objects()).getBytes(UTF_8);
          default -> Files.readAllBytes(Saved.parquet(LOG, folder.resolve("whole.parquet")));
        };
    Random random = new Random(SEED);
    int refused = 0;
    for (int attempt = 0; attempt < TRIES / 3; attempt++) {
      // The first bytes say what kind of file it is.
      int at = 8 + random.nextInt(whole.length - 8);
      byte[] content = Arrays.copyOf(whole, random.nextBoolean() ? at + 1 : whole.length);
      content[at] = (byte) (content[at] ^ (1 << random.nextInt(8)));
      Loaded log = loadOrRefuse(content);
      if (log == null) {
        refused++;
      } else {
        assertThat(log.typed()).as("damage at byte %d", at).hasSize(Sample.ROWS);
      }
    }
    assertThat(refused).isPositive();
  }

  @ParameterizedTest
  @ValueSource(strings = {"zip", "xlsx"})
  void noFlippedBitChangesTheRecordsOfAnArchive(String form) throws IOException {
    byte[] whole =
        form.equals("zip")
            ? Saved.zip(LOG.csv().getBytes(UTF_8), "a.csv")
            : Saved.workbook(LOG, "Data");
    List<RawRecord> sound = loadOrRefuse(whole).raw();
    // Each of the last bytes is tried, since they lead to the directory.
    for (int at = 8; at < whole.length; at += at < whole.length - 30 ? 5 : 1) {
      byte[] content = whole.clone();
      content[at] = (byte) (content[at] ^ (1 << (at % 8)));
      Loaded log = loadOrRefuse(content);
      if (log != null) {
        assertThat(log.raw()).as("damage at byte %d", at).isEqualTo(sound);
      }
    }
  }

  @Test
  void anUnbalancedQuoteCostsOneRow() throws IOException {
    String rows = "7,2011-09-10,plain\n".repeat(3 * Limits.RECORD_LINES);
    Loaded log = loadOrRefuse(("id,at,note\n7,2011-09-10,\"open\n" + rows).getBytes(UTF_8));
    assertThat(log.rejections()).containsExactly("unreadable: a quote is not closed");
    assertThat(log.clean().size()).isEqualTo(3 * Limits.RECORD_LINES);
  }

  static Stream<Arguments> filesPastALimit() throws IOException {
    String wide =
        IntStream.rangeClosed(0, Limits.COLUMNS)
            .mapToObj(i -> ",c" + i)
            .collect(Collectors.joining());
    String keys =
        IntStream.rangeClosed(0, Limits.COLUMNS)
            .mapToObj(i -> "{\"k" + i + "\":1}\n")
            .collect(Collectors.joining());
    byte[] blanks = Saved.gzip((" ".repeat(Limits.MEGABYTE) + "\n").repeat(8).getBytes(UTF_8));
    String bomb = new String(blanks, ISO_8859_1).repeat(24);
    return Stream.of(
        Arguments.of("limit of 8 MB", "id,at\n1," + "x".repeat(Limits.RECORD_BYTES)),
        Arguments.of("limit of 10000", "id,at" + wide + "\n"),
        Arguments.of("limit of 10000", keys),
        Arguments.of("limit of 1000 ", ("{\"" + "k".repeat(900) + "\":").repeat(2) + "1}}\n"),
        Arguments.of("limit of 64", "[{\"a\":" + "[".repeat(100_000)),
        Arguments.of(
            "500 times", new String(Saved.gzip("id,at\n".getBytes(UTF_8)), ISO_8859_1) + bomb));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("filesPastALimit")
  void aFilePastALimitIsRefusedWithTheLimit(String limit, String content) throws IOException {
    Path file = Saved.file(folder.resolve(NAME), content.getBytes(ISO_8859_1));
    assertThatThrownBy(() -> Loaded.events(file, KEYS))
        .isInstanceOf(DataException.class)
        .hasMessageContainingAll(NAME, limit);
  }

  @Test
  void aParquetFilePastALimitIsRefused() throws IOException {
    Sample huge = LOG.part(0, 1).map("kind", kind -> "x".repeat(Limits.RECORD_BYTES + 1));
    Path file = Saved.parquet(huge, folder.resolve(NAME));
    assertThatThrownBy(() -> Loaded.events(file, KEYS))
        .hasMessageContainingAll(NAME, "limit of 8 MB");
  }

  private static String damaged(String line, Random random) {
    int at = random.nextInt(line.length() + 1);
    return switch (random.nextInt(4)) {
      case 0 -> line.substring(0, at);
      case 1 ->
          line.substring(0, at)
              + line.substring(Math.min(line.length(), at + 1 + random.nextInt(6)));
      default ->
          line.substring(0, at)
              + DEBRIS.charAt(random.nextInt(DEBRIS.length()))
              + line.substring(at);
    };
  }

  /** Null if the file is refused, which must be by name. */
  private Loaded loadOrRefuse(byte[] content) throws IOException {
    try {
      return Loaded.events(Saved.file(folder.resolve(NAME), content), KEYS);
    } catch (DataException refusal) {
      assertThat(refusal).hasMessageStartingWith("Cannot read " + NAME + ": ");
      return null;
    }
  }
}
