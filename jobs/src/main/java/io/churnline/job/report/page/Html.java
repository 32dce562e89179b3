package io.churnline.job.report.page;

import com.samskivert.mustache.Mustache;
import io.churnline.support.Fingerprint;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.Uncheck;

/** Writes a page as one file that needs no network. */
public final class Html {
  private static final String CHART_JS =
      "/META-INF/resources/webjars/chart.js/4.4.7/dist/chart.umd.js";
  private static final String TEMPLATE = "report.mustache";
  private static final String STYLE = "report.css";
  private static final String CHARTS = "charts.js";
  private static final String CONTROLS = "controls.js";

  private Html() {}

  /** Changes when the look of the page does. */
  public static String version() {
    return Fingerprint.of(
        CHART_JS, Stream.of(TEMPLATE, STYLE, CHARTS, CONTROLS).map(Html::resource).toList());
  }

  public static boolean isMadeFrom(String html, String inputs) {
    return html.contains("<meta name=\"churnline-inputs\" content=\"" + inputs + "\">");
  }

  public static String of(Page page) {
    // A browser's developer tools would fetch the source map.
    String library = resource(CHART_JS).replaceAll("(?m)^//# sourceMappingURL=.*$", "");
    List<String> scripts = List.of(library, resource(CHARTS) + resource(CONTROLS));
    Map<String, Object> values = Map.of("page", page, "style", resource(STYLE), "scripts", scripts);
    return Mustache.compiler().nullValue("").compile(resource(TEMPLATE)).execute(values);
  }

  private static String resource(String name) {
    URL url = Objects.requireNonNull(Html.class.getResource(name), name + " is not in the jar");
    return Uncheck.get(() -> IOUtils.toString(url, StandardCharsets.UTF_8));
  }
}
