package io.churnline.run.upkeep;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.churnline.support.Json;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MentionsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      c17 | id=c17;  | id=[forgotten];
      c17 | C17      | [forgotten]
      c17 | c170     | c170
      c17 | éc17     | éc17
      a.b | a.b, axb | [forgotten], axb
      """)
  void anIdIsBlankedOnlyAsAWordOfItsOwn(String id, String text, String blanked) {
    assertThat(Mentions.of(List.of(id)).blankedIn(text)).isEqualTo(blanked);
  }

  @ParameterizedTest
  @CsvSource({"1234, false", "guest, false", "12345, true", "cust7, true"})
  void anEverydayNumberOrWordIsNotUnmistakable(String id, boolean found) {
    assertThat(Mentions.ofUnmistakable(List.of(id)).in("of " + id + ".")).isEqualTo(found);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"{\"rows\": 17} | false", "{\"names\": [\"17.csv\"]} | true"})
  void onlyTheStringsOfJsonAreSearched(String json, boolean found) {
    assertThat(Mentions.of(List.of("17")).in(Json.read(json, JsonNode.class))).isEqualTo(found);
  }
}
