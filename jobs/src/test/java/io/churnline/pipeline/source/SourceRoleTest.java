package io.churnline.pipeline.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.QualitySpec;
import io.churnline.pipeline.yaml.PipelineFile;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SourceRoleTest {
  private static final String CHURN = "churn: {horizon: 7}\n";

  private static Pipeline pipeline(String source, String rest) {
    String yaml =
"""
name: p
sources:
  log: {path: log.csv, id: user, time: at}
  other: {id: user, %s}
""";
    return new PipelineFile("p.yaml", yaml.formatted(source) + rest, Map.of()).pipeline();
  }

  private static List<Trait> differences(SourceRole one, SourceRole other) {
    return Stream.of(Trait.values()).filter(trait -> one.has(trait) != other.has(trait)).toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"path: a.csv, time: at", "path: 'a/{date}.csv', kind: daily"})
  void aContactLogKeepsTheRulesOfItsKindButShapesNoList(String source) {
    SourceRole plain = pipeline(source, CHURN).role("other");
    Pipeline campaign = pipeline(source, CHURN + "campaign: {start: 2025-03-01, sent: other}");

    assertThat(differences(campaign.role("other"), plain))
        .containsExactly(Trait.GIVES_FEATURES, Trait.SHAPES_LISTS);
    assertThat(campaign.activitySources()).containsExactly("log");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
path: a.csv, time: at | horizon: 7
path: 'a/{date}.csv', kind: daily | horizon: 7
path: a.csv | horizon: 7
path: 'a/{date}.csv' | horizon: 7
path: a.csv, start: began, end: ended, key: term | horizon: 7, subscription: other
""")
  void aBlockListKeepsTheRulesOfItsKindButLosesNoRow(String source, String churn) {
    String label = "churn: {" + churn + "}\n";
    SourceRole plain = pipeline(source, label).role("other");
    SourceRole blocked =
        pipeline(source, label + "cohort: {block_list: {source: other}}").role("other");

    assertThat(differences(blocked, plain))
        .containsExactly(Trait.GIVES_FEATURES, Trait.MUST_LOSE_NO_ROW, Trait.READ_AHEAD);
    assertThat(blocked.identity()).isEqualTo(plain.identity());
    assertThat(blocked.useOf("began", Optional.empty()))
        .isEqualTo(plain.useOf("began", Optional.empty()));
  }

  @Test
  void unknownIdsInAContactLogNeverFailARun() {
    String campaign = CHURN + "campaign: {start: 2025-03-01, sent: other}\n";
    Pipeline usual = pipeline("path: a.csv, time: at", campaign);
    Pipeline ignoring =
        pipeline("path: a.csv, time: at", campaign + "quality: {ids: {action: ignore}}");

    assertThat(usual.role("other").onUnknownIds(usual.quality()))
        .isEqualTo(QualitySpec.Action.WARN);
    assertThat(ignoring.role("other").onUnknownIds(ignoring.quality()))
        .isEqualTo(QualitySpec.Action.IGNORE);
  }
}
