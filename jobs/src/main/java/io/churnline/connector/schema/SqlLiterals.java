package io.churnline.connector.schema;

import io.churnline.connector.spi.ColumnNames;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.support.Json;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Finds conditions that can never hold, because the data spells their category otherwise. */
public final class SqlLiterals {
  private static final Pattern COMPARISON =
      Pattern.compile("([^\\s\"`(=!<>]+|`[^`]+`) *(?:==?|!=|<>) *'([^']+)'");

  private SqlLiterals() {}

  /** A sentence for each. */
  public static List<String> misspelt(Pipeline pipeline, SourceSchema schema) {
    String settings =
        Json.write(
            Arrays.asList(
                pipeline.target().event().orElse(null),
                pipeline.cohort(),
                pipeline.features(),
                pipeline.sources().values().stream().map(SourceSpec::filter).toList()));
    List<String> warnings = new ArrayList<>();
    for (MatchResult found : COMPARISON.matcher(settings).results().toList()) {
      SourceColumn column = schema.byKey().get(ColumnNames.key(found.group(1).replace("`", "")));
      String written = found.group(2);
      String spelt = column == null ? written : column.spelt(written);
      if (!spelt.equals(written)) {
        warnings.add(
            "The pipeline compares %s with '%s', which never matches: that category is spelt '%s'."
                .formatted(column.name(), written, spelt));
      }
    }
    return warnings.stream().distinct().toList();
  }
}
