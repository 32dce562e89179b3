package io.churnline.connector.file;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.connector.schema.SchemaDraft;
import io.churnline.connector.schema.SchemaInference;
import io.churnline.connector.schema.SourceSchema;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.InputFile;
import io.churnline.pipeline.Pipeline;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A source's columns depend neither on the order of its files nor on how tasks divide them. */
class ArrivalOrderTest {
  private static final Pipeline PIPELINE =
      Loaded.pipeline(Path.of("/in"), "id: id, time: at", "churn: {horizon: 7}");
  private static final FileLayout LAYOUT =
      FileLayout.of(FileLayout.Kind.JSON_LINES, null, "UTF-8", null);
  private static final List<List<String>> KINDS_OF_VALUES =
      List.of(
          List.of("1", "2.5", "07", "30", "41", "52", "x"),
          List.of("Gold", "GOLD", "gold", "Basic", ""),
          List.of("DE", "US", "NA"),
          List.of("2011-09-01", "?"),
          List.of(""));

  @Test
  void anyOrderGivesTheSchemaOfOneLoad() {
    Random random = new Random(20110910);
    for (int attempt = 0; attempt < 100; attempt++) {
      List<List<String>> files = IntStream.range(0, 5).mapToObj(i -> records(random)).toList();
      SchemaDraft once = SchemaDraft.EMPTY;
      List<SchemaDraft> divided = new ArrayList<>();
      for (int i = 0; i < files.size(); i++) {
        once = once.and(survey(i, files.get(i)).draft());
        List<String> records = new ArrayList<>(files.get(i));
        Collections.shuffle(records, random);
        int cut = random.nextInt(records.size());
        divided.add(
            survey(i, records.subList(cut, records.size()))
                .merge(survey(i, records.subList(0, cut)))
                .draft());
      }
      Collections.shuffle(divided, random);
      assertThat(dayByDay(divided)).as("attempt %d", attempt).isEqualTo(once.settle());
    }
  }

  /** As clean does it: the settled schema stands for the earlier files while it only grows. */
  private static SourceSchema dayByDay(List<SchemaDraft> files) {
    SourceSchema settled = SourceSchema.EMPTY;
    SchemaDraft all = SchemaDraft.EMPTY;
    for (SchemaDraft file : files) {
      all = all.and(file);
      SourceSchema next = SchemaDraft.of(settled).and(file).settle();
      settled = next.extendsOnly(settled) ? next : all.settle();
    }
    return settled;
  }

  private static List<String> records(Random random) {
    List<String> a = pick(KINDS_OF_VALUES, random);
    List<String> b = pick(KINDS_OF_VALUES, random);
    int firstDay = 10 + random.nextInt(4);
    return IntStream.rangeClosed(0, random.nextInt(random.nextBoolean() ? 8 : 300))
        .mapToObj(
            i ->
                String.format(
                    "{\"id\":1,\"at\":\"2011-09-%d\",\"a\":\"%s\",\"b\":\"%s\"}",
                    firstDay + random.nextInt(3), pick(a, random), pick(b, random)))
        .toList();
  }

  private static SchemaInference survey(int file, List<String> records) {
    SchemaInference survey =
        new SchemaInference(
            PIPELINE, "s", new InputFile(file + ".json", "", 0, "", null), LAYOUT, false);
    records.forEach(survey::add);
    return survey;
  }

  private static <T> T pick(List<T> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }
}
