package io.churnline.run.upkeep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.churnline.connector.schema.SourceSchema;
import io.churnline.job.Stage;
import io.churnline.lake.CleanSchema;
import io.churnline.lake.Lake;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.Change;
import io.churnline.lake.table.DamagedLakeException;
import io.churnline.lake.table.ErasedIds;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.support.Json;
import io.churnline.testing.LakeSearch;
import io.churnline.testing.RecordingConsole;
import io.churnline.testing.TestPipeline;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class ErasureTest {
  private static final String DAY = "2025-03-01";
  private static final String ANN = "cust-101";
  private static final String BOB = "cust-102";
  private static final String RECORDS =
      """
      user,account,at,amount
      cust-101,acct-901,2025-03-01T10:00:00,5
      cust-102,acct-902,2025-03-01T11:00:00,7
      7,acct-903,2025-03-01T12:00:00,9
      """;

  @TempDir Path folder;
  private TestPipeline pipeline;

  @BeforeEach
  void ingest() {
    pipeline = new TestPipeline(folder, yaml("tickets", "user")).write("in/a.csv", RECORDS);
    pipeline.run(List.of(Stage.INGEST), DAY);
  }

  private String yaml(String source, String id) {
    return "sources: {%s: {path: \"%s\", id: %s, time: at}}\nchurn: {horizon: 3}\n"
        .formatted(source, folder.resolve("in"), id);
  }

  private void forget(String id) {
    new Erasure(
            pipeline.pipeline(),
            pipeline.lake(),
            new RecordingConsole(),
            pipeline::spark,
            List.of(id))
        .run();
  }

  private Set<String> holding(String text) {
    return LakeSearch.foldersHolding(pipeline.lake(), text);
  }

  private long rawRows() {
    return pipeline.lake().raw("tickets").snapshot().rows();
  }

  @Test
  void anInterruptedErasureEndsWholeThoughAnotherCameBetween() {
    pipeline.lake().keepOut(ErasedIds.only(List.of(ANN)));
    forget(BOB);

    forget(ANN);

    assertThat(holding(ANN)).isEmpty();
    assertThat(rawRows()).isEqualTo(1);
  }

  @Test
  void aCopyThatCrashedUpkeepMadeAfterTheMarkIsDeleted() {
    Lake lake = pipeline.lake();
    lake.keepOut(ErasedIds.only(List.of(ANN)));
    Snapshot<Stamps.RawFile> raw = lake.raw("tickets").snapshot();
    raw.change("OPTIMIZE").write(raw.read(pipeline.spark()));

    forget(ANN);

    assertThat(holding(ANN)).isEmpty();
    assertThat(rawRows()).isEqualTo(2);
  }

  @Test
  void aRenamedSourceIsErased() {
    pipeline.define(yaml("support", "user"));

    forget(ANN);

    assertThat(holding(ANN)).isEmpty();
    assertThat(rawRows()).isEqualTo(2);
  }

  @Test
  void aRemovedSourceThatHasTheIdFailsTheErasure() {
    pipeline.define(yaml("orders", "buyer"));

    assertThatThrownBy(() -> forget(ANN))
        .isInstanceOf(DamagedLakeException.class)
        .hasMessageContainingAll("raw/tickets has 1 record", "pipeline file as it was");
  }

  @Test
  void aRenamedIdColumnCostsNoOtherCustomerARecord() {
    pipeline.define(yaml("tickets", "buyer"));

    assertThatThrownBy(() -> forget("7")).hasMessageContaining("raw/tickets has 2 records");
    assertThat(rawRows()).isEqualTo(3);
  }

  @Test
  void anIdOfAnEarlierIdColumnFailsTheErasureUntilItIsUsedAgain() {
    pipeline.define(yaml("tickets", "account"));
    pipeline.run(List.of(Stage.INGEST), DAY);
    assertThatThrownBy(() -> forget(ANN)).hasMessageContaining("raw/tickets has 1 record");

    pipeline.define(yaml("tickets", "user"));
    forget(ANN);

    assertThat(holding(ANN)).isEmpty();
  }

  @Test
  void rowsThatWereCleanedUnderAnotherIdFailTheErasure() {
    pipeline.run(TestPipeline.TO_CLEAN, DAY);
    pipeline.define(yaml("tickets", "account"));

    assertThatThrownBy(() -> forget("acct-901")).hasMessageContaining("the customer as " + ANN);
  }

  @Test
  void theTablesOfASourceWithNoRawFolderAreErased() throws IOException {
    pipeline.run(TestPipeline.TO_CLEAN, DAY);
    FileUtils.deleteDirectory(pipeline.path("lake/p/raw").toFile());

    forget(ANN);

    assertThat(holding(ANN)).isEmpty();
    assertThat(holding(BOB)).containsExactly("clean");
  }

  @Test
  void draftsAndStoredSettingsAreErased() {
    pipeline.write("lake/p/reports/.0a1b.tmp", "<main>" + ANN);
    pipeline.lake().settings().create("s.json", "{\"filter\": \"user <> '" + ANN + "'\"}");

    forget(ANN);

    assertThat(holding(ANN)).isEmpty();
    assertThat(pipeline.lake().settings().read("s.json").orElseThrow())
        .contains("user <> '[forgotten]'");
  }

  @Test
  void aFileNamedForTheCustomerFailsTheErasure() {
    pipeline.write("in/" + ANN + ".csv", RECORDS).run(List.of(Stage.INGEST), DAY);

    assertThatThrownBy(() -> forget(ANN)).hasMessageContaining("the name of a file");
  }

  @Test
  void aFeatureNamedAfterTheCustomersOwnValueFailsTheErasureEachTime() {
    pipeline.run(TestPipeline.TO_CLEAN, DAY);
    String findings =
        """
        {"occasions": [{"found": [{"column": "account", "role": "KIND", "detail": "acct-901"}]}]}""";
    Change<Stamps.Built> daily = pipeline.lake().daily("tickets").snapshot().change("FEATURES");
    daily.stage(new StructType().add(LakeColumns.DAY, "date"));
    daily.note(Json.read(findings, JsonNode.class));
    daily.commit();

    for (int attempt = 0; attempt < 2; attempt++) {
      assertThatThrownBy(() -> forget(ANN)).hasMessageContaining("A feature is named after");
    }
  }

  @Test
  void anAmountThatEqualsTheIdIsNoObstacleAfterAChangeOfFormat() {
    pipeline.define(
        yaml("tickets", "user").replace("time: at", "time: at, format: {encoding: utf-8}"));
    pipeline.write(
        "in/a.csv", RECORDS + "17850,a,2025-03-01T12:00:00,1\n8,b,2025-03-01T12:00:00,17850\n");
    pipeline.run(List.of(Stage.INGEST), DAY);

    forget("17850");

    assertThat(rawRows()).isEqualTo(4);
  }

  @Test
  void aFileOfAnotherToolIsKeptAndFailsTheErasure() {
    pipeline.write("lake/p/raw/tickets/copy.csv", RECORDS);

    assertThatThrownBy(() -> forget(ANN)).hasMessageContaining("did not write copy.csv");
    assertThat(LakeSearch.filesHolding(pipeline.lake(), ANN))
        .containsExactly("raw/tickets/copy.csv");
  }

  @Test
  void spellingsThatTheFirstRulesPutIntoTheLogAreErasedFromCommitsAndCheckpoints()
      throws IOException {
    String note =
        """
        {"rules": "0a1b", "schema": {"columns": [{"name": "cardholder", "type": "TEXT",
          "categories": [{"text": "Ann Example", "day": 20148, "count": 3}]}]}}""";
    Lake lake = pipeline.lake();
    for (int version = 0; version <= 10; version++) {
      Change<Stamps.Cleaned> change = lake.clean("tickets").snapshot().change("CLEAN");
      change.stage(CleanSchema.columns(SourceSchema.EMPTY));
      change.note(Json.read(note, JsonNode.class));
      change.commit();
    }
    assertThat(LakeSearch.filesHolding(lake, "Ann Example")).hasSize(2);

    forget(ANN);

    assertThat(holding("Ann Example")).isEmpty();
    Files.delete(pipeline.path("lake/p/clean/tickets/_delta_log/00000000000000000000.json"));
    assertThat(
            pipeline
                .lake()
                .clean("tickets")
                .snapshot()
                .note(JsonNode.class)
                .orElseThrow()
                .toString())
        .contains("cardholder");
  }
}
