package io.churnline.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.lake.table.Snapshot;
import io.churnline.lake.table.Table;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.spark.sql.SparkSession;

/** A lake's rows as text, for comparing one lake with another. */
public final class LakeRows {
  private LakeRows() {}

  /**
   * By table and slice, the rows in order. Columns of nulls and the order of columns do not count.
   */
  public static Map<String, List<String>> of(SparkSession spark, List<? extends Table<?>> tables) {
    Map<String, List<String>> slices = new TreeMap<>();
    for (Table<?> table : tables) {
      Snapshot<?> snapshot = table.snapshot();
      snapshot
          .stamps()
          .keySet()
          .forEach(slice -> slices.put(table.name() + " " + slice, new ArrayList<>()));
      for (Map<String, Object> row : TestPipeline.asMaps(snapshot.read(spark))) {
        row.values().removeIf(Objects::isNull);
        slices
            .get(table.name() + " " + row.get(table.sliceColumn()))
            .add(new TreeMap<>(row).toString());
      }
    }
    slices.values().forEach(Collections::sort);
    return slices;
  }

  /** Unlike a comparison of the maps, names the first slice that differs. */
  public static void assertSame(
      Map<String, List<String>> actual, Map<String, List<String>> expected) {
    assertThat(actual.keySet()).isEqualTo(expected.keySet());
    assertPartOf(actual, expected);
  }

  public static void assertPartOf(Map<String, List<String>> part, Map<String, List<String>> whole) {
    part.forEach(
        (slice, rows) -> assertThat(rows).as(slice).containsExactlyElementsOf(whole.get(slice)));
  }
}
