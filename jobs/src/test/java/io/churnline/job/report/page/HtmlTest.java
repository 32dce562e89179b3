package io.churnline.job.report.page;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HtmlTest {
  private static String html(String text) {
    Section section = new Section("today", "Today");
    section.say(text);
    section.warn(text);
    section.figure(text, text, text);
    return Html.of(new Page("p", "2025-03-01", text, "abc", List.of(section)));
  }

  @Test
  void textFromTheDataIsEscaped() {
    assertThat(html("<b>R&D</b>")).contains("&lt;b&gt;R&amp;D").doesNotContain("<b>R");
  }

  @Test
  void thePageLoadsNothing() {
    assertThat(html("text"))
        .doesNotContainPattern("(src|href)=\"(https?:)?//")
        .doesNotContain("sourceMappingURL");
  }

  @ParameterizedTest
  @CsvSource({"abc, true", "ab, false"})
  void aPageKnowsWhatItWasMadeFrom(String inputs, boolean same) {
    assertThat(Html.isMadeFrom(html("text"), inputs)).isEqualTo(same);
  }
}
