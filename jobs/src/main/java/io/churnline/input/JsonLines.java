package io.churnline.input;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;

/** The objects of JSON Lines. Firehose puts several on a line where a sender adds no line break. */
final class JsonLines implements Records {
  private final Records lines;
  private final Deque<RawRecord> waiting = new ArrayDeque<>();

  JsonLines(Records lines) {
    this.lines = lines;
  }

  @Override
  public RawRecord next() throws IOException {
    if (!waiting.isEmpty()) {
      return waiting.pop();
    }
    RawRecord line = lines.next();
    if (line == null || !(line.text().contains("}{") || line.text().contains("} {"))) {
      return line;
    }
    divide(line);
    return waiting.pop();
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }

  private void divide(RawRecord line) throws IOException {
    String text = line.text();
    int start = 0;
    try (JsonParser parser = JsonRecords.JSON.createParser(text.toCharArray())) {
      while (parser.nextToken() != null && parser.isExpectedStartObjectToken()) {
        int end = (int) parser.skipChildren().currentLocation().getCharOffset();
        if (!text.startsWith("{", end) && !text.startsWith(" {", end)) {
          break;
        }
        waiting.add(new RawRecord(line.line(), text.substring(start, end)));
        start = end;
      }
      waiting.add(new RawRecord(line.line(), text.substring(start)));
    } catch (JsonProcessingException e) {
      // What is left from the damage on is one record, to be rejected later.
      waiting.add(new RawRecord(line.line(), text.substring(start)));
    }
  }
}
