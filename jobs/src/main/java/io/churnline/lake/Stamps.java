package io.churnline.lake;

import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.InputFile;
import io.churnline.pipeline.RuleVersion;
import io.churnline.support.Fingerprint;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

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
   * @param successors null while the source has the file. Once it is gone, the ids of the files
   *     that may have replaced it and have yet to be compared with it
   */
  public record RawFile(
      String name,
      boolean scoring,
      LocalDate date,
      String version,
      String reading,
      FileLayout layout,
      String digest,
      List<String> successors)
      implements Serializable {
    public RawFile {
      layout = layout == null ? null : layout.at(name);
    }

    public RawFile goneBefore(List<String> ids) {
      return new RawFile(name, scoring, date, version, reading, layout, digest, ids);
    }

    /** Its date, or else what looks like one in its name, or null. */
    public LocalDate namedDay() {
      return input().namedDay();
    }

    /** The digest of a file with this layout, from the two sums of its records' hashes. */
    public static String digestOf(FileLayout layout, long sumA, long sumB) {
      return Fingerprint.of(layout, sumA, sumB);
    }

    /** Whether it is a file that came with records, even if all of them were erased. */
    public boolean cameWithRecords() {
      return layout != null
          && layout.kind() != FileLayout.Kind.DATABASE
          && !digest.equals(digestOf(layout, 0, 0));
    }

    public InputFile input() {
      return new InputFile(name, name, 0, version, date);
    }
  }

  /**
   * One slice of {@code clean}, and the same slice of {@code rejects}.
   *
   * @param rules fingerprint of the cleaning rules
   * @param files the digest of every raw file that has a record here, by file id
   * @param earlierFiles fingerprint of the files of the earlier days that were searched for repeats
   * @param digest of the clean rows: what all later work depends on
   * @param rejected counts by reason
   * @param misfits for each column, how many values did not fit its type
   * @param late how many rows came in a file named for two days later or more; null for none
   * @param periods null unless the slice holds some
   * @param fits for each column that has values, how many; null if they were not counted
   * @param broken by the name of a check, how many rows were rejected for breaking it; null for
   *     none
   * @param replaced digest of the records that a later one has replaced or deleted; null for none
   */
  public record Cleaned(
      String rules,
      Map<String, String> files,
      String earlierFiles,
      String digest,
      Map<String, Long> rejected,
      Map<String, Long> misfits,
      Long late,
      Periods periods,
      Map<String, Long> fits,
      Map<String, Long> broken,
      String replaced) {

    public Cleaned withRejected(Map<String, Long> counts) {
      return new Cleaned(
          rules,
          files,
          earlierFiles,
          digest,
          counts,
          misfits,
          late,
          periods,
          fits,
          broken,
          replaced);
    }
  }

  /**
   * What the dates of one billing export show.
   *
   * @param reach the last day that it knows of
   * @param lapse the later day by which its terms have run out in numbers, or null
   * @param facts by day since 1970, a hash of what became known on it; null for a dated export
   * @param causes the same for what {@code churn.except} reads, by the day of the notice. It may be
   *     filled in much later, and shapes only labels. Null if there is none
   */
  public record Periods(
      LocalDate firstStart,
      LocalDate reach,
      LocalDate lapse,
      Map<Integer, Long> facts,
      Map<Integer, Long> causes) {}

  /**
   * The pipeline's own checks on one slice of {@code clean}.
   *
   * @param digest that of the clean slice
   * @param breaking how many rows break each check, by its fingerprint
   */
  public record Checked(String digest, long rows, Map<String, Long> breaking) {}

  /**
   * The note of {@code checks}: how many of a source's ids the main source knows.
   *
   * @param rules fingerprint of the cleaning rules of both
   * @param digest of the clean rows of both
   * @param customers the ids of the main source
   * @param whole false if the newest records were enough to tell
   * @param days of a dated source, by slice
   */
  public record Matched(
      String rules,
      String digest,
      long ids,
      long known,
      long customers,
      boolean whole,
      Map<String, MatchedDay> days) {}

  /**
   * How many of one day's ids were customers before that day.
   *
   * @param digest that of the clean slice
   * @param known by the main source's records of the time
   * @param ever by all its earlier records; null unless those had to be read
   */
  public record MatchedDay(String digest, long ids, long known, Long ever) {}

  /** A slice that one fingerprint of settings and inputs describes. */
  public record Built(String from) {}

  /**
   * The scores of one as-of date.
   *
   * @param features the fingerprint of the features that were scored
   * @param settings fingerprint of the pipeline's meaning, as in the model's registry entry
   * @param definition the name of the pipeline's settings in the lake's {@code settings} folder
   * @param cleanVersions the Delta version of each source's clean table, whose stamps say which
   *     files each day came from
   * @param rawVersions that of each raw table, whose stamps name those files
   * @param ruleVersion that of scoring
   * @param picked true if the flags are the ledger's picks; else null
   * @param rehearsal true if a run with --no-publish made them; else null
   */
  public record Scored(
      String features,
      String modelId,
      String settings,
      String definition,
      Map<String, Long> cleanVersions,
      Map<String, Long> rawVersions,
      Integer ruleVersion,
      Boolean picked,
      Boolean rehearsal) {
    /** With versions that no log has. */
    public Scored withoutLineage() {
      Map<String, Long> none = new TreeMap<>(cleanVersions);
      none.replaceAll((source, version) -> -1L);
      return new Scored(
          features, modelId, settings, definition, none, none, ruleVersion, picked, rehearsal);
    }

    public boolean isOfThisVersion() {
      return Objects.equals(ruleVersion, RuleVersion.SCORING.stored());
    }
  }

  /**
   * The picks of one as-of date, which are never made again once someone has seen them.
   *
   * @param control the chance that each pick had of being left alone
   * @param delivered whether a place or an export has had them; null if the pipeline had no place
   * @param id the column that named the customers; null in an earlier release
   * @param churn fingerprint of what counted as churn; null in an earlier release
   * @param value the feature whose values the rows hold; null if they hold none
   * @param erased null unless some of the rows were erased
   */
  public record Picked(
      String modelId,
      double control,
      Boolean delivered,
      String id,
      String churn,
      String value,
      ErasedPicks erased) {
    public Picked withDelivered(Boolean now) {
      return new Picked(modelId, control, now, id, churn, value, erased);
    }

    public Picked withErased(ErasedPicks sums) {
      return new Picked(modelId, control, delivered, id, churn, value, sums);
    }
  }

  /**
   * The sums that stand for one date's erased picks.
   *
   * @param churn fingerprint of what counted as churn in these sums
   * @param value the feature whose values they add up, or null
   * @param known those that had an outcome
   * @param unknown the others, as if all had stayed
   */
  public record ErasedPicks(
      String churn, String value, MonitoringStamp.Picks known, MonitoringStamp.Picks unknown) {}
}
