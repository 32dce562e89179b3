package io.churnline.pipeline.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.QualitySpec;
import io.churnline.pipeline.spec.SourceSpec;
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

  /** A trait that a role leaves out does not hold, so a new role or trait must be answered here. */
  @Test
  void everyRoleAnswersEveryTrait() throws ReflectiveOperationException {
    String ofDatedEvents =
"""
trait            Events DailyTotals Attributes Periods CustomerTable ContactLog BlockList
FEED             yes    yes         no         no      no            yes        yes
DUE_DAILY        yes    yes         no         yes     no            yes        yes
ADDS_UP          yes    yes         no         no      no            yes        yes
COUNTED          yes    no          no         no      no            yes        yes
EXPORTED_WHOLE   no     no          no         yes     yes           no         no
SNAPSHOTS        no     no          no         no      yes           no         no
KEEPS_VERSIONS   no     no          yes        yes     no            no         no
ROW_PER_CUSTOMER no     no          yes        no      yes           no         no
LAST_ROW_WINS    no     no          no         yes     no            no         no
SPANS_DAYS       no     no          no         yes     no            no         no
RIVAL_ROWS       no     no          no         yes     no            no         no
HIDES_THE_PAST   no     no          no         no      no            no         no
GIVES_FEATURES   yes    yes         yes        yes     yes           no         no
SHAPES_LISTS     yes    yes         yes        yes     yes           no         yes
MUST_LOSE_NO_ROW no     no          no         no      no            no         yes
READ_AHEAD       no     no          no         no      no            no         yes
""";
    List<List<String>> table =
        ofDatedEvents.lines().map(line -> List.of(line.split(" +"))).toList();
    SourceSpec log = pipeline("path: a.csv, time: at", CHURN).source("other");

    assertThat(table.stream().skip(1).map(row -> Trait.valueOf(row.get(0))))
        .containsExactly(Trait.values());
    for (Class<?> kind : SourceRole.class.getPermittedSubclasses()) {
      assertThat(table.get(0)).contains(kind.getSimpleName());
      int column = table.get(0).indexOf(kind.getSimpleName());
      SourceRole role = (SourceRole) kind.getConstructor(SourceSpec.class).newInstance(log);
      for (List<String> row : table.subList(1, table.size())) {
        assertThat(role.has(Trait.valueOf(row.get(0))) ? "yes" : "no")
            .as("%s of %s", row.get(0), kind.getSimpleName())
            .isEqualTo(row.get(column));
      }
    }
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
