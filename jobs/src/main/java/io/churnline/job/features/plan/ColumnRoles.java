package io.churnline.job.features.plan;

import static io.churnline.connector.spi.ColumnNames.setOf;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.floor;
import static org.apache.spark.sql.functions.to_date;
import static org.apache.spark.sql.functions.unix_date;
import static org.apache.spark.sql.functions.xxhash64;

import io.churnline.connector.spi.ColumnNames;
import io.churnline.job.features.plan.InferredRole.Role;
import io.churnline.lake.table.LakeColumns;
import io.churnline.pipeline.columns.Columns;
import io.churnline.pipeline.source.SourceRole;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.FeaturesSpec;
import io.churnline.pipeline.spec.SourceSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Decides from a sample what each column of a source is good for. Ids, names and prose are not. */
public final class ColumnRoles {
  static final int MOST_KINDS = 24;

  private static final int SAMPLE_CELLS = 600_000;
  private static final int MOST_SAMPLE_ROWS = 30_000;
  private static final int LONGEST_CATEGORY = 40;
  private static final Set<String> CODE_WORDS =
      Set.of("status", "code", "type", "kind", "category");
  private static final Set<String> TIME_WORDS =
      setOf("ts time timestamp date at registration registered created signup");

  private final SourceRole sourceRole;
  private final SourceSpec source;
  private final FeaturesSpec settings;

  ColumnRoles(SourceRole sourceRole, FeaturesSpec settings) {
    this.sourceRole = sourceRole;
    this.source = sourceRole.spec();
    this.settings = settings;
  }

  /** The same records give the same roles, however they are partitioned. */
  List<InferredRole> find(Dataset<Row> clean) {
    List<StructField> candidates =
        Arrays.stream(clean.schema().fields()).filter(f -> isCandidate(f.name())).toList();
    List<Row> sample = candidates.isEmpty() ? List.of() : sample(clean, candidates);
    List<InferredRole> roles = new ArrayList<>();
    Map<String, Long> filled = new HashMap<>();
    for (int i = 0; i < candidates.size(); i++) {
      ColumnProfile profile = new ColumnProfile();
      for (Row row : sample) {
        profile.add(row.getString(0), row.get(i + 1));
      }
      filled.put(candidates.get(i).name(), (long) profile.values());
      if (profile.values() > 0) {
        roles.addAll(rolesOf(candidates.get(i), profile));
      }
    }
    spend(clean.schema(), name -> filled.getOrDefault(name, 0L)).ifPresent(roles::add);
    // By name, since the order of a table's columns depends on which file came first.
    roles.sort(Comparator.comparing(InferredRole::column));
    return roles;
  }

  List<InferredRole> conceivable(StructType columns) {
    List<InferredRole> roles = new ArrayList<>();
    for (StructField field : columns.fields()) {
      if (isCandidate(field.name())) {
        boolean text = field.dataType().equals(DataTypes.StringType);
        roles.add(new InferredRole(field.name(), text ? Role.CATEGORY : Role.LEVEL, null));
        if (!text) {
          roles.add(new InferredRole(field.name(), Role.AMOUNT, null));
          roles.add(new InferredRole(field.name(), Role.DATE, "1"));
        }
      }
    }
    spend(columns, name -> isCandidate(name) ? 1L : 0L).ifPresent(roles::add);
    return roles;
  }

  private boolean isCandidate(String name) {
    return !LakeColumns.ADDED_BY_CLEAN.contains(name)
        && !name.equals(source.id())
        && !name.equals(source.time())
        && !source.ignore().contains(name)
        && !source.periodColumns().contains(name)
        && !source.duplicates().key().contains(name)
        && !ColumnNames.isOfLoader(name)
        && !ColumnNames.looksLikeId(name)
        && !ColumnNames.looksPersonal(name);
  }

  // Whole weeks of a customer are taken together, to show which columns change within a customer.
  private static List<Row> sample(Dataset<Row> clean, List<StructField> candidates) {
    Column id = col(LakeColumns.CLEAN_ID);
    Column time = col(LakeColumns.CLEAN_TIME);
    Column[] columns =
        Stream.concat(Stream.of(id), candidates.stream().map(field -> Columns.named(field.name())))
            .toArray(Column[]::new);
    return clean
        .orderBy(
            xxhash64(id, floor(unix_date(to_date(time)).divide(7))),
            time,
            col(LakeColumns.CLEAN_LINE),
            col(LakeColumns.CLEAN_FILE))
        .select(columns)
        .limit(Math.min(MOST_SAMPLE_ROWS, SAMPLE_CELLS / columns.length))
        .collectAsList();
  }

  private List<InferredRole> rolesOf(StructField field, ColumnProfile profile) {
    String name = field.name();
    if (field.dataType().equals(DataTypes.TimestampType)) {
      return List.of(new InferredRole(name, Role.DATE, "1"));
    }
    boolean namesTime = ColumnNames.hasWord(name, TIME_WORDS);
    if (profile.mostlyBetween(6e11, 5e12)) {
      // One huge number proves nothing. A later look at the data will tell.
      boolean proven = namesTime || profile.telling() > 1;
      return proven ? List.of(new InferredRole(name, Role.DATE, "1000")) : List.of();
    }
    if (namesTime && profile.mostlyBetween(6e8, 5e9)) {
      return List.of(new InferredRole(name, Role.DATE, "1"));
    }
    if (namesTime && profile.telling() == 0) {
      return List.of();
    }
    boolean text = field.dataType().equals(DataTypes.StringType);
    if (text || (field.dataType() instanceof NumericType && namesCode(name))) {
      return profile.meanLength() > LONGEST_CATEGORY ? List.of() : categoryRoles(name, profile);
    }
    boolean steady =
        profile.repeatCustomers() >= 10 && profile.varyingShare() < 0.05 && profile.distinct() > 1;
    if (!sourceRole.has(Trait.ADDS_UP) || (sourceRole.has(Trait.COUNTED) && steady)) {
      return List.of(new InferredRole(name, Role.LEVEL, null));
    }
    InferredRole serial = new InferredRole(name, Role.SERIAL, null);
    if (profile.numbers().isHttpStatus(name)) {
      return Stream.concat(Stream.of(serial), categoryRoles(name, profile).stream()).toList();
    }
    return List.of(
        profile.numbers().isSerial(name) ? serial : new InferredRole(name, Role.AMOUNT, null));
  }

  private List<InferredRole> categoryRoles(String name, ColumnProfile profile) {
    InferredRole category = new InferredRole(name, Role.CATEGORY, null);
    if (!sourceRole.has(Trait.ADDS_UP)) {
      boolean ownToEach = profile.customers() >= 20 && profile.distinct() > profile.customers() / 2;
      return ownToEach ? List.of() : List.of(category);
    }
    List<InferredRole> roles = new ArrayList<>();
    boolean few =
        profile.distinct() > 1
            && profile.distinct() <= 2 * MOST_KINDS
            && profile.values() >= 10 * profile.distinct();
    if (few && profile.repeatCustomers() >= 3 && profile.varyingShare() >= 0.3) {
      profile
          .commonest(MOST_KINDS)
          .forEach(value -> roles.add(new InferredRole(name, Role.KIND, value)));
    }
    boolean shared =
        profile.distinct() > 1 && profile.distinct() <= Math.min(100, profile.customers() / 4);
    if (shared && profile.varyingShare() < 0.5) {
      roles.add(category);
    }
    return roles;
  }

  private Optional<InferredRole> spend(StructType columns, Function<String, Long> filled) {
    if (!sourceRole.has(Trait.ADDS_UP)) {
      return Optional.empty();
    }
    Map<String, Long> numbers =
        numbersIn(columns).stream().collect(Collectors.toMap(Function.identity(), filled));
    return Spend.of(settings, numbers, source.ignore())
        .map(spend -> new InferredRole(spend.quantity(), Role.SPEND, spend.price()));
  }

  /** The names of the user's columns of numbers. */
  public static List<String> numbersIn(StructType columns) {
    return Arrays.stream(columns.fields())
        .filter(field -> field.dataType() instanceof NumericType)
        .map(StructField::name)
        .filter(name -> !LakeColumns.ADDED_BY_CLEAN.contains(name))
        .toList();
  }

  static boolean namesCode(String name) {
    return ColumnNames.hasWord(name, CODE_WORDS);
  }
}
