package io.churnline.connector.file;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.churnline.connector.spi.BadFileException;
import io.churnline.connector.spi.ColumnNames;
import io.churnline.connector.text.JsonRecords;
import io.churnline.pipeline.spec.SourceSpec;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.lang3.StringUtils;

/** Recognises a table that pandas wrote as JSON by column or by index, and not as records. */
final class JsonOrient {
  private JsonOrient() {}

  static void refuseOthersThanRecords(byte[] head, String encoding, SourceSpec source)
      throws IOException {
    String form = form(head, encoding, source);
    if (form != null) {
      throw new BadFileException(
          "its JSON holds "
              + form
              + ". Churnline needs an object for each record, as to_json(orient='records') writes");
    }
  }

  private static String form(byte[] head, String encoding, SourceSpec source) throws IOException {
    List<List<String>> innerKeys = new ArrayList<>();
    try (JsonParser parser = JsonRecords.parser(new ByteArrayInputStream(head), encoding)) {
      if (parser.nextToken() == JsonToken.START_ARRAY) {
        return parser.nextToken() == JsonToken.START_ARRAY
                && parser.nextToken() != JsonToken.START_OBJECT
            ? "rows without names, as pandas writes with orient='values'"
            : null;
      }
      for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
        JsonToken token = parser.nextToken();
        if (token == JsonToken.START_ARRAY && name.equals("columns") && innerKeys.isEmpty()) {
          parser.skipChildren();
          String next = parser.nextFieldName();
          return "index".equals(next) || "data".equals(next)
              ? "names and rows apart, as pandas writes with orient='split'"
              : null;
        }
        if (token != JsonToken.START_OBJECT || holdsKeyColumn(name, source)) {
          return null;
        }
        List<String> keys = new ArrayList<>();
        innerKeys.add(keys);
        for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
          keys.add(key);
          parser.nextToken();
          parser.skipChildren();
        }
      }
      if (parser.nextToken() != null) {
        return null;
      }
    } catch (JsonProcessingException e) {
      // The head ends inside the object, or else reading the records will name the damage.
      if (head.length < FileContent.HEAD_BYTES) {
        return null;
      }
    }
    return areAlike(innerKeys)
        ? "one object of columns or of rows, as pandas writes with orient='columns' (its default)"
            + " or 'index'"
        : null;
  }

  /** The head may end before the second object does, or before it starts. */
  private static boolean areAlike(List<List<String>> keys) {
    if (keys.isEmpty() || keys.get(0).isEmpty()) {
      return false;
    }
    return keys.get(0).stream().allMatch(StringUtils::isNumeric)
        || (keys.size() > 1 && keys.get(0).equals(keys.get(1)));
  }

  /** As after does for the id after.user_id. */
  private static boolean holdsKeyColumn(String name, SourceSpec source) {
    return source.id() != null
        && ColumnNames.key(source.id()).startsWith(ColumnNames.key(name) + ".");
  }
}
