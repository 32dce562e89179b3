package io.churnline.lake;

import io.churnline.pipeline.spec.QualitySpec;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.Optional;

/** The names of the slices of {@code clean} and {@code rejects}. */
public final class CleanSlices {
  /** All rows of an attribute table that has no dates. */
  public static final String UNDATED = "undated";

  private static final String LABELLED = "labelled";
  private static final String SCORING = "scoring";

  private CleanSlices() {}

  /** Where the records of a customer table's file go. Each {date} is a snapshot of its own. */
  public static String ofTable(boolean scoring, LocalDate snapshot) {
    return (scoring ? SCORING : LABELLED) + (snapshot == null ? "" : "-" + snapshot);
  }

  /** The date of a customer table's snapshot, if the slice is one of these rows. */
  public static Optional<LocalDate> snapshot(String slice, boolean scoring) {
    String start = ofTable(scoring, null) + "-";
    return slice.startsWith(start) ? day(slice.substring(start.length())) : Optional.empty();
  }

  /** That of its day, or of its snapshot of a customer table. */
  public static Optional<LocalDate> date(String slice) {
    return day(slice).or(() -> snapshot(slice, false)).or(() -> snapshot(slice, true));
  }

  /** Whether its {@link #date} is listed under {@code quality.accept}. */
  public static boolean isAccepted(String slice, QualitySpec quality) {
    return date(slice).filter(quality.accept()::contains).isPresent();
  }

  /** Where a dated source's records go when they have no usable time. All are rejects. */
  public static String timeless(String fileId) {
    return "timeless-" + fileId;
  }

  /** The day that the slice holds, if it holds one. */
  public static Optional<LocalDate> day(String slice) {
    return Character.isDigit(slice.charAt(0))
        ? Optional.of(LocalDate.parse(slice))
        : Optional.empty();
  }

  /** The newest snapshot of a customer table that exists on {@code asOfDate}. */
  public static Optional<String> latestOfTable(
      NavigableSet<String> slices, boolean scoring, LocalDate asOfDate) {
    return Optional.ofNullable(slices.floor(ofTable(scoring, asOfDate)))
        .filter(slice -> slice.startsWith(ofTable(scoring, null)));
  }

  /** The slices of these days, and those with no day that a run for {@code to} reads. */
  public static List<String> read(NavigableSet<String> slices, LocalDate from, LocalDate to) {
    List<String> read = new ArrayList<>(slices.subSet(from.toString(), true, to.toString(), true));
    if (slices.contains(UNDATED)) {
      read.add(UNDATED);
    }
    latestOfTable(slices, false, to).ifPresent(read::add);
    latestOfTable(slices, true, to).ifPresent(read::add);
    return read;
  }
}
