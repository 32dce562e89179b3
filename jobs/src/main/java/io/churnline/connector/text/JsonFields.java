package io.churnline.connector.text;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.SerializedString;
import io.churnline.connector.spi.BadFileException;
import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.Limits;
import java.io.IOException;
import java.lang.reflect.Field;
import java.util.HashMap;
import java.util.Map;

/** The fields of JSON objects. Nested ones go by dotted path, and a list stays JSON text. */
final class JsonFields extends Fields {
  /** A place in the objects, remembered so that a path is put together only once. */
  private static final class Place {
    final String path;
    final Map<String, Place> children = new HashMap<>();
    final SerializedString name;
    Field field;
    // As in the last record: Jackson checks a name that is expected faster than it looks one up.
    Place first;
    Place next;

    Place(String path, String name) {
      this.path = path;
      this.name = new SerializedString(name);
    }
  }

  private final Place root = new Place("", "");
  private final boolean withValues;
  private int places;
  private char[] characters = new char[1024];

  JsonFields(FileLayout layout, boolean withValues) {
    super(layout);
    this.withValues = withValues;
  }

  @Override
  String parse(String text) {
    if (characters.length < text.length()) {
      characters = new char[text.length() * 2];
    }
    text.getChars(0, text.length(), characters, 0);
    // Objects that were written one to a line for an array keep their commas.
    int length = text.endsWith(",") ? text.length() - 1 : text.length();
    try (JsonParser parser = JsonRecords.JSON.createParser(characters, 0, length)) {
      if (parser.nextToken() != JsonToken.START_OBJECT) {
        return "it is not a JSON object";
      }
      readObject(parser, root);
      return parser.nextToken() == null ? null : "more follows the JSON object on its line";
    } catch (StreamConstraintsException e) {
      return JsonRecords.pastLimit(e);
    } catch (IOException e) {
      return text.stripTrailing().endsWith("}") || !text.stripLeading().startsWith("{")
          ? "it is not valid JSON"
          : "the JSON is cut short";
    }
  }

  private void readObject(JsonParser parser, Place parent) throws IOException {
    for (Place place = next(parser, parent, null);
        place != null;
        place = next(parser, parent, place)) {
      JsonToken token = parser.nextToken();
      if (token == JsonToken.START_OBJECT) {
        readObject(parser, place);
        continue;
      }
      if (place.field == null) {
        place.field = named(place.path);
      }
      switch (token) {
        case VALUE_NULL -> set(place.field, null, false);
        case START_ARRAY -> set(place.field, JsonRecords.copy(parser), false);
        default -> set(place.field, withValues ? parser.getText() : null, token.isNumeric());
      }
    }
  }

  /** Moves to the object's next name, if it has one more. */
  private Place next(JsonParser parser, Place parent, Place before) throws IOException {
    Place expected = before == null ? parent.first : before.next;
    if (expected == null) {
      parser.nextToken();
    } else if (parser.nextFieldName(expected.name)) {
      return expected;
    }
    if (!parser.hasToken(JsonToken.FIELD_NAME)) {
      return null;
    }
    Place found = child(parent, parser.currentName());
    if (before == null) {
      parent.first = found;
    } else {
      before.next = found;
    }
    return found;
  }

  private Place child(Place parent, String name) {
    Place place = parent.children.get(name);
    if (place == null) {
      if (++places > 2 * Limits.COLUMNS) {
        throw Limits.tooManyColumns();
      }
      if (parent.path.length() + name.length() > Limits.NAME_LENGTH) {
        throw new BadFileException(
            "the path of a field is longer than the limit of "
                + Limits.NAME_LENGTH
                + " characters");
      }
      place = new Place(parent.path.isEmpty() ? name : parent.path + "." + name, name);
      parent.children.put(name, place);
    }
    return place;
  }
}
