package io.churnline.pipeline;

import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.exc.InvalidFormatException;
import com.fasterxml.jackson.databind.exc.MismatchedInputException;
import com.fasterxml.jackson.databind.exc.UnrecognizedPropertyException;
import io.churnline.support.Suggestions;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Puts Jackson's complaints in the words of the pipeline file. */
final class BindingErrors {
  private BindingErrors() {}

  static SettingException explain(JsonMappingException error) {
    String key =
        error.getPath().stream()
            .map(step -> Objects.requireNonNullElse(step.getFieldName(), "" + step.getIndex()))
            .collect(Collectors.joining("."));
    if (error.getCause() instanceof SettingException inner) {
      return new SettingException(YamlTree.join(key, inner.key()), inner.problem());
    }
    if (error instanceof UnrecognizedPropertyException unknown) {
      List<String> known =
          unknown.getKnownPropertyIds().stream().map(String::valueOf).sorted().toList();
      return new SettingException(
          key, "unknown key. " + Suggestions.forName(unknown.getPropertyName(), known));
    }
    if (error instanceof MismatchedInputException mismatch && mismatch.getTargetType() != null) {
      String value = error instanceof InvalidFormatException bad ? "" + bad.getValue() : null;
      return new SettingException(key, expected(mismatch.getTargetType(), value));
    }
    return new SettingException(key, error.getOriginalMessage());
  }

  private static String expected(Class<?> type, String value) {
    String given = Objects.requireNonNullElse(value, "");
    if (type.isEnum()) {
      List<String> choices =
          Arrays.stream(type.getEnumConstants())
              .map(c -> c.toString().toLowerCase(Locale.ROOT))
              .toList();
      return "'" + given + "' is not valid. " + Suggestions.forName(given, choices);
    }
    if (type == ZoneId.class) {
      return "'"
          + given
          + "' is not a time zone. "
          + Suggestions.forName(given, new TreeSet<>(ZoneId.getAvailableZoneIds()));
    }
    return "must be " + describe(type) + (value == null ? "" : ", not '" + value + "'");
  }

  private static String describe(Class<?> type) {
    if (type == Integer.class || type == int.class || type == Long.class || type == long.class) {
      return "a whole number";
    }
    if (type == Double.class || type == double.class) {
      return "a number";
    }
    if (type == Boolean.class || type == boolean.class) {
      return "true or false";
    }
    if (type == LocalDate.class) {
      return "a date such as 2025-03-01";
    }
    if (type == String.class) {
      return "a single value";
    }
    return Collection.class.isAssignableFrom(type) ? "a list" : "a section of keys and values";
  }
}
