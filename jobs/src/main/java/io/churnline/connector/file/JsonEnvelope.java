package io.churnline.connector.file;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.io.JsonEOFException;
import io.churnline.connector.spi.ColumnNames;
import io.churnline.connector.text.JsonRecords;
import io.churnline.pipeline.spec.SourceSpec;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** Recognises the one object in which an API wraps its records, as in {"data": [...]}. */
final class JsonEnvelope {
  private static final Set<String> LISTS =
      Set.of(
          "data",
          "records",
          "results",
          "result",
          "rows",
          "value",
          "items",
          "events",
          "batch",
          "customers",
          "users",
          "contacts",
          "accounts");

  private JsonEnvelope() {}

  /** The key of the list, or null if the object is a record itself or is not alone. */
  static String listIn(byte[] head, String encoding, SourceSpec source) throws IOException {
    String list = null;
    try (JsonParser parser = JsonRecords.parser(new ByteArrayInputStream(head), encoding)) {
      if (parser.nextToken() != JsonToken.START_OBJECT) {
        return null;
      }
      for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
        boolean holdsRecords =
            parser.nextToken() == JsonToken.START_ARRAY && LISTS.contains(ColumnNames.key(name));
        if (namesKeyColumn(name, source) || (holdsRecords && list != null)) {
          return null;
        }
        list = holdsRecords ? name : list;
        parser.skipChildren();
      }
      return parser.nextToken() == null ? list : null;
    } catch (JsonProcessingException e) {
      // The head ends inside the list, or else reading the records will name the damage.
      return head.length == FileContent.HEAD_BYTES || e instanceof JsonEOFException ? list : null;
    }
  }

  private static boolean namesKeyColumn(String name, SourceSpec source) {
    String key = ColumnNames.key(name);
    return Stream.of(source.id(), source.time())
        .filter(Objects::nonNull)
        .map(ColumnNames::key)
        .anyMatch(column -> column.equals(key) || column.startsWith(key + "."));
  }
}
