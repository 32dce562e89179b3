package io.churnline.pipeline.spec;

import io.churnline.support.UsageException;
import java.util.List;
import java.util.stream.Stream;

/** One setting of the pipeline file is wrong. The file's reader adds the line. */
public class SettingException extends UsageException {
  private final String key;
  private final String problem;

  /**
   * @param key the dotted path of the setting: from the top of the file, or from the record whose
   *     constructor throws
   */
  public SettingException(String key, String problem) {
    super(key + ": " + problem);
    this.key = key;
    this.problem = problem;
  }

  public String key() {
    return key;
  }

  public String problem() {
    return problem;
  }

  /** This fault, and those that were found with it. */
  public List<SettingException> all() {
    return Stream.concat(Stream.of(this), Stream.of(getSuppressed()))
        .filter(SettingException.class::isInstance)
        .map(SettingException.class::cast)
        .toList();
  }
}
