package io.churnline.lake;

import io.churnline.input.FileLayout;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.Map;

/** What is committed with each slice of each table. None of it may hold a customer id. */
public final class Stamps {
  private Stamps() {}

  /**
   * One input file in {@code raw}.
   *
   * @param scoring whether it holds a customer table's rows to score
   * @param date from {date} in the path, or null
   * @param version the file's size and time or tag when it was read
   * @param reading fingerprint of the settings that it was read with
   * @param digest of its records: equal for a file that was only touched or copied
   */
  public record RawFile(
      String name,
      boolean scoring,
      LocalDate date,
      String version,
      String reading,
      FileLayout layout,
      String digest)
      implements Serializable {}

  /**
   * One slice of {@code clean}, and the same slice of {@code rejects}.
   *
   * @param rules fingerprint of the cleaning rules
   * @param files the digest of every raw file that has a record here, by file id
   * @param earlierFiles fingerprint of the files of the earlier days that were searched for repeats
   * @param digest of the clean rows: what all later work depends on
   * @param rejected counts by reason
   * @param misfits for each column, how many values did not fit its type
   */
  public record Cleaned(
      String rules,
      Map<String, String> files,
      String earlierFiles,
      String digest,
      Map<String, Long> rejected,
      Map<String, Long> misfits) {}

  /** A slice that one fingerprint of settings and inputs describes. */
  public record Built(String from) {}

  /**
   * The scores of one as-of date.
   *
   * @param features the fingerprint of the features that were scored
   * @param settings fingerprint of the pipeline's meaning, as in the model's registry entry
   * @param cleanVersions the Delta version of each source's clean table, whose stamps name the
   *     input files
   */
  public record Scored(
      String features, String modelId, String settings, Map<String, Long> cleanVersions) {}
}
