package io.churnline.lake.table;

import static org.apache.spark.sql.functions.lit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import io.churnline.lake.Lake;
import io.churnline.lake.Stamps;
import io.churnline.support.Storage;
import io.churnline.support.UsageException;
import io.churnline.testing.TestPipeline;
import io.churnline.testing.TestSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.commons.lang3.RandomUtils;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF0;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TableTest {
  @TempDir Path folder;

  private Table<Stamps.Built> table() {
    return new Lake(folder.resolve("a [lake]").toString(), "p", Storage.configuration()).examples();
  }

  private static Change<Stamps.Built> change(
      Snapshot<Stamps.Built> base, String slice, String from, String... columns) {
    Change<Stamps.Built> change = base.change("TEST");
    change.write(
        TestSpark.session().range(1).selectExpr(columns).withColumn(LakeColumns.SLICE, lit(slice)));
    change.put(slice, new Stamps.Built(from));
    return change;
  }

  private List<Map<String, Object>> rows() {
    return TestPipeline.asMaps(
        table()
            .snapshot()
            .read(TestSpark.session())
            .orderBy(LakeColumns.SLICE)
            .drop(LakeColumns.SLICE));
  }

  @Test
  void replacesOnlyItsSlicesAndKeepsOddColumnNames() {
    change(table().snapshot(), "a", "1", "1 as `x y`").commit();
    change(table().snapshot(), "b", "1", "2 as `x y`").commit();
    change(table().snapshot(), "b", "2", "3 as `x y`", "4 as x_y", "5 as `p.q`").commit();

    assertThat(rows()).hasToString("[{x y=1, x_y=null, p.q=null}, {x y=3, x_y=4, p.q=5}]");
    assertThat(table().snapshot().stamps())
        .containsExactly(entry("a", new Stamps.Built("1")), entry("b", new Stamps.Built("2")));
  }

  @Test
  void aColumnIsNotReadFromOneWhoseNameDiffersInCase() {
    change(table().snapshot(), "a", "1", "1 as Tier").commit();
    change(table().snapshot(), "b", "1", "'gold' as tier").commit();

    assertThat(table().snapshot().read(TestSpark.session()).collectAsList())
        .containsExactly(RowFactory.create(1, "a", null), RowFactory.create(null, "b", "gold"));
  }

  @Test
  void aFileThatHasNoneOfTheColumnsAskedForStillGivesItsRows() {
    change(table().snapshot(), "a", "1", "1 as x").commit();
    change(table().snapshot(), "b", "1", "2 as y").commit();
    Dataset<Row> rows = table().snapshot().read(TestSpark.session());

    assertThat(rows.select("y").collectAsList()).hasToString("[[null], [2]]");
    assertThat(rows.count()).isEqualTo(2);
  }

  @Test
  void aFooterHoldsNoValueOfARowOrOfTheEnvironment() throws IOException {
    change(table().snapshot(), "a", "1", "'c17850' as id", "1 as `${java.home}`").commit();
    Snapshot<Stamps.Built> stored = table().snapshot();
    StoredFile file = stored.stored(stored.state().filesOf("a").get(0));

    try (ParquetFileReader in = ParquetFileReader.open(file.input(Storage.configuration()))) {
      assertThat(in.getFileMetaData().getKeyValueMetaData().toString())
          .doesNotContain("c17850", System.getProperty("java.home"));
      assertThat(in.getRowGroups().get(0).getColumns())
          .hasSize(3)
          .noneMatch(column -> column.getStatistics().hasNonNullValue())
          .allMatch(column -> column.getColumnIndexReference() == null);
    }
  }

  private List<BlockMetaData> rowGroupsOf(Dataset<Row> rows) throws IOException {
    Change<Stamps.Built> change = table().snapshot().change("TEST");
    change.write(rows.selectExpr("*", "'a' as " + LakeColumns.SLICE), 1);
    change.put("a", new Stamps.Built("1"));
    change.commit();
    Snapshot<Stamps.Built> stored = table().snapshot();
    StoredFile file = stored.stored(stored.state().filesOf("a").get(0));
    try (ParquetFileReader in = ParquetFileReader.open(file.input(Storage.configuration()))) {
      return in.getRowGroups();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"tier", "user.tier"})
  void onlyTextsThatRepeatGetADictionary(String name) throws IOException {
    Dataset<Row> rows =
        TestSpark.session()
            .range(0, 1000, 1, 1)
            .selectExpr(
                "'gold' as `" + name + "`",
                "1D as amount",
                "'{}' as record",
                "'c' as entity_id",
                "array('a') as artists",
                "array(named_struct('page', 'Home', 'views', 2D)) as pages");

    assertThat(rowGroupsOf(rows).get(0).getColumns())
        .filteredOn(ColumnChunkMetaData::hasDictionaryPage)
        .extracting(column -> column.getPath().toDotString())
        .containsExactly(name, "pages.list.element.page", LakeColumns.SLICE);
  }

  @Test
  void hugeRowsDoNotPileUpInOneRowGroup() throws IOException {
    UDF0<byte[]> noise = () -> RandomUtils.insecure().randomBytes(1 << 20);
    Column megabyte = functions.udf(noise, DataTypes.BinaryType).asNondeterministic().apply();
    Dataset<Row> rows = TestSpark.session().range(0, 40, 1, 1).select(megabyte.as("record"));

    assertThat(rowGroupsOf(rows)).allMatch(group -> group.getRowCount() < 20);
  }

  @Test
  void aTypeThatNeedsAnotherDeltaProtocolIsRefused() {
    assertThatThrownBy(
            () -> change(table().snapshot(), "a", "1", "array(timestamp_ntz '2025-03-01') as at"))
        .hasRootCauseMessage("No table holds at.list.element as timestamp_ntz");
  }

  @Test
  void aWriterKnowsItsCommitAsAReaderFindsItInTheLog() {
    Table<Stamps.Built> writer = table();
    change(writer.snapshot(), "a", "1", "1 as `x y`").commit();
    change(writer.snapshot(), "b", "1", "2 as `x y`").commit();
    Change<Stamps.Built> last = change(writer.snapshot(), "b", "2", "3 as z");
    last.drop("a");
    last.note("noted");
    last.commit();

    assertThat(writer.snapshot().state()).isEqualTo(table().snapshot().state());
  }

  @Test
  void everyKindOfColumnReadsBackAlikeHereAndInSpark() {
    String[] columns = {
      "array('b', null) as list",
      "cast(array() as array<string>) as none",
      "array(named_struct('n', 1, 'm', array(2D))) as nested",
      "date '1500-01-01' as day",
      "timestamp '1500-01-01 00:00:00' as early",
      "timestamp '2025-03-01 08:00:00.000001' as time",
      "true as flag",
      "5L as n",
      "cast(null as double) as gap",
      "'é' as text"
    };
    change(table().snapshot(), "a", "1", columns).commit();
    Snapshot<Stamps.Built> stored = table().snapshot();
    String file =
        stored.stored(stored.state().filesOf("a").get(0)).path().replaceAll("[\\[\\]]", "\\\\$0");
    List<Map<String, Object>> expected =
        TestPipeline.asMaps(TestSpark.session().range(1).selectExpr(columns));

    assertThat(rows()).isEqualTo(expected);
    assertThat(
            TestPipeline.asMaps(TestSpark.session().read().parquet(file).drop(LakeColumns.SLICE)))
        .isEqualTo(expected);
  }

  @Test
  void rawKeepsTheOrderOfItsFileWhateverOrderAQueryGives() {
    Table<Stamps.RawFile> raw =
        new Lake(folder.toString(), "p", Storage.configuration()).raw("log");
    Change<Stamps.RawFile> change = raw.snapshot().change("TEST");
    change.write(
        TestSpark.session().range(3, 0, -1, 1).selectExpr("'a' as file_id", "id as row"), 1);
    change.put("a", new Stamps.RawFile("a.csv", false, null, "1", "r", null, "d", null));
    change.commit();

    assertThat(raw.snapshot().read(TestSpark.session()).select("row").collectAsList())
        .hasToString("[[1], [2], [3]]");
  }

  @Test
  void aLargeSliceIsReadOnceBySeveralTasks() {
    Change<Stamps.Built> change = table().snapshot().change("TEST");
    change.write(
        TestSpark.session()
            .range(0, 2_500_000, 1, 1)
            .selectExpr("id", "xxhash64(id) as noise", "'a' as " + LakeColumns.SLICE),
        1);
    change.put("a", new Stamps.Built("1"));
    change.commit();
    Dataset<Row> rows = table().snapshot().read(TestSpark.session());

    assertThat(rows.javaRDD().getNumPartitions()).isGreaterThan(1);
    assertThat(rows.selectExpr("count(*)", "sum(id)").first())
        .isEqualTo(RowFactory.create(2_500_000L, 2_499_999L * 1_250_000));
  }

  @Test
  void aLargeReadHasQueriesCompiled() {
    Change<Stamps.Built> change = table().snapshot().change("TEST");
    change.write(
        TestSpark.session().range(1_600_000).selectExpr("true as x", "'a' as " + LakeColumns.SLICE),
        1);
    change.put("a", new Stamps.Built("1"));
    change.commit();
    SparkSession spark = TestSpark.session().newSession();
    spark.conf().set("spark.sql.codegen.wholeStage", false);

    table().snapshot().read(spark, List.of());
    assertThat(spark.conf().get("spark.sql.codegen.wholeStage")).isEqualTo("false");
    table().snapshot().read(spark);
    assertThat(spark.conf().get("spark.sql.codegen.wholeStage")).isEqualTo("true");
  }

  @Test
  void aJobLooksAtItsInputAgainOnceItHasSeenARivalsWork() {
    Lake lake = new Lake(folder.resolve("a [lake]").toString(), "p", Storage.configuration());
    Lake rival = new Lake(folder.resolve("a [lake]").toString(), "p", Storage.configuration());

    List<Long> versions =
        lake.watch()
            .during(
                () -> {
                  long first = lake.examples().snapshot().version();
                  change(rival.examples().snapshot(), "a", "1", "1 as x").commit();
                  change(rival.carryover().snapshot(), "a", "1", "1 as x").commit();
                  long trusted = lake.examples().snapshot().version();
                  lake.carryover().snapshot();
                  return List.of(first, trusted, lake.examples().snapshot().version());
                });

    assertThat(versions).containsExactly(-1L, -1L, 0L);
  }

  @Test
  void stagedRowsAreInvisibleUntilCommitted() {
    change(table().snapshot(), "a", "1", "1 as x").commit();
    change(table().snapshot(), "a", "2", "2 as x");

    assertThat(rows()).hasToString("[{x=1}]");
  }

  @Test
  void rivalsMergeUnlessTheyMakeOneSliceDifferently() {
    Snapshot<Stamps.Built> empty = table().snapshot();
    change(empty, "a", "1", "1 as x").commit();
    change(empty, "b", "1", "2 as x").commit();
    change(empty, "b", "1", "2 as x").commit();

    assertThatThrownBy(change(empty, "a", "other", "9 as x")::commit)
        .isInstanceOf(ConcurrentChangeException.class);
    assertThat(rows()).hasToString("[{x=1}, {x=2}]");
  }

  @Test
  void aColumnChangesItsTypeIfNoSliceThatStaysHasIt() {
    change(table().snapshot(), "a", "1", "1 as x").commit();
    change(table().snapshot(), "b", "1", "2 as x", "3 as tier").commit();

    change(table().snapshot(), "b", "2", "2 as x", "'gold' as tier").commit();

    assertThat(rows()).hasToString("[{x=1, tier=null}, {x=2, tier=gold}]");
  }

  @Test
  void aClashOfTypesThatNoRivalCausedIsNotBlamedOnOne() {
    change(table().snapshot(), "a", "1", "3 as tier").commit();
    Change<Stamps.Built> retyped = change(table().snapshot(), "b", "1", "'gold' as tier");

    assertThat(retyped.clashingSlices()).containsExactly("a");
    assertThatThrownBy(retyped::commit)
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("[tier]");
  }

  @Test
  void stampsAndFilesSurviveCheckpoints() {
    change(table().snapshot(), "kept", "1", "1 as x").commit();
    for (int i = 0; i < 21; i++) {
      Change<Stamps.Built> change = table().snapshot().change("TEST");
      change.put("s" + i, new Stamps.Built("empty"));
      change.drop("s" + (i - 1));
      change.note(i);
      change.commit();
    }

    assertThat(
            folder.resolve(
                "a [lake]/p/examples/_delta_log/00000000000000000020.checkpoint.parquet"))
        .exists();
    assertThat(table().snapshot().stamps()).containsOnlyKeys("kept", "s20");
    assertThat(table().snapshot().note(Integer.class)).contains(20);
    assertThat(table().snapshot().rows("kept")).isEqualTo(1);
    assertThat(rows()).hasToString("[{x=1}]");
  }

  @Test
  void refusesALakeOfANewerFormat() throws IOException {
    Files.writeString(
        Files.createDirectories(folder.resolve("a [lake]/p")).resolve("lake.json"),
        "{\"format_version\": 99}");

    assertThatThrownBy(this::table)
        .isInstanceOf(UsageException.class)
        .hasMessageContaining("format 99");
  }
}
