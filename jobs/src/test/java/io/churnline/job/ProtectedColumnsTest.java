package io.churnline.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.lake.FeatureCatalog;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.pipeline.yaml.PipelineFile;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ProtectedColumnsTest {
  private static final LocalDate DATE = LocalDate.of(2025, 3, 1);
  private static final FeatureCatalog CATALOG =
      new FeatureCatalog(
          "",
          List.of(
              new FeatureCatalog.Entry(
                  new FeatureInfo("gender_last", "latest gender", true),
                  null,
                  true,
                  0,
                  List.of("gender"))));

  private static Pipeline pipeline(String more) {
    String yaml = "name: p\nsources: {s: {path: s.csv}}\nchurn: {label: left}\n" + more;
    return new PipelineFile("/p.yaml", yaml, Map.of()).pipeline();
  }

  @ParameterizedTest
  @CsvSource({
    "Gender, sex",
    "is_female, sex",
    "raceEthnicity, ethnicity",
    "religion, religion",
    "has disability, health"
  })
  void aNameCanSuggestATrait(String column, String trait) {
    assertThat(ProtectedTraits.named(column)).contains(trait);
  }

  @ParameterizedTest
  @ValueSource(strings = {"Essex", "genre", "health_score", "race_time", "trace", "grace_days"})
  void aSimilarNameSuggestsNone(String column) {
    assertThat(ProtectedTraits.named(column)).isEmpty();
  }

  @Test
  void aLookAlikeThatThePipelinesOwnListLacksIsWarnedOf() {
    assertThat(ProtectedColumns.warnings(pipeline("protected: [age]"), CATALOG, DATE))
        .singleElement()
        .asString()
        .contains("gender looks like", "'protected'", "gender_last in train.keep");
  }

  @Test
  void oneThatIsKeptOnPurposeIsNot() {
    assertThat(
            ProtectedColumns.warnings(
                pipeline("protected: [age]\ntrain: {keep: [gender_last]}"), CATALOG, DATE))
        .isEmpty();
  }

  @Test
  void aMisspeltNameIsRefused() {
    assertThatThrownBy(
            () -> ProtectedColumns.requireAmong(pipeline("protected: [gendr]"), List.of("gender")))
        .isInstanceOf(SettingException.class)
        .hasMessageContaining("Did you mean 'gender'?");
  }

  @Test
  void noEarlierModelServesOnceAColumnIsProtected() {
    assertThat(Fingerprints.meaning(pipeline("protected: [gender]")))
        .isNotEqualTo(Fingerprints.meaning(pipeline("")));
  }
}
