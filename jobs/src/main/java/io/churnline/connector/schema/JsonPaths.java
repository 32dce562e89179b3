package io.churnline.connector.schema;

import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.text.Fields;
import java.util.Set;
import java.util.stream.Collectors;

/** The columns of a JSON file. A header shows all at once, but JSON may add one on any line. */
public final class JsonPaths {
  // Null for a file of another kind.
  private final Fields fields;

  public JsonPaths(FileLayout layout) {
    fields = layout.kind().json() ? Fields.namesOfJson(layout) : null;
  }

  /**
   * @throws BadFileException if there are too many, or one is too long
   */
  public void add(String record) {
    if (fields != null) {
      fields.read(record);
    }
  }

  public Set<String> keys() {
    return fields == null
        ? Set.of()
        : fields.all().stream().map(field -> field.key).collect(Collectors.toSet());
  }
}
