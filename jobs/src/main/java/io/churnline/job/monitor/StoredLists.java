package io.churnline.job.monitor;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.churnline.job.periods.ValueAtRisk;
import io.churnline.lake.Lake;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.LakeColumns;
import io.churnline.lake.table.Snapshot;
import io.churnline.model.Model;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.columns.Columns;
import io.churnline.support.Fingerprint;
import io.churnline.support.Json;
import java.time.LocalDate;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * What each stored list predicts, by the settings that were stored with it. After a change of
 * target {@code scores} holds lists of both, and the columns of both.
 */
public final class StoredLists {
  // The version of scoring from which giving notice is leaving.
  private static final int FIRST_RULES_WITH_NOTICE = 3;
  private static final List<String> FIRST_COLUMNS =
      List.of(
          Columns.ENTITY_ID,
          Columns.AS_OF_DATE,
          Model.PREDICTION,
          Model.RANK,
          Model.FLAGGED,
          Model.LOW,
          Model.HIGH);

  private final Lake lake;
  private final Snapshot<Stamps.Scored> scores;
  private final Map<String, JsonNode> byFile = new HashMap<>();

  public StoredLists(Lake lake, Snapshot<Stamps.Scored> scores) {
    this.lake = lake;
    this.scores = scores;
  }

  /** Returns the name of their file, for a list's stamp. */
  public static String storeSettings(Lake lake, Pipeline pipeline) {
    String name = settingsFile(pipeline);
    lake.settings().create(name, storable(pipeline).toPrettyString());
    return name;
  }

  /** The name under which these settings are stored. */
  public static String settingsFile(Pipeline pipeline) {
    return Fingerprint.of(storable(pipeline)) + ".json";
  }

  private static ObjectNode storable(Pipeline pipeline) {
    ObjectNode settings = Json.MAPPER.valueToTree(pipeline);
    // Customer ids have no place in a file that is never changed.
    if (settings.path("cohort").path("block_list") instanceof ObjectNode blocked) {
      blocked.remove("ids");
    }
    return settings;
  }

  /**
   * Tells the dates whose list has another label than this pipeline's, and so does not compare with
   * its lists.
   */
  public Predicate<LocalDate> ofAnotherLabel(Pipeline pipeline) {
    String meaning = Fingerprints.meaning(pipeline);
    List<JsonNode> label = labelIn(Json.read(Json.write(pipeline), JsonNode.class), true);
    return date -> {
      Stamps.Scored stamp = scores.stamps().get(date.toString());
      return stamp != null
          && !stamp.settings().equals(meaning)
          && !settingsOf(stamp)
              .map(settings -> labelIn(settings, countsNotice(stamp)))
              .orElse(label)
              .equals(label);
    };
  }

  /** These dates' rows, with the columns that a lake with no other lists would have. */
  public Dataset<Row> read(SparkSession spark, Collection<String> slices) {
    Dataset<Row> rows = scores.read(spark, slices);
    Set<String> columns = new LinkedHashSet<>(FIRST_COLUMNS);
    columns.retainAll(List.of(rows.columns()));
    columns.addAll(List.of(rows.columns()));
    List<Set<String>> unused =
        slices.stream()
            .map(scores.stamps()::get)
            .filter(Objects::nonNull)
            .map(
                stamp ->
                    settingsOf(stamp).map(settings -> unusedWith(settings, stamp)).orElse(Set.of()))
            .toList();
    columns.removeIf(
        name -> !unused.isEmpty() && unused.stream().allMatch(each -> each.contains(name)));
    return Columns.select(rows, columns.stream());
  }

  private Optional<JsonNode> settingsOf(Stamps.Scored stamp) {
    return Optional.ofNullable(stamp.definition())
        .map(file -> byFile.computeIfAbsent(file, this::settingsIn));
  }

  private JsonNode settingsIn(String file) {
    return lake.settings().read(file).map(text -> Json.read(text, JsonNode.class)).orElse(null);
  }

  private static List<JsonNode> labelIn(JsonNode settings, boolean countsNotice) {
    return List.of(
        settings.path("churn"),
        settings.path("amount"),
        countsNotice ? billingIn(settings).path("notice") : MissingNode.getInstance());
  }

  private static boolean countsNotice(Stamps.Scored stamp) {
    return stamp.ruleVersion() != null && stamp.ruleVersion() >= FIRST_RULES_WITH_NOTICE;
  }

  private static JsonNode billingIn(JsonNode settings) {
    return settings.path("sources").path(settings.path("churn").path("subscription").asText());
  }

  private static Set<String> unusedWith(JsonNode settings, Stamps.Scored stamp) {
    JsonNode churn = settings.path("churn");
    Set<String> unused =
        new HashSet<>(
            settings.has("amount") ? List.of(Model.FLAGGED) : List.of(Model.LOW, Model.HIGH));
    if (!billingIn(settings).has("amount")) {
      unused.addAll(List.of(ValueAtRisk.VALUE, ValueAtRisk.VALUE_AT_RISK));
    }
    if (!settings.has("campaign") && !churn.has("treatment")) {
      unused.add(Model.EFFECT);
    }
    if (!settings.has("campaign") && stamp.picked() == null) {
      unused.add(LakeColumns.GROUP);
    }
    return unused;
  }
}
