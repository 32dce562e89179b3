package io.churnline.job.report.sections;

import io.churnline.job.report.facts.ReportInputs;
import io.churnline.job.report.page.Display;
import io.churnline.lake.FeatureCatalog;
import io.churnline.pipeline.columns.FeatureInfo;
import io.churnline.support.Words;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The one name by which the report knows a feature. Cards and stamps know it by its column. */
final class FeatureNames {
  private final Map<String, FeatureInfo> byColumn = new HashMap<>();
  private final Pattern named;
  private final Pattern quoted;

  FeatureNames(ReportInputs inputs) {
    this(inputs.catalog().entries().stream().map(FeatureCatalog.Entry::feature).toList());
  }

  FeatureNames(List<FeatureInfo> features) {
    features.forEach(feature -> byColumn.put(feature.name(), feature));
    String any =
        Stream.concat(
                byColumn.keySet().stream()
                    .sorted(Comparator.comparingInt(column -> -column.length()))
                    .map(Pattern::quote),
                Stream.of("(?!)"))
            .collect(Collectors.joining("|", "(", ")"));
    this.named = Pattern.compile("(?<!\\S)" + any + "(?!\\S)( \\+ )?");
    this.quoted = Pattern.compile("'" + any + "'");
  }

  static String of(FeatureInfo feature) {
    return Words.name(Display.sentence(feature.description()));
  }

  /** A feature that is gone keeps its column's name. */
  String of(String column) {
    return byColumn.containsKey(column) ? of(byColumn.get(column)) : inTerm(column);
  }

  /** Of a model's term or rule, such as "log events_7d above 3", or of a sum of features. */
  String inTerm(String term) {
    Matcher found = named.matcher(term);
    if (!found.find()) {
      return term;
    }
    FeatureInfo feature = byColumn.get(found.group(1));
    String rest = term.substring(found.end());
    return term.substring(0, found.start())
        + of(feature)
        + (found.group(2) == null ? levels(feature, rest) : " + " + inTerm(rest));
  }

  private static String levels(FeatureInfo feature, String rest) {
    return feature.categorical()
        ? Pattern.compile("[\\d.E]+").matcher(rest).replaceAll(it -> feature.level(it.group()))
        : rest;
  }

  /** Of a warning, which has each column in quotes. */
  String inMessage(String text) {
    return quoted
        .matcher(text)
        .replaceAll(found -> Matcher.quoteReplacement("'" + of(found.group(1)) + "'"));
  }
}
