package io.churnline.connector.file;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.text.Fields;
import io.churnline.support.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Separators, quotes and escapes are told from the file, and never seen where there are none. */
class DialectTest {
  private static final String KEYS = "id: id, time: at";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"|", ",", ";", "\t"})
  void anEscapedSeparatorIsPartOfItsValue(String separator) throws IOException {
    String text = "id|at|page|n\n" + "7|2024-03-01|Help \\| Acme|1\n".repeat(3);
    assertThat(load(text.replace("|", separator), "").values("page"))
        .hasSize(3)
        .containsOnly("Help " + separator + " Acme");
  }

  @Test
  void escapesThatFirstComeLateAreRead() throws IOException {
    String early = "id|at|page\n" + "7|2024-03-01|Home\n".repeat(400);
    Loaded log = load(early + "8|2024-03-01|a\\|b\n9|2024-03-01|c\\\nd\n7|2024-03-01|e\\\\f\n", "");
    assertThat(log.values("page")).hasSize(403).endsWith("a|b", "c\nd", "e\\f");
  }

  @Test
  void aRecordStoredWithoutItsDialectIsUnescaped() {
    String stored =
        """
        {"kind":"DELIMITED","table":{"separator":"|","columns":["id","page"]},"conventions":{}}""";
    Fields fields = Fields.of(Json.read(stored, FileLayout.class));
    assertThat(fields.read("7|Help \\| Acme")).isNull();
    assertThat(fields.find("page").text).isEqualTo("Help | Acme");
  }

  @ParameterizedTest
  @ValueSource(strings = {"C:\\temp\\new", "\\\\nas\\team", "CORP\\smith", "dir\\", "\\d+"})
  void aBackslashThatEscapesNothingStays(String value) throws IOException {
    for (String separator : List.of(",", "\t", "|")) {
      String text = "id|at|a|b\n" + ("7|2024-03-01|" + value + "|" + value + "\n").repeat(2);
      Loaded log = load(text.replace("|", separator), "");
      assertThat(log.values("a")).containsExactly(value, value);
      assertThat(log.values("b")).containsExactly(value, value);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '^',
      quoteCharacter = '`',
      textBlock =
          """
          escape: backslash ^ a\\\\b  ^ a\\b
          escape: none      ^ "a\\,b" ^ a\\,b
          quote: none       ^ "a"     ^ "a"
          quote: '~'        ^ ~a,b~   ^ a,b
          """)
  void aSettingOverrulesTheGuess(String setting, String written, String meant) throws IOException {
    assertThat(load("id,at,note\n7,2024-03-01," + written + "\n", setting).values("note"))
        .containsExactly(meant);
  }

  @ParameterizedTest
  @ValueSource(strings = {"||", "|~|", "~|~", "::", "^", "~", "\037"})
  void aRareSeparatorIsFound(String separator) throws IOException {
    String text = "id%at%note%n\n7%2024-03-01 10:00%a|b,c%1\n8%2024-03-01 11:00%%2\n";
    Loaded log = load(text.replace("%", separator), "");
    assertThat(log.names()).containsExactly("id", "at", "note", "n");
    assertThat(log.values("note")).containsExactly("a|b,c", null);
  }

  @Test
  void aSeparatorOfSeveralCharactersCanBeSet() throws IOException {
    assertThat(load("id<>at<>note\n7<>2024-03-01<>\"a<>b\"\n", "separator: '<>'").values("note"))
        .containsExactly("a<>b");
  }

  @ParameterizedTest
  @ValueSource(strings = {"\t", "|", "||"})
  void commasInEveryRowOfAHeaderlessFileAreNotItsSeparator(String separator) throws IOException {
    String text = String.join(separator, "7", "2024-03-01", "{a,b,c,d,e}\n").repeat(3);
    assertThat(load(text, "columns: [id, at, tags]").values("tags"))
        .hasSize(3)
        .containsOnly("{a,b,c,d,e}");
  }

  @ParameterizedTest
  @CsvSource({"id at n, 2024-03-01T10:30:00Z", "id at clock n, 2024-03-01T00:00:00Z"})
  void betweenSpacesTheHeaderTellsWhetherATimeIsOneCell(String header, Instant at)
      throws IOException {
    Loaded log = load(header + "\n1 2024-03-01 10:30:00 5\n2 2024-03-01 10:30:00 6\n", "");
    assertThat(log.times()).containsExactly(at, at);
    assertThat(log.values("n")).containsExactly(5.0, 6.0);
  }

  @Test
  void aQuoteBetweenTabsNeedNotBeClosed() throws IOException {
    String text = "id\tat\tnote\n7\t2024-03-01\t\"open\n8\t2024-03-01\tplain\n";
    assertThat(load(text, "").values("note")).containsExactly("\"open", "plain");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        " customer_id  date number_of_cds  dollar_value",
        "customer_id date number_of_cds dollar_value",
        "customer_id     date  number_of_cds dollar_value"
      })
  void aHeaderNeedNotStandOverItsColumns(String header) throws IOException {
    String rows = "\n 00001 19970113  1   13.56\n 00004 19970119 12  187.61\n";
    Path file = Saved.file(folder.resolve("a"), header + rows);
    Loaded log = Loaded.events(file, "id: customer_id, time: date");
    assertThat(log.clean().get(0).values())
        .containsExactly("00001", Instant.parse("1997-01-13T00:00:00Z"), 1.0, 13.56);
    assertThat(log.values("number_of_cds")).containsExactly(1.0, 12.0);
  }

  @Test
  void alignedNamesAndValuesOfTwoWordsStayWhole() throws IOException {
    String text =
        "id  at          home town\n7   2024-03-01  New York\n8   2024-03-02  San Diego\n";
    assertThat(load(text, "").values("home town")).containsExactly("New York", "San Diego");
  }

  @Test
  void objectsOnOneLineAreRecordsUpToTheDamage() throws IOException {
    String object = "{\"id\":7,\"at\":\"2024-03-01\",\"note\":\"}{\"}";
    Loaded log = load((object + "\n").repeat(3) + object + ", " + object + "{\"id\":", "");
    assertThat(log.values("note")).hasSize(5).containsOnly("}{");
    assertThat(log.rejections()).containsExactly("unreadable: the JSON is cut short");
  }

  private Loaded load(String text, String format) throws IOException {
    return Loaded.events(
        Saved.file(folder.resolve("a"), text), KEYS + ", format: {" + format + "}");
  }
}
