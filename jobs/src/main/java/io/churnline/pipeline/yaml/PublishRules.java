package io.churnline.pipeline.yaml;

import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.PublishSpec;
import io.churnline.pipeline.spec.Settings;
import io.churnline.pipeline.spec.SourceSpec;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** Checks that the places under {@code publish} go with the rest of a pipeline. */
final class PublishRules {
  private PublishRules() {}

  static void check(Pipeline pipeline) {
    Set<String> places = new HashSet<>();
    for (PublishSpec place : pipeline.publish()) {
      String key = "publish." + places.size();
      Settings.check(
          places.add(place.identity()), key, "names " + place.place() + " a second time");
      Settings.check(
          place.what() != PublishSpec.What.CONTACTS || pipeline.campaign() != null,
          key + ".what",
          "contacts needs a campaign");
      Settings.check(
          pipeline.sources().values().stream().noneMatch(source -> isInputOf(source, place.path())),
          key + ".path",
          "is a source's input, so the list would be read as data");
    }
  }

  private static boolean isInputOf(SourceSpec source, String file) {
    return file != null
        && Stream.of(source.path(), source.score())
            .filter(Objects::nonNull)
            .anyMatch(path -> (file + "/").startsWith(path.replaceFirst("/*$", "/")));
  }
}
