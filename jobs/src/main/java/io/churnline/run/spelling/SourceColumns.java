package io.churnline.run.spelling;

import io.churnline.connector.schema.ColumnSpellings;
import io.churnline.connector.schema.NamedZone;
import io.churnline.connector.spi.ColumnNames;
import io.churnline.job.ProtectedTraits;
import io.churnline.job.features.plan.Spend;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.SqlSyntax;
import io.churnline.pipeline.spec.SourceSpec;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;

/** The columns of one source, as the file spells them and as the lake does. */
final class SourceColumns {
  private final Pipeline file;
  private final SourceSpec source;
  private final Supplier<List<String>> inClean;
  private final Map<String, String> inFile;
  private final Map<String, String> inLake;

  /** By the file's spelling, the lake's, where they differ. */
  private final Map<String, String> respelt = new HashMap<>();

  SourceColumns(Pipeline file, Pipeline built, String name, Supplier<List<String>> inClean) {
    this.file = file;
    this.source = file.source(name);
    this.inClean = inClean;
    inFile = spellings(file, name);
    inLake = built.source(name) == null ? Map.of() : spellings(built, name);
    inFile.forEach(
        (key, column) -> {
          String known = inLake.getOrDefault(key, column);
          if (!known.equals(column) && readsAlike(column, known)) {
            respelt.put(column, known);
          }
        });
  }

  private static Map<String, String> spellings(Pipeline pipeline, String name) {
    Map<String, String> spellings = new HashMap<>(ColumnSpellings.of(pipeline, name));
    Objects.requireNonNullElse(pipeline.source(name).format().columns(), List.<String>of())
        .forEach(column -> spellings.putIfAbsent(ColumnNames.key(column), column));
    return spellings;
  }

  /** What a setting that names this column must say in this lake. */
  String spelt(String column) {
    String key = ColumnNames.key(column);
    String known = inLake.get(key);
    String named = inFile.get(key);
    boolean kept = named != null && respelt.getOrDefault(named, named).equals(known);
    return kept && !column.equals(known) && !isTwin(column) ? known : column;
  }

  /** Equal for names that can stand for each other in a setting. */
  String identity(String column) {
    String key = ColumnNames.key(column);
    return inFile.containsKey(key) || inLake.containsKey(key) || isTwin(column)
        ? spelt(column)
        : key;
  }

  /** SQL takes a name in any case, but with no other spaces or underscores than clean's. */
  String speltInSql(String name) {
    return respelt.keySet().stream()
        .filter(name::equalsIgnoreCase)
        .findFirst()
        .map(respelt::get)
        .orElse(name);
  }

  boolean anyRespelt() {
    return !respelt.isEmpty();
  }

  String sql(String text) {
    if (!anyRespelt()) {
      return text;
    }
    return respelt.containsKey(text)
        ? respelt.get(text)
        : SqlSyntax.renamed(text, this::speltInSql);
  }

  /** An automatic feature is named after its column: song_length_sum, or songlength_sum. */
  String speltInFeature(String feature) {
    String name = "_" + feature + "_";
    for (Map.Entry<String, String> column : respelt.entrySet()) {
      String slug = "_" + ColumnNames.slug(column.getKey()) + "_";
      if (givesFeatures(column.getKey()) && name.contains(slug) && !isOfLongerName(name, slug)) {
        name = name.replace(slug, "_" + ColumnNames.slug(column.getValue()) + "_");
      }
    }
    return name.substring(1, name.length() - 1);
  }

  private boolean isOfLongerName(String feature, String slug) {
    return inClean.get().stream()
        .map(column -> "_" + ColumnNames.slug(column) + "_")
        .anyMatch(other -> !other.equals(slug) && other.contains(slug) && feature.contains(other));
  }

  // Churnline draws conclusions from the words of a name. created_est is in New York's time and
  // createdest is not; promo_id gives no feature and promoid does.
  private boolean readsAlike(String one, String other) {
    return Objects.equals(NamedZone.in(one), NamedZone.in(other))
        && !isTwin(one)
        && (!givesFeatures(one) || conclusions(one, one).equals(conclusions(other, one)));
  }

  private List<Object> conclusions(String name, String column) {
    return List.of(
        ColumnNames.looksLikeId(name),
        ColumnNames.looksPersonal(name),
        ColumnNames.isOfLoader(name),
        ColumnNames.namesBirth(name),
        ColumnNames.namesPlace(name),
        ProtectedTraits.named(name),
        Spend.ranksOf(name),
        source.types().containsKey(column)
            ? List.of()
            : List.of(ColumnNames.looksLikeDate(name), ColumnNames.namesCode(name)));
  }

  private boolean givesFeatures(String column) {
    return !file.onlyTrainsOn(column)
        && !column.equals(source.id())
        && !column.equals(source.time())
        && !source.ignore().contains(column)
        && !source.duplicates().key().contains(column)
        && (source.holdsFixed(column) || !source.periodColumns().contains(column));
  }

  // A database's table may have both updatedAt and updated_at, which changed and key tell apart.
  // In clean, the second has a number.
  private boolean isTwin(String column) {
    boolean exact =
        column.equals(source.changed()) || (source.key() != null && source.key().contains(column));
    return source.comparedAtIngest() && exact && ColumnNames.isAmong(column + "_2", inClean.get());
  }
}
