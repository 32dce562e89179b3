package io.churnline.run.result;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.connector.Connectors;
import io.churnline.connector.spi.Dataset;
import io.churnline.job.Stage;
import io.churnline.lake.Lake;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.JdbcUrl;
import io.churnline.pipeline.spec.PublishSpec;
import io.churnline.pipeline.yaml.PipelineFile;
import io.churnline.support.Storage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LineageTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          jdbc:postgresql://DB/shop?password=hush&ssl=true | Risk | postgres://db:5432 | shop.public.risk
          jdbc:postgresql://a:6432,b:6432/shop | crm."Risk" | postgres://a:6432 | shop.crm.Risk
          jdbc:postgresql://[::1]:7/shop?currentSchema=crm,public | risk | postgres://[::1]:7 | shop.crm.risk
          jdbc:postgresql:shop | other.crm.risk | postgres://localhost:5432 | other.crm.risk
          jdbc:mariadb:sequential://db/shop?user=me | Risk | mysql://db:3306 | shop.Risk
          jdbc:mysql://db:3307/ | crm.risk | mysql://db:3307 | crm.risk
          jdbc:mysql://address=(host=db)(password=hush)/shop | risk | mysql | risk
          jdbc:sqlserver://db;databaseName=shop;password={hu;sh} | risk | mssql://db:1433 | shop.dbo.risk
          jdbc:oracle:thin:@//db/shop | crm.risk | oracle://db:1521 | shop.CRM.RISK
          jdbc:oracle:thin:@db:1522:shop | crm.risk | oracle://db:1522 | shop.CRM.RISK
          jdbc:db2://db:50000/shop:password=hush; | crm.risk | db2://db:50000 | crm.risk
          jdbc:snowflake://org-a.snowflakecomputing.com/?db=SHOP | risk | snowflake://org-a | SHOP.PUBLIC.RISK
          """)
  void aTableIsNamedByItsServerWithNoOption(
      String url, String table, String namespace, String name) {
    PublishSpec place = new PublishSpec(new JdbcUrl(url), null, null, table, null, null, null);

    assertThat(Connectors.dataset(place)).isEqualTo(new Dataset(namespace, name));
  }

  @ParameterizedTest
  @CsvSource({
    "/data//a b.csv, file, /data/a b.csv",
    "file:///data/lake/, file, /data/lake",
    "s3a://bucket/lake/shop, s3://bucket, lake/shop",
    "s3://bucket/, s3://bucket, /",
    "s3a://key:hu/s@h@bucket/a.csv, s3://bucket, a.csv",
    "hdfs://node:8020/in/a@b.csv, hdfs://node:8020, /in/a@b.csv",
    "abfss://in@shop.dfs.core.windows.net/a.csv?sig=hush, abfss://in@shop.dfs.core.windows.net, a.csv"
  })
  void aFileIsNamedByItsStoreWithNoKey(String location, String namespace, String name) {
    assertThat(Dataset.at(location)).isEqualTo(new Dataset(namespace, name));
  }

  @Test
  void theJobsLeadFromTheSourcesToThePublishedPlaces() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("p.yaml"),
            """
            name: shop
            sources:
              orders: {path: "in/day={date}/*.csv", id: id, time: at}
              visits: {url: "jdbc:postgresql://127.0.0.1/shop", query: SELECT 1, id: id, time: at}
              blocked: {table: crm.Blocked, id: id, kind: attributes}
            churn: {horizon: 30}
            campaign: {start: 2025-03-17}
            cohort: {block_list: {source: blocked}}
            publish: [{path: out/list.csv}]
            """);
    Pipeline pipeline = PipelineFile.load(file.toString()).pipeline();
    Lake lake = new Lake(folder + "/lake", "shop", Storage.configuration());

    assertThat(Lineage.of(Stage.INGEST, pipeline, lake).inputs())
        .containsExactlyInAnyOrder(
            new Dataset("file", folder + "/in"),
            new Dataset("postgres://127.0.0.1:5432", "shop.public", "visits"),
            new Dataset("spark_catalog", "crm.blocked"));
    assertThat(inLake(Lineage.of(Stage.FEATURES, pipeline, lake).inputs()))
        .containsExactlyInAnyOrder("clean/orders", "clean/visits");
    Lineage score = Lineage.of(Stage.SCORE, pipeline, lake);
    assertThat(inLake(score.inputs())).containsExactly("features", "models", "clean/blocked");
    assertThat(inLake(score.outputs())).containsExactly("scores", "contacts");
    assertThat(Lineage.of(Stage.PUBLISH, pipeline, lake).outputs())
        .containsExactly(new Dataset("file", folder + "/out/list.csv"));
    assertThat(folder.resolve("lake")).doesNotExist();
  }

  private List<String> inLake(List<Dataset> datasets) {
    return datasets.stream().map(each -> each.name().replace(folder + "/lake/shop/", "")).toList();
  }
}
