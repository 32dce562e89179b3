package io.churnline.connector.text;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.churnline.connector.spi.RawRecord;
import io.churnline.connector.spi.Records;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;

/** The objects of JSON Lines. Firehose puts several on a line where a sender adds no line break. */
public final class JsonLines implements Records {
  private final Lines lines;
  private final Deque<RawRecord> waiting = new ArrayDeque<>();

  public JsonLines(Lines lines) {
    this.lines = lines;
  }

  @Override
  public RawRecord next() throws IOException {
    if (!waiting.isEmpty()) {
      return waiting.pop();
    }
    RawRecord line = lines.nextFilled();
    if (line == null || !mayHoldSeveral(line.text())) {
      return line;
    }
    divide(line);
    return waiting.pop();
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }

  private static boolean mayHoldSeveral(String text) {
    for (int end = text.indexOf('}'); end >= 0; end = text.indexOf('}', end + 1)) {
      if (nextObject(text, end + 1) >= 0) {
        return true;
      }
    }
    return false;
  }

  /** Where an object starts, if only spaces and commas stand before it; else -1. */
  private static int nextObject(String text, int from) {
    int at = from;
    while (at < text.length() && (text.charAt(at) == ' ' || text.charAt(at) == ',')) {
      at++;
    }
    return text.startsWith("{", at) ? at : -1;
  }

  /** What is left from any damage on is one record, to be rejected later. */
  private void divide(RawRecord line) throws IOException {
    String text = line.text();
    char[] characters = text.toCharArray();
    int start = 0;
    int end = endOfObject(characters, start);
    while (end >= 0 && nextObject(text, end) >= 0) {
      waiting.add(new RawRecord(line.line(), text.substring(start, end)));
      start = nextObject(text, end);
      end = endOfObject(characters, start);
    }
    waiting.add(new RawRecord(line.line(), text.substring(start)));
  }

  /** -1 if no whole object starts here. */
  private static int endOfObject(char[] text, int start) throws IOException {
    try (JsonParser parser = JsonRecords.JSON.createParser(text, start, text.length - start)) {
      return parser.nextToken() == JsonToken.START_OBJECT
          ? start + (int) parser.skipChildren().currentLocation().getCharOffset()
          : -1;
    } catch (JsonProcessingException e) {
      return -1;
    }
  }
}
