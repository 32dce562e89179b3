package io.churnline.connector.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.support.DataException;
import io.churnline.support.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.apache.spark.types.variant.Variant;
import org.apache.spark.types.variant.VariantBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Delta tables with the rarer types and features, each of one row with an id and a column p. */
class DeltaRecordsTest {
  private static final String VARIANT =
      "optional group p { required binary metadata; required binary value; }";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"none", "name"})
  void aVariantIsReadAsJson(String columnMapping) throws IOException {
    saveVariant(VARIANT);
    log("variant", List.of("variantType", "columnMapping"), columnMapping);
    assertThat(load().rows().get(0)).containsEntry("p.os", "ios").containsEntry("p.n", "[1,2]");
  }

  @Test
  void soIsAVariantInAParquetFile() throws IOException {
    saveVariant(VARIANT.replace("p {", "p (VARIANT(1)) {"));
    assertThat(load().values("p.os")).containsExactly("ios");
  }

  @Test
  void aVoidColumnIsNull() throws IOException {
    save("", row -> {});
    log("void", List.of(), "none");
    assertThat(load().raw().get(0).text()).isEqualTo("{\"id\":7,\"p\":null}");
  }

  @Test
  void aMapMayHaveListsForKeys() throws IOException {
    save(
        """
        optional group p (MAP) { repeated group key_value {
          required group key (LIST) { repeated group list { optional int64 element; } }
          optional int64 value; } }""",
        row -> {
          Group entry = row.addGroup("p").addGroup("key_value");
          entry.addGroup("key").addGroup("list").add("element", 1L);
          entry.add("value", 5L);
        });
    Object key = Map.of("type", "array", "elementType", "long", "containsNull", true);
    log(
        Map.of("type", "map", "keyType", key, "valueType", "long", "valueContainsNull", true),
        List.of(),
        "none");
    assertThat(load().values("p.[1]")).containsExactly(5.0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"catalogManaged", "catalogOwned-preview"})
  void aTableThatACatalogManagesIsRefused(String feature) throws IOException {
    save("", row -> {});
    log("long", List.of(feature), "none");
    assertThatThrownBy(this::load)
        .isInstanceOf(DataException.class)
        .hasMessageContainingAll("managed by a catalog", "Export it");
  }

  @Test
  void shreddedVariantsAreRefused() throws IOException {
    save(VARIANT, row -> {});
    log("variant", List.of("variantType", "variantShredding-preview"), "none");
    assertThatThrownBy(this::load)
        .isInstanceOf(DataException.class)
        .hasMessageContaining("shredded");
  }

  private Loaded load() {
    return Loaded.table(folder, "id: id");
  }

  private void saveVariant(String column) throws IOException {
    Variant variant = VariantBuilder.parseJson("{\"os\":\"ios\",\"n\":[1,2]}", false);
    save(
        column,
        row ->
            row.addGroup("p")
                .append("metadata", Binary.fromConstantByteArray(variant.getMetadata()))
                .append("value", Binary.fromConstantByteArray(variant.getValue())));
  }

  private void save(String column, Consumer<Group> fill) throws IOException {
    MessageType schema =
        MessageTypeParser.parseMessageType("message m { optional int64 id; " + column + " }");
    Group row = new SimpleGroup(schema).append("id", 7L);
    fill.accept(row);
    try (ParquetWriter<Group> out =
        ExampleParquetWriter.builder(new LocalOutputFile(folder.resolve("a.parquet")))
            .withConf(Loaded.CONF)
            .withType(schema)
            .build()) {
      out.write(row);
    }
  }

  private void log(Object type, List<String> features, String columnMapping) throws IOException {
    String schema =
        Json.write(
            Map.of(
                "type", "struct", "fields", List.of(field(1, "id", "long"), field(2, "p", type))));
    Saved.file(
        folder.resolve("_delta_log/00000000000000000000.json"),
        """
        {"protocol":{"minReaderVersion":3,"minWriterVersion":7,"readerFeatures":%1$s,\
        "writerFeatures":%1$s}}
        {"metaData":{"id":"t","format":{"provider":"parquet","options":{}},"schemaString":%2$s,\
        "partitionColumns":[],"configuration":{"delta.columnMapping.mode":"%3$s"}}}
        {"add":{"path":"a.parquet","partitionValues":{},"size":%4$d,"modificationTime":0,\
        "dataChange":true}}
        """
            .formatted(
                Json.write(features),
                Json.write(schema),
                columnMapping,
                Files.size(folder.resolve("a.parquet"))));
  }

  private static Map<String, Object> field(int id, String name, Object type) {
    Object mapping = Map.of("delta.columnMapping.id", id, "delta.columnMapping.physicalName", name);
    return Map.of("name", name, "type", type, "nullable", true, "metadata", mapping);
  }
}
