package io.churnline.connector.text;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.connector.spi.FileLayout;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class JsonFieldsTest {
  private static final FileLayout LAYOUT =
      FileLayout.of(FileLayout.Kind.JSON_LINES, null, "UTF-8", null);
  private static final List<String> MEMBERS =
      List.of(
          "\"a\":1",
          "\"ab\" : \"x\\/y\"",
          "\"a\\u0062c\":null",
          "\"q\\\"\":true",
          "\"n\":{\"a\":-2.5,\"n\":{}}",
          "\"n\":{\"b\":\"\",\"a\":NaN,}",
          "\"list\":[1,{\"a\":2}]",
          "\"größe\":\"é\"");

  @Test
  void aRecordIsReadAlikeWhateverCameBeforeIt() {
    Random random = new Random(1);
    Fields log = Fields.of(LAYOUT);
    Fields names = Fields.namesOfJson(LAYOUT);
    List<String> members = new ArrayList<>(MEMBERS);
    int unreadable = 0;
    for (int i = 0; i < 3000; i++) {
      if (random.nextInt(4) == 0) {
        Collections.shuffle(members, random);
      }
      String whole =
          "{" + String.join(",", members.subList(0, random.nextInt(members.size() + 1))) + "}";
      String record = i % 5 == 0 ? whole.substring(0, 1 + random.nextInt(whole.length())) : whole;
      Fields alone = Fields.of(LAYOUT);
      String problem = alone.read(record);
      unreadable += problem == null ? 0 : 1;

      assertThat(log.read(record)).as(record).isEqualTo(problem);
      assertThat(names.read(record)).as(record).isEqualTo(problem);
      assertThat(valuesOf(log)).as(record).containsExactlyInAnyOrderElementsOf(valuesOf(alone));
    }

    assertThat(unreadable).isGreaterThan(300);
    assertThat(names.all())
        .extracting(field -> field.name)
        .containsExactlyElementsOf(log.all().stream().map(field -> field.name).toList())
        .contains("a", "ab", "abc", "n.a", "n.b", "list", "größe");
  }

  private static List<String> valuesOf(Fields fields) {
    return fields.all().stream()
        .filter(fields::has)
        .map(field -> field.position() + " " + field.name + " " + field.text)
        .toList();
  }
}
