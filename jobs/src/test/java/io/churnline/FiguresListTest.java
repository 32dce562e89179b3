package io.churnline;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import io.churnline.job.campaign.Ledger;
import io.churnline.job.periods.ValueAtRisk;
import io.churnline.model.Model;
import io.churnline.run.status.Status;
import io.churnline.support.Json;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.io.function.Uncheck;
import org.apache.commons.lang3.ClassUtils;
import org.apache.spark.sql.types.NumericType;
import org.junit.jupiter.api.Test;

/**
 * A new figure needs a line in docs/reference/report.md, which says what it means and what it is
 * held to.
 */
class FiguresListTest {
  private static final Path SECTIONS = Path.of("src/main/java/io/churnline/job/report/sections");

  // The first argument of a key figure or a panel, or a title that is set aside for one.
  private static final Pattern TITLE =
      Pattern.compile(
          "(?:\\.figure|section\\.add|Panel\\.\\w+)\\(([^,;]*),|String title =([^;]*);");
  private static final Pattern LITERAL = Pattern.compile("\"([^\"]+)\"");

  @Test
  void itNamesEachKeyFigureAndPanelOfTheReport() throws IOException {
    List<String> titles;
    try (Stream<Path> files = Files.list(SECTIONS)) {
      titles =
          files
              .flatMap(file -> TITLE.matcher(Uncheck.get(() -> Files.readString(file))).results())
              .flatMap(title -> LITERAL.matcher(title.group()).results())
              .map(literal -> literal.group(1).strip())
              .toList();
    }

    assertThat(titles).contains("Expected to leave", "Qini curve", "Customers most at risk");
    assertListed(titles, "");
  }

  @Test
  void itNamesEachNumberOfTheStatus() throws IOException {
    List<String> names = numbersIn("", Json.MAPPER.constructType(Status.class)).toList();

    assertThat(names).contains("saved_low", "days_behind", "figures");
    assertListed(names, "`");
  }

  @Test
  void itNamesEachNumberOfThePublishedTables() throws IOException, IllegalAccessException {
    List<String> names = new ArrayList<>();
    for (Class<?> columns : List.of(Model.class, ValueAtRisk.class)) {
      for (Field constant : columns.getFields()) {
        if (constant.get(null) instanceof String name) {
          names.add(name);
        }
      }
    }
    Stream.of(Ledger.COLUMNS.fields())
        .filter(field -> field.dataType() instanceof NumericType)
        .forEach(field -> names.add(field.name()));

    assertThat(names).contains("prediction", "value_at_risk");
    assertListed(names, "`");
  }

  private static Stream<String> numbersIn(String name, JavaType type) {
    if (type.isContainerType()) {
      return numbersIn(name, type.getContentType());
    }
    if (ClassUtils.isAssignable(ClassUtils.primitiveToWrapper(type.getRawClass()), Number.class)) {
      return Stream.of(name);
    }
    List<BeanPropertyDefinition> properties =
        type.isRecordType()
            ? Json.MAPPER.getSerializationConfig().introspect(type).findProperties()
            : List.of();
    return properties.stream().flatMap(each -> numbersIn(each.getName(), each.getPrimaryType()));
  }

  private static void assertListed(Collection<String> names, String quote) throws IOException {
    String list =
        Files.readString(Path.of("../docs/reference/report.md")).split("\n## The figures\n", -1)[1];
    assertThat(names.stream().filter(name -> !list.contains(quote + name + quote)).distinct())
        .as("figures that docs/reference/report.md does not name")
        .isEmpty();
  }
}
