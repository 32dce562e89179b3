package io.churnline.pipeline.spec;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.Serializable;

/** The last {@code days} days: as of March 7, a 7-day window covers March 1 to March 7. */
public record Window(int days) implements Serializable {
  public static final Window ALL = new Window(Integer.MAX_VALUE);

  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  static Window parse(JsonNode value) {
    String text = value.asText();
    if (text.equals("all")) {
      return ALL;
    }
    Settings.check(
        text.matches("[1-9][0-9]{0,4}"), "", "a window is a number of days or 'all', not " + value);
    return new Window(Integer.parseInt(text));
  }

  public boolean coversAll() {
    return equals(ALL);
  }

  @JsonValue
  @Override
  public String toString() {
    return coversAll() ? "all" : Integer.toString(days);
  }
}
