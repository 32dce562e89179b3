package io.churnline.pipeline;

import java.io.Serializable;
import java.util.List;

/**
 * How a source's files are written, where that cannot be told from the files.
 *
 * @param columns the column names of files that have no header
 */
public record Format(List<String> columns) implements Serializable {
  public static final Format DETECTED = new Format(null);
}
