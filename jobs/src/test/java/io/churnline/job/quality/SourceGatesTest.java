package io.churnline.job.quality;

import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.testing.StampedLake;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SourceGatesTest {
  @TempDir Path folder;

  /** Null if the gate gives none. */
  private static GateResult.Verdict verdict(StampedLake lake, String gate, int day) {
    return new SourceGates(lake.pipeline.view(), "log", true)
        .between(march(day), march(day)).stream()
            .filter(result -> result.gate().equals(gate))
            .map(GateResult::verdict)
            .findFirst()
            .orElse(null);
  }

  @ParameterizedTest(name = "{2} rows after {0} days of {1}, with {3}: {4}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      7 | 100 | 25  | {}                          | PASSED
      7 | 100 | 24  | {}                          | FAILED
      7 | 100 | 24  | {volume: {min: 0.5}}        | FAILED
      7 | 100 | 24  | {volume: {min: 0.2}}        | PASSED
      7 | 100 | 24  | {volume: {action: warn}}    | WARNED
      7 | 100 | 400 | {}                          | PASSED
      7 | 100 | 401 | {}                          | WARNED
      6 | 100 | 1   | {}                          |
      7 | 99  | 1   | {}                          |
      1 | 5   | 0   | {}                          | WARNED
      7 | 10  | 4   | {volume: {min: 0.5}}        | WARNED
      7 | 100 | 24  | {volume: {action: fail}}    | FAILED
      7 | 100 | 24  | {volume: {action: ignore}}  |
      7 | 100 | 24  | {accept: [2025-03-08]}      | ACCEPTED
      """)
  void volume(int days, long usual, long rows, String quality, GateResult.Verdict expected) {
    StampedLake lake =
        new StampedLake(folder, "quality: " + quality)
            .days(days, usual)
            .day(days + 1, rows, Map.of());

    assertThat(verdict(lake, "volume", days + 1)).isEqualTo(expected);
  }

  @Test
  void oneOddDayDoesNotMoveTheBoundsOfVolume() {
    StampedLake lake =
        new StampedLake(folder, "").days(10, 100).day(5, 1000, Map.of()).day(11, 401, Map.of());

    assertThat(verdict(lake, "volume", 11)).isEqualTo(GateResult.Verdict.WARNED);
  }

  @ParameterizedTest(name = "{0} with {1} kept and {2} {3}, with {4}: {5}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      unreadable | 50 | 50  | bad label      | {}                           | PASSED
      unreadable | 49 | 51  | bad label      | {}                           | FAILED
      unreadable | 90 | 10  | bad time       | {}                           | PASSED
      unreadable | 89 | 11  | bad time       | {}                           | FAILED
      unreadable | 89 | 11  | bad time       | {unreadable: {max: 0.2}}     | PASSED
      unreadable | 1  | 99  | no customer id | {}                           | PASSED
      unreadable | 49 | 51  | bad label      | {unreadable: {action: warn}} | WARNED
      unreadable | 49 | 51  | bad label      | {accept: [2025-03-01]}       | ACCEPTED
      rejects    | 5  | 95  | no customer id | {}                           | PASSED
      rejects    | 4  | 96  | no customer id | {}                           | FAILED
      rejects    | 20 | 980 | duplicate      | {}                           | PASSED
      rejects    | 20 | 980 | filtered out   | {}                           | PASSED
      rejects    | 0  | 19  | no customer id | {}                           |
      rejects    | 8  | 2   | no customer id | {rejects: {max: 0.1}}        | FAILED
      """)
  void shares(
      String gate,
      long kept,
      long rejected,
      String reason,
      String quality,
      GateResult.Verdict expected) {
    StampedLake lake =
        new StampedLake(folder, "quality: " + quality).day(1, kept, Map.of(reason, rejected));

    assertThat(verdict(lake, gate, 1)).isEqualTo(expected);
  }

  @ParameterizedTest(name = "{1} of 100 rows break {0}: {2}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      {not_null: amount}                 | 0 | PASSED
      {not_null: amount}                 | 1 | FAILED
      {not_null: amount, tolerate: 0.05} | 5 | PASSED
      {not_null: amount, tolerate: 0.05} | 6 | FAILED
      {not_null: amount, action: warn}   | 1 | WARNED
      """)
  void checks(String check, long breaking, GateResult.Verdict expected) {
    StampedLake lake =
        new StampedLake(folder, "quality: {checks: {own: " + check + "}}")
            .days(1, 100)
            .checked(1, "own", breaking);

    assertThat(verdict(lake, "own", 1)).isEqualTo(expected);
  }

  @Test
  void theCountOfACheckSaysNothingOfACorrectedDay() {
    StampedLake lake =
        new StampedLake(folder, "quality: {checks: {own: {not_null: amount}}}")
            .days(1, 100)
            .checked(1, "own", 9)
            .day(1, 101, Map.of());

    assertThat(verdict(lake, "own", 1)).isNull();
  }
}
