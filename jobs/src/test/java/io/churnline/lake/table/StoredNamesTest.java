package io.churnline.lake.table;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import io.churnline.support.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Java names are the storage format: JSON has each component's name, in order, and each enum
 * constant's. A line of the pinned file may gain a name at its end, which must be null when unset.
 * Any other change needs a migration.
 */
class StoredNamesTest {
  private static final Path PINNED = Path.of("src/test/resources/stored-names.txt");

  // By name, since some are not public. No class's name is stored, so none is pinned.
  private static final String ROOTS =
      """
      pipeline io.churnline.pipeline.Pipeline
      raw io.churnline.lake.Stamps$RawFile
      clean io.churnline.lake.Stamps$Cleaned
      checks io.churnline.lake.Stamps$Checked
      built io.churnline.lake.Stamps$Built
      scores io.churnline.lake.Stamps$Scored
      monitoring io.churnline.lake.MonitoringStamp
      clean_note io.churnline.lake.CleanSchema
      features_note io.churnline.lake.FeatureCatalog
      daily_note io.churnline.job.features.plan.InferredRoles
      partial io.churnline.job.features.plan.PartialAggregate
      measure io.churnline.job.features.plan.Measure
      registry io.churnline.lake.RegistryEntry
      model io.churnline.model.ModelFiles$Stored
      card io.churnline.model.card.ModelCard
      report_monitoring io.churnline.job.monitor.Monitoring
      report_counts io.churnline.job.report.facts.SourceCounts
      status io.churnline.run.status.Status
      contacts io.churnline.lake.Stamps$Picked
      effect io.churnline.model.ModelFiles$StoredEffect
      checks_note io.churnline.lake.Stamps$Matched
      """;

  private final List<String> lines = new ArrayList<>();
  private final Set<Class<?>> seen = new HashSet<>();

  @Test
  void everyStoredNameIsAsPinned() throws IOException, ClassNotFoundException {
    for (String root : ROOTS.lines().toList()) {
      walk(
          root.split(" ", -1)[0], Json.MAPPER.constructType(Class.forName(root.split(" ", -1)[1])));
    }
    Path fresh = Files.write(Path.of("target/stored-names.txt"), lines);

    assertThat(PINNED).as("compare it with jobs/%s", fresh).hasSameTextualContentAs(fresh);
  }

  private void walk(String path, JavaType type) {
    if (type.isContainerType() || type.containedTypeCount() > 0) {
      Stream.concat(
              Stream.ofNullable(type.getContentType()),
              type.getBindings().getTypeParameters().stream())
          .forEach(part -> walk(path, part));
    }
    Class<?> raw = type.getRawClass();
    if (!raw.getName().startsWith("io.churnline") || !seen.add(raw)) {
      return;
    }
    if (raw.isEnum()) {
      lines.add(path + " = " + Json.write(raw.getEnumConstants()));
    } else if (raw.isSealed()) {
      lines.add(
          path
              + " tags "
              + Stream.ofNullable(raw.getAnnotation(JsonSubTypes.class))
                  .flatMap(tags -> Stream.of(tags.value()))
                  .map(JsonSubTypes.Type::name)
                  .toList());
      for (int i = 0; i < raw.getPermittedSubclasses().length; i++) {
        walk(path + "#" + i, Json.MAPPER.constructType(raw.getPermittedSubclasses()[i]));
      }
    } else {
      List<BeanPropertyDefinition> properties =
          Json.MAPPER.getSerializationConfig().introspect(type).findProperties();
      lines.add(
          path
              + ": "
              + properties.stream()
                  .map(BeanPropertyDefinition::getName)
                  .collect(Collectors.joining(" ")));
      properties.forEach(
          property -> walk(path + "." + property.getName(), property.getPrimaryType()));
    }
  }
}
