package io.churnline.pipeline.yaml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.spec.Window;
import io.churnline.support.UsageException;
import java.time.ZoneId;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PipelineFileTest {
  private static final String VALID =
      """
      name: music
      timezone: Europe/London
      sources:
        events:
          path: ${DATA}/daily
          id: userId
          time: ts
          fill: {length: 0, code: 007}
          types: {length: number}
      churn: {event: "page = 'Bye'", horizon: 14}
      cohort: {active_within: 28}
      features:
        windows: [7, 28, all]
        aggregates:
          plays: {count: "page = 'NextSong'"}
      """;

  private static Pipeline parse(String yaml) {
    return new PipelineFile("/conf/p.yaml", yaml, Map.of("DATA", "s3a://bucket", "DAYS", "30"))
        .pipeline();
  }

  @Test
  void readsTypedSettingsAndKeepsTheSpellingOfText() {
    Pipeline pipeline = parse(VALID);
    SourceSpec events = pipeline.source("events");

    assertThat(events.path()).isEqualTo("s3a://bucket/daily");
    assertThat(events.kind()).isEqualTo(SourceSpec.Kind.EVENTS);
    assertThat(events.fill()).containsEntry("code", "007");
    assertThat(pipeline.timezone()).isEqualTo(ZoneId.of("Europe/London"));
    assertThat(pipeline.features().windows())
        .containsExactly(new Window(7), new Window(28), Window.ALL);
    assertThat(pipeline.features().auto()).isFalse();
  }

  @Test
  void variablesMayGiveNumbersAndHaveDefaults() {
    Pipeline pipeline =
        parse(
            VALID
                .replace("horizon: 14", "horizon: \"${DAYS}\"")
                .replace("${DATA}", "${NONE:-../in}"));

    assertThat(pipeline.churn().horizon()).isEqualTo(30);
    assertThat(pipeline.source("events").path()).isEqualTo("/in/daily");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          cohort:        | cohrot:       | p.yaml:11: cohrot: unknown key. Did you mean 'cohort'?
          id: userId     | idd: userId   | p.yaml:6: sources.events.idd: unknown key. Did you mean 'id'?
          horizon: 14    | horizn: 14    | p.yaml:10: churn.horizn: unknown key. Did you mean 'horizon'?
          {count:        | {cuont:       | p.yaml:15: features.aggregates.plays.cuont: unknown key. Did you mean 'count'?
          horizon: 14    | horizon: soon | p.yaml:10: churn.horizon: must be a whole number, not 'soon'
          horizon: 14    | horizon: 0    | p.yaml:10: churn.horizon: must be 1 or more
          : number}      | : numbr}      | p.yaml:9: sources.events.types.length: 'numbr' is not valid. Did you mean 'number'?
          Europe/London  | Europe/Londen | p.yaml:2: timezone: 'Europe/Londen' is not a time zone. Did you mean 'Europe/London'?
          28, all        | 28, ever      | p.yaml:13: features.windows.2: a window is a number of days or 'all'
          ${DATA}        | ${DATTA}      | p.yaml:5: sources.events.path: the environment variable DATTA is not set
          time: ts       | id: again     | not valid YAML: Duplicate field 'id'
          {active_within: 28} | 28       | p.yaml:11: cohort: must be a section
          Song'"}        | Song'", source: evnts} | features.aggregates.plays.source: there is no source 'evnts'. Did you mean 'events'?
          """)
  void namesThePlaceAndTheNearestChoice(String right, String wrong, String message) {
    assertThat(VALID).contains(right);
    assertThatThrownBy(() -> parse(VALID.replace(right, wrong)))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining(message);
  }
}
