package io.churnline.job.features;

import io.churnline.job.JobContext;
import io.churnline.lake.FeatureCatalog;
import io.churnline.support.Json;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Says which columns give no feature by default, and how to let them in. */
final class LeftOutColumns {
  private LeftOutColumns() {}

  static void tell(JobContext context, FeatureCatalog.LeftOut leftOut) {
    if (!leftOut.looksProtected().isEmpty()) {
      context.say(
          "features: protected, as sex, ethnicity, religion or health: %s. No feature is made from such a column. To choose for yourself, set 'protected', which may be []."
              .formatted(String.join(", ", leftOut.looksProtected())));
    }
    leftOut.notFixed().forEach((source, columns) -> notFixed(context, source, columns));
  }

  private static void notFixed(JobContext context, String source, List<String> columns) {
    List<String> fixed = context.pipeline().source(source).fixed();
    String line =
        Stream.concat(Stream.ofNullable(fixed).flatMap(List::stream), columns.stream())
            .map(name -> name.matches("[A-Za-z]\\w*") ? name : Json.write(name))
            .collect(Collectors.joining(", ", "fixed: [", "]"));
    String text =
        "The source %s shows today's values to every past date, so no feature is made from %s. Use dated exports, or put this line under sources.%s, with only the columns that never change: %s"
            .formatted(source, String.join(", ", columns), source, line);
    // Whoever has written the key has made the choice.
    if (fixed == null) {
      context.console().warn(text);
    } else {
      context.say("features: " + text);
    }
  }
}
