package io.churnline.connector.text;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.churnline.connector.spi.BadFileException;
import io.churnline.connector.spi.Limits;
import io.churnline.connector.spi.RawRecord;
import io.churnline.connector.spi.Records;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import org.apache.commons.io.function.IOConsumer;

/** The elements of a JSON array, or objects that follow one another over several lines each. */
public final class JsonRecords implements Records {
  static final JsonFactory JSON =
      JsonFactory.builder()
          // Python writes NaN, and people leave tabs in strings and commas at the end.
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS)
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(Limits.NESTING)
                  .maxStringLength(Limits.RECORD_BYTES)
                  .maxNameLength(Limits.NAME_LENGTH)
                  .build())
          .build();

  private final JsonParser parser;
  private final String list;
  private int envelopes;

  /**
   * @param list the key under which an object wraps the records, or null
   */
  public JsonRecords(InputStream in, String encoding, String list) throws IOException {
    this.parser = parser(in, encoding);
    this.list = list;
  }

  public static JsonParser parser(InputStream in, String encoding) throws IOException {
    return JSON.createParser(Encodings.asUtf8(in, encoding));
  }

  /** The JSON that this writes. */
  public static String text(IOConsumer<JsonGenerator> writing) throws IOException {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = JSON.createGenerator(text)) {
      writing.accept(out);
    }
    return text.toString();
  }

  @Override
  public RawRecord next() throws IOException {
    try {
      JsonToken token = list == null ? nextElement() : nextInEnvelope();
      return token == null
          ? null
          : new RawRecord(parser.currentTokenLocation().getLineNr(), copy(parser));
    } catch (StreamConstraintsException e) {
      throw new BadFileException("on line " + line() + ", " + pastLimit(e));
    } catch (JsonEOFException e) {
      throw new BadFileException("its JSON is cut short on line " + line() + ". Copy it again");
    } catch (JsonProcessingException e) {
      // Unlike a line of JSON Lines, the next record cannot be found again.
      String hint = e.getOriginalMessage().contains("UTF-8") ? ". Set format.encoding" : "";
      throw new BadFileException(
          "its JSON is not valid on line " + line() + ": " + e.getOriginalMessage() + hint);
    }
  }

  @Override
  public void close() throws IOException {
    parser.close();
  }

  /** The value that starts at the current token, on one line, with its numbers as written. */
  static String copy(JsonParser parser) throws IOException {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = JSON.createGenerator(text)) {
      int depth = 0;
      do {
        JsonToken token = parser.currentToken();
        if (token.isNumeric()) {
          out.writeNumber(parser.getText());
        } else {
          out.copyCurrentEvent(parser);
        }
        depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
        if (text.getBuffer().length() > Limits.RECORD_BYTES) {
          throw Limits.recordTooLong(parser.currentTokenLocation().getLineNr());
        }
      } while (depth > 0 && parser.nextToken() != null);
    }
    return text.toString();
  }

  static String pastLimit(StreamConstraintsException e) {
    return e.getOriginalMessage().contains("nesting")
        ? "it is nested deeper than the limit of " + Limits.NESTING
        : "a name or value is longer than the limit";
  }

  private JsonToken nextElement() throws IOException {
    JsonToken token = parser.nextToken();
    while (token == JsonToken.END_ARRAY
        || (token == JsonToken.START_ARRAY && parser.getParsingContext().getParent().inRoot())) {
      token = parser.nextToken();
    }
    return token;
  }

  private JsonToken nextInEnvelope() throws IOException {
    while (true) {
      JsonStreamContext place = parser.getParsingContext();
      JsonToken token = parser.nextToken();
      if (token == null || (place.inArray() && token != JsonToken.END_ARRAY)) {
        return token;
      }
      if (place.inRoot() && envelopes++ > 0) {
        throw new BadFileException(
            "more follows the object that holds its records, on line " + line());
      }
      if (token == JsonToken.FIELD_NAME) {
        boolean wanted = parser.currentName().equals(list);
        if (parser.nextToken() != JsonToken.START_ARRAY || !wanted) {
          parser.skipChildren();
        }
      }
    }
  }

  private int line() {
    return parser.currentLocation().getLineNr();
  }
}
