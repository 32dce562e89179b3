package io.churnline.cli.setup;

import io.churnline.job.features.plan.Spend;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.yaml.PipelineFile;
import io.churnline.support.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;

/** The settings that {@code init} has so far, and the pipeline file that they make. */
final class PipelineDraft {
  private static final Pattern PLAIN =
      Pattern.compile("(?i)(?!(null|true|false|yes|no)$)[\\w/][\\w/.-]*");
  private static final int COMMENT_COLUMN = 34;

  String name;
  String path;
  String score;
  Table database;
  String id;
  String time;
  String label;
  String positive;
  String target;
  String event;
  String sum;
  Integer horizon;
  Integer activeWithin;
  boolean daysMissing;
  boolean subscription;
  Spend spend;
  List<String> ignore = List.of();
  final Set<String> protectedColumns = new LinkedHashSet<>();
  final Map<String, Object> format = new LinkedHashMap<>();

  /** More keys of the source, and of {@code churn}, in the order in which they are written. */
  final Map<String, Setting> sourceKeys = new LinkedHashMap<>();

  final Map<String, Setting> churnKeys = new LinkedHashMap<>();

  /** The inputs beside this one, by the names of their sources. */
  final Map<String, PipelineDraft> joined = new LinkedHashMap<>();

  /** A key's value, and what the file says of it. Either may be null. */
  record Setting(Object value, String comment) {}

  /** In place of a path. The URL and the user may be null. */
  record Table(String url, String user, boolean hasPassword, String name) {}

  String sourceName() {
    return subscription ? "billing" : horizon == null ? "customers" : "events";
  }

  /** Goes through the text, so that what is tried is exactly what is written. */
  Pipeline pipeline(String location) {
    return new PipelineFile(location, yaml(), System.getenv()).pipeline();
  }

  String yaml() {
    List<String> lines = new ArrayList<>();
    lines.add(
        "# 'churnline check' on this file shows how the input is read; 'churnline run' runs it.");
    add(lines, "name", name, "its folder in the lake");
    if (horizon != null) {
      add(lines, "timezone", "UTC", "where days begin, and of times that name no zone");
    }
    lines.add("sources:");
    addSource(lines, sourceName());
    joined.forEach((sourceName, other) -> other.addSource(lines, sourceName));
    if (target != null) {
      lines.add("amount:");
      add(lines, "  target", target, "the amount to predict");
    } else if (sum != null) {
      lines.add("amount:");
      add(lines, "  sum", sum, "SQL for what each event adds");
      add(lines, "  horizon", horizon, "days to sum over");
    } else {
      addChurn(lines);
    }
    if (activeWithin != null) {
      lines.add("cohort:");
      add(lines, "  active_within", activeWithin, "score those seen in this many days");
    }
    if (spend != null) {
      lines.add("features:");
      add(lines, "  quantity", spend.quantity(), "spend is this column");
      add(lines, "  price", spend.price(), "times this one");
    }
    if (!protectedColumns.isEmpty()) {
      add(lines, "protected", List.copyOf(protectedColumns), "never a feature, nor part of one");
    }
    return String.join("\n", lines) + "\n";
  }

  private void addSource(List<String> lines, String sourceName) {
    lines.add("  " + sourceName + ":");
    add(lines, "    path", path, null);
    if (database != null) {
      add(lines, "    url", database.url(), null);
      add(lines, "    user", database.user(), null);
      if (database.hasPassword()) {
        lines.add("    password: ${" + DatabaseOptions.PASSWORD + "}");
      }
      String how = "read whole each day, unless 'changed' names a column";
      add(lines, "    table", database.name(), how);
    }

    add(lines, "    score", score, null);
    add(lines, "    id", id, "tells customers apart");
    sourceKeys.forEach((key, set) -> add(lines, "    " + key, set.value(), set.comment()));
    add(lines, "    time", time, "when an event happened");
    if (daysMissing) {
      add(lines, "    missing_days", "normal", "a day without events is no fault");
    }
    add(lines, "    ignore", ignore.isEmpty() ? null : ignore, "no feature is made from these");
    if (!format.isEmpty()) {
      lines.add(commented("    format:", "for files that do not tell for themselves"));
      format.forEach((key, value) -> add(lines, "      " + scalar(key), value, null));
    }
  }

  private void addChurn(List<String> lines) {
    lines.add("churn:");
    add(lines, "  label", label, "whether the customer left");
    add(lines, "  positive", positive, "the value that means churn");
    add(lines, "  event", event, "SQL for the event that means churn");
    String meaning =
        event == null && !subscription
            ? "churn is no event in this many days"
            : "days to look ahead";
    churnKeys.forEach((key, set) -> add(lines, "  " + key, set.value(), set.comment()));
    add(lines, "  horizon", horizon, meaning);
  }

  private static void add(List<String> lines, String key, Object value, String comment) {
    if (value instanceof List<?> items) {
      String list = items.stream().map(PipelineDraft::scalar).collect(Collectors.joining(", "));
      lines.add(commented(key + ": [" + list + "]", comment));
    } else if (value != null) {
      lines.add(commented(key + ": " + scalar(value), comment));
    }
  }

  private static String commented(String line, String comment) {
    return comment == null
        ? line
        : StringUtils.rightPad(line + "  ", COMMENT_COLUMN) + "# " + comment;
  }

  /** A JSON string is a YAML one. The doubled dollar keeps a name from being expanded. */
  private static String scalar(Object value) {
    String text = value.toString();
    return value instanceof Boolean || PLAIN.matcher(text).matches()
        ? text
        : Json.write(text.replace("${", "$${"));
  }
}
