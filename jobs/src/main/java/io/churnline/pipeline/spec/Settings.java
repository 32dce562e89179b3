package io.churnline.pipeline.spec;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Checks and defaults that the records of a pipeline file share. */
public final class Settings {
  /** Ten years. */
  public static final int MOST_DAYS = 3_660;

  private Settings() {}

  public static void check(boolean holds, String key, String problem) {
    if (!holds) {
      throw new SettingException(key, problem);
    }
  }

  static void atLeast(Integer value, int least, String key) {
    check(value == null || value >= least, key, "must be " + least + " or more, not " + value);
  }

  /** For a number that sizes a loop or an array, and so must not be absurd. */
  static void between(Integer value, int least, int most, String key) {
    atLeast(value, least, key);
    check(value == null || value <= most, key, "must be " + most + " or less, not " + value);
  }

  public static <T> List<T> list(List<T> values, String key) {
    if (values == null) {
      return List.of();
    }
    check(values.stream().allMatch(Objects::nonNull), key, "has an empty item");
    return List.copyOf(values);
  }

  /** Keeps the order of the file. */
  public static <T> Map<String, T> map(Map<String, T> values, String key) {
    if (values == null) {
      return Map.of();
    }
    values.forEach((name, value) -> check(value != null, key + "." + name, "has no value"));
    return Collections.unmodifiableMap(new LinkedHashMap<>(values));
  }
}
