package io.churnline.operation;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.cli.Churnline;
import io.churnline.cli.Shell;
import io.churnline.testing.DatabaseServer.Engine;
import io.churnline.testing.ProductProcess;
import io.churnline.testing.TestDatabase;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
@Tag("long")
class WideRowsTest {
  @TempDir Path folder;

  @Test
  void aDayOfRowsThatIsLargerThanTheHeapIsReadAndReadAgain() throws Exception {
    TestDatabase database =
        new TestDatabase(Engine.POSTGRESQL)
            .execute(
                "CREATE TABLE t AS SELECT n AS c, DATE '2025-03-01' AS at, repeat(md5(n::text), 16384) AS body FROM generate_series(1, 2500) n");
    new Shell(folder)
        .define(
            "churn: {horizon: 3}\nsources: {t: {%s, table: t, id: c, time: at}}"
                .formatted(database.keys()));

    assertThat(ingestInOneGigabyte()).contains("2,500 rows read");
    database.execute("INSERT INTO t VALUES (2501, '2025-03-01', 'x')");
    assertThat(ingestInOneGigabyte()).contains("2,501 rows read");
  }

  private String ingestInOneGigabyte() throws Exception {
    try (ProductProcess process =
        new ProductProcess(folder, Map.of(), Churnline.class, List.of("ingest", "p.yaml"))) {
      return process.expectExit(0);
    }
  }
}
